namespace Tda.MLNet.Comparison;

/// <summary>Where a scenario's patients come from.</summary>
internal abstract class Population
{
    public abstract IEnumerable<(bool IsCase, double[] Values)> Draw(int rows, int seed, bool paired);

    public abstract double LogLikelihoodRatio(double[] values);
}
