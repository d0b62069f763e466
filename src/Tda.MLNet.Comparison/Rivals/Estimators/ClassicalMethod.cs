using Microsoft.ML;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Comparison;

/// <summary>A rival that ML.NET lacks. Its score is the log odds of being a case.</summary>
internal sealed class ClassicalMethod(Func<PreparedRows, ScoreRule> fit, bool takePowers = true) : RivalMethod(takePowers)
{
    protected override Func<PreparedRows, PredictionColumns> Train(PreparedRows rows, int seed)
    {
        var rule = fit(rows);
        return test =>
        {
            double[] logOdds = Array.ConvertAll(test.Values, rule.LogOdds);
            return new(logOdds) { LogOdds = logOdds };
        };
    }

    protected override ITransformer TrainTransformer(MLContext ml, PreparedRows rows, RivalStep.State preparing) =>
        new RivalStep(Hosting.For(ml.Transforms), preparing with { Rule = fit(rows) });
}
