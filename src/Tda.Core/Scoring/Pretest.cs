namespace Tda.Core.Scoring;

/// <summary>What is known of one patient before any marker. It serves one thread and allocates nothing per row.</summary>
internal sealed class Pretest
{
    private readonly Cluster[] _clusters;
    private readonly double[] _logPrevalences;
    private readonly double[] _logShares;
    private readonly double[] _ofClasses;
    private readonly double _slope;
    private bool _isAverage;

    public Pretest(ModelState model)
    {
        _clusters = model.Classes.Clusters;
        _logPrevalences = Array.ConvertAll(model.Prevalences, Math.Log);
        _logShares = Array.ConvertAll(_clusters, cluster => Math.Log(cluster.Share));
        _ofClasses = new double[_logPrevalences.Length];
        _slope = model.Line.PretestSlope;
        LogPrevalences = new double[_logPrevalences.Length];
        LogShares = new double[_clusters.Length];
        Read(null);
    }

    /// <summary>Each class's log probability, up to a constant.</summary>
    public double[] LogPrevalences { get; }

    /// <summary>Each cluster's log share of its class, among patients with the same covariates.</summary>
    public double[] LogShares { get; }

    /// <summary>For each class, log Σ exp of its clusters' terms. It is −∞ for a class without any.</summary>
    public static void SumByClass(Cluster[] clusters, ReadOnlySpan<double> terms, Span<double> sums)
    {
        sums.Fill(double.NegativeInfinity);
        for (var c = 0; c < clusters.Length; c++)
        {
            ref var sum = ref sums[clusters[c].Class];
            sum = double.IsNegativeInfinity(sum) ? terms[c] : Tails.LogSum([sum, terms[c]]);
        }
    }

    /// <summary>Null is the study's average patient.</summary>
    public void Read(PatientCovariates? patient)
    {
        if (patient is null && _isAverage)
        {
            return;
        }

        _isAverage = patient is null;
        for (var c = 0; c < _clusters.Length; c++)
        {
            LogShares[c] = _logShares[c] + (patient is not null && _clusters[c].Pretest is { } terms ? patient.LogRatio(terms) : 0);
        }

        SumByClass(_clusters, LogShares, _ofClasses);
        for (var c = 0; c < _clusters.Length; c++)
        {
            LogShares[c] -= _ofClasses[_clusters[c].Class];
        }

        var stated = patient?.StatedPretest ?? double.NaN;
        for (var k = 0; k < _ofClasses.Length; k++)
        {
            LogPrevalences[k] = double.IsNaN(stated)
                ? _logPrevalences[k] + (_slope * _ofClasses[k])
                : Math.Log(k == 0 ? 1 - stated : stated);
        }
    }
}
