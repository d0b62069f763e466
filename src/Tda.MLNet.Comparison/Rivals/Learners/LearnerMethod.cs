using Microsoft.ML;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Comparison;

/// <summary>Trains one of ML.NET's learners on a view of the prepared rows, whose markers are in the named column.</summary>
internal delegate ITransformer Learner(MLContext ml, PreparedRows rows, IDataView view, string features);

/// <summary>A rival that is one of ML.NET's own learners.</summary>
internal sealed class LearnerMethod(Learner learner, object? fitLock = null, Func<string?>? whyUnavailable = null)
    : RivalMethod(takePowers: true)
{
    private const string Values = "Values";

    public override object? FitLock => fitLock;

    public override string? WhyUnavailable => whyUnavailable?.Invoke();

    protected override bool AddsPreparedColumn => true;

    protected override Func<PreparedRows, PredictionColumns> Train(PreparedRows rows, int seed)
    {
        var ml = new MLContext(seed);
        var model = learner(ml, rows, View(ml, rows), Values);
        return test => PipelineOutput.Read(model.Transform(View(ml, test)));
    }

    protected override ITransformer TrainTransformer(MLContext ml, PreparedRows rows, RivalStep.State preparing)
    {
        var view = View(ml, rows);
        var model = learner(
            ml,
            rows,
            ml.Transforms.CopyColumns(RivalStep.PreparedColumn, Values).Fit(view).Transform(view),
            RivalStep.PreparedColumn);
        return new RivalStep(Hosting.For(ml.Transforms), preparing).Append(model);
    }

    private static IDataView View(MLContext ml, PreparedRows rows) => ml.Data.LoadFromTdaSample(new(rows.ToDataset()));
}
