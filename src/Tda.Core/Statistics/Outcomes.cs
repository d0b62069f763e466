using MathNet.Numerics.Distributions;

namespace Tda.Core.Statistics;

/// <summary>The true classes of some observations, with the sampling design that their variances must allow for.</summary>
internal sealed class Outcomes
{
    /// <summary>Null if observation i stands for weight(i) independent patients.</summary>
    private readonly Grouping? _units;

    /// <summary>By unit, the number of independent patients that it stands for.</summary>
    private readonly double[] _multiplicities = [];

    /// <summary>Independent observations with frequency weights.</summary>
    public Outcomes(bool[] isCase, double[]? weights)
    {
        IsCase = isCase;
        Weights = weights;
        CaseCount = CaseWeight = Rows.Sum(i => isCase[i] ? Weight(i) : 0);
        ControlCount = ControlWeight = Rows.Sum(i => isCase[i] ? 0 : Weight(i));
    }

    /// <summary>Observations of some rows of a dataset. A row may be observed several times, with its weight divided among them.</summary>
    public Outcomes(Dataset data, int[] rows, double[] weights)
        : this(Array.ConvertAll(rows, data.IsCase), weights)
    {
        Grouping units = Grouping.By(rows.Select(data.GetUnit));
        if (units.HasRepeats || !data.WeightsAreCounts)
        {
            _units = units;
            _multiplicities = new double[units.Count];
            for (int i = 0; i < rows.Length; i++)
            {
                _multiplicities[units.OfRow[i]] = data.GetMultiplicity(rows[i]);
            }

            double CountUnits(bool isCase) =>
                Rows.Where(i => IsCase[i] == isCase).Select(i => units.OfRow[i]).Distinct().Sum(unit => _multiplicities[unit]);
            (CaseCount, ControlCount) = (CountUnits(true), CountUnits(false));
        }
    }

    public bool[] IsCase { get; }

    public double[]? Weights { get; }

    public double CaseWeight { get; }

    public double ControlWeight { get; }

    /// <summary>The number of independent cases.</summary>
    public double CaseCount { get; }

    public double ControlCount { get; }

    /// <summary>Whether variances need the sandwich form, for repeated observations or sampling weights.</summary>
    public bool IsClustered => _units is not null;

    public IEnumerable<int> Rows => Enumerable.Range(0, IsCase.Length);

    public double Prevalence => CaseWeight / (CaseWeight + ControlWeight);

    public bool SupportsIntervals => CaseCount > 1 && ControlCount > 1;

    /// <summary>Of Student's t for an interval. Infinite for independent observations.</summary>
    public double DegreesOfFreedom => IsClustered ? Math.Max(1, Math.Min(CaseCount, ControlCount) - 1) : double.PositiveInfinity;

    public double Weight(int i) => Weights?[i] ?? 1;

    /// <summary>Kish's (1965) effective number of independent patients among some observations.</summary>
    public double ComputeEffectiveSize(IReadOnlyCollection<int> members) =>
        Math.Pow(members.Sum(Weight), 2) / SumSquaredTotals(members, _ => 1);

    /// <summary>The variance of an estimate from its influence function. A unit's terms are summed, then squared (Obuchowski 1997).</summary>
    public double ComputeVariance(Func<int, double> influence)
    {
        static double GetCorrection(double count) => Math.Sqrt(count > 1 ? count / (count - 1) : 1);
        return SumSquaredTotals(Rows, i => influence(i) * GetCorrection(IsCase[i] ? CaseCount : ControlCount));
    }

    public IntervalEstimate CreateInterval(double value, double standardError) =>
        IntervalEstimate.Wald(value, standardError, Proportions.Level, DegreesOfFreedom);

    /// <summary>A proportion with Wilson's interval, on the effective sample size of Korn and Graubard (1998). Null if it has no members.</summary>
    public IntervalEstimate? EstimateProportion(Func<int, bool> isMember, Func<int, bool> predicate)
    {
        int[] members = [.. Rows.Where(i => Weight(i) > 0 && isMember(i))];
        if (members.Length == 0)
        {
            return null;
        }

        double total = members.Sum(Weight);
        double proportion = members.Where(predicate).Sum(Weight) / total;
        double size = ComputeEffectiveSize(members);

        // That size treats a unit's observations as copies. Where they differ, the variance shows how much more they are worth.
        if (_units is { HasRepeats: true } && proportion is > 0 and < 1 && members.DistinctBy(i => _units.OfRow[i]).Count() is > 1 and var unitCount)
        {
            double variance = SumSquaredTotals(members, i => ((predicate(i) ? 1 : 0) - proportion) / total) * unitCount / (unitCount - 1);
            double inflation = IntervalEstimate.CriticalValue(Proportions.Level, unitCount - 1) / Proportions.Z;
            double ifIndependent = total * total / members.Sum(i => Weight(i) * Weight(i));
            size = Math.Max(size, Math.Min(ifIndependent, proportion * (1 - proportion) / (variance * inflation * inflation)));
        }

        return Proportions.Wilson(proportion, size);
    }

    /// <summary>The standard error of a statistic of the weights, by a Bayesian bootstrap of the units (Rubin 1981).</summary>
    public double BootstrapStandardError(int seed, Func<double[], double> statistic)
    {
        // 1,000 replicates give the standard error to 2%, and 200 to 5%.
        int replicateCount = Math.Clamp(1_000_000 / IsCase.Length, 200, 1000);
        Random random = FastStreams.Open(seed, 0);
        double[] sizes = _units is null ? [.. Rows.Select(Weight)] : _multiplicities;
        double[] factors = new double[sizes.Length], weights = new double[IsCase.Length], replicates = new double[replicateCount];
        for (int replicate = 0; replicate < replicateCount; replicate++)
        {
            for (int unit = 0; unit < sizes.Length; unit++)
            {
                factors[unit] = sizes[unit] == 1 ? -Math.Log(random.NextInside()) : sizes[unit] > 0 ? Gamma.Sample(random, sizes[unit], sizes[unit]) : 0;
            }

            for (int i = 0; i < weights.Length; i++)
            {
                weights[i] = Weight(i) * factors[_units?.OfRow[i] ?? i];
            }

            replicates[replicate] = statistic(weights);
        }

        return MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(replicates);
    }

    private double SumSquaredTotals(IEnumerable<int> members, Func<int, double> term)
    {
        if (_units is null)
        {
            return members.Sum(i => Weight(i) * Math.Pow(term(i), 2));
        }

        double[] totals = new double[_units.Count];
        foreach (int i in members)
        {
            totals[_units.OfRow[i]] += Weight(i) * term(i) / Math.Sqrt(_multiplicities[_units.OfRow[i]]);
        }

        return VectorKernels.Dot(totals, totals);
    }
}
