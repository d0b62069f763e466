using MathNet.Numerics;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.MLNet.Comparison;

/// <summary>Scenario E: independent standard normal markers, and a class drawn from their log odds.</summary>
internal sealed class LogisticPopulation(Func<double[], double> logOdds) : Population
{
    private readonly Lazy<double> _priorLogOdds = new(() => SpecialFunctions.Logit(Prevalence(logOdds)));

    public override IEnumerable<(bool IsCase, double[] Values)> Draw(int rows, int seed, bool paired)
    {
        var random = FastStreams.Open(seed, 0);
        for (var i = 0; i < rows; i++)
        {
            var values = Generate.Map(new int[Scenario.MarkerCount], _ => Normal.Sample(random, 0, 1));
            yield return (random.NextDouble() < SpecialFunctions.Logistic(logOdds(values)), values);
        }
    }

    public override double LogLikelihoodRatio(double[] values) => logOdds(values) - _priorLogOdds.Value;

    // The trapezoid rule, whose error falls geometrically for a smooth function under a normal weight.
    private static double Prevalence(Func<double[], double> logOdds)
    {
        const double Step = 0.5;
        var nodes = Array.ConvertAll(Generate.LinearRange(-5, Step, 5), y => (Y: y, Weight: Step * Normal.PDF(0, 1, y)));
        return nodes.Sum(a => a.Weight * nodes.Sum(b => b.Weight * nodes.Sum(c => c.Weight * nodes.Sum(d =>
            d.Weight * SpecialFunctions.Logistic(logOdds([a.Y, b.Y, c.Y, d.Y]))))));
    }
}
