namespace Tda.Core.Fitting;

/// <summary>
/// Each class's means and covariances of the transformed markers. With missing or censored cells it iterates EM (Dempster, Laird
/// and Rubin 1977). Each step also takes one step of expectation propagation for the censored cells, so the two converge together.
/// </summary>
internal sealed class MomentEstimator
{
    /// <summary>The marginals start at their maximum, so only the correlations have far to go, and they are shrunk afterwards.</summary>
    private const int MaxIterations = 15;

    /// <summary>In standard errors. A step that moves no moment further is the last but one.</summary>
    private const double Tolerance = 0.3;

    private readonly TransformedTable _table;
    private readonly GaussianFactor[]?[]? _factors;
    private readonly bool _poolsCorrelations;

    // What the last step started from, and its sums.
    private ClassMoments[] _previous = [];
    private GaussianCopula?[] _copulas = [];
    private MomentSums[] _sums = [];

    private MomentEstimator(TransformedTable table, bool poolsCorrelations)
    {
        (_table, _poolsCorrelations) = (table, poolsCorrelations);
        _factors = table.HasIntervals ? new GaussianFactor[]?[table.Order.Count] : null;
    }

    /// <summary>By class, from all rows.</summary>
    public ClassMoments[] Moments { get; private set; } = [];

    /// <param name="table">The cells.</param>
    /// <param name="rows">By class.</param>
    /// <param name="start">By class: the fitted marginals.</param>
    /// <param name="poolsCorrelations">Whether all classes get the pooled correlation matrix, which saves the memory of their own.</param>
    /// <param name="workers">The threads.</param>
    public static MomentEstimator Estimate(TransformedTable table, int[][] rows, ClassMoments[] start, bool poolsCorrelations, Workers workers)
    {
        var estimator = new MomentEstimator(table, poolsCorrelations) { _previous = start, _copulas = new GaussianCopula?[rows.Length] };
        estimator.Step(rows, updatesFactors: false, workers);

        // In a wide table, cells stay imputed from their own marginals.
        bool isLast = table.IsComplete || table.IsWide;
        for (int iteration = 1; !isLast; iteration++)
        {
            isLast = iteration == MaxIterations || (iteration > 1 && estimator.ComputeChange() < Tolerance);
            Shrinkage shrinkage = Shrinkage.ForImputation(estimator.Moments);
            estimator._previous = estimator.Moments;
            estimator._copulas = (poolsCorrelations ? shrinkage with { ClassCorrelation = 0 } : shrinkage).CreateCopulas(estimator.Moments);
            estimator.Step(rows, updatesFactors: !isLast, workers);
            isLast |= !table.HasIntervals && estimator.ComputeChange() < Tolerance / 2;
        }

        return estimator;
    }

    /// <summary>The moments without some rows of each class, by subtracting those rows from the last step's sums.</summary>
    public ClassMoments[] Downdate(int[][] heldOut) => Collect(label =>
    {
        var sums = new MomentSums(_table.MarkerCount, withProducts: !_table.IsWide);
        sums.Add(1, _sums[label]);
        sums.Add(-1, CreateStep(label).Sum(heldOut[label], withProducts: !_table.IsWide, updatesFactors: false));
        sums.Weight = Math.Max(sums.Weight, 1e-9 * _sums[label].Weight);
        (ClassMoments moments, ClassMoments all) = (sums.ToMoments(_previous[label]), Moments[label]);

        // The imputed cells still depend on the held-out rows. EM would remove that by moving 1 / (observed fraction) times as far.
        for (int j = 0; j < _table.MarkerCount && !_table.IsComplete; j++)
        {
            double observed = Math.Clamp(1 - (_sums[label].ImputedVariances[j] / (_sums[label].Squares[j] + 1e-9)), 0.25, 1);
            moments.Means[j] = all.Means[j] + ((moments.Means[j] - all.Means[j]) / observed);
            moments.Scales[j] = all.Scales[j] * Math.Pow(moments.Scales[j] / all.Scales[j], 1 / observed);
        }

        return moments;
    });

    // The classes come one at a time, so that pooling holds no more than one class's own matrix.
    private ClassMoments[] Collect(Func<int, ClassMoments> estimate)
    {
        var moments = new ClassMoments[_previous.Length];
        double[]? pooled = null;
        double total = 0;
        for (int label = 0; label < moments.Length; label++)
        {
            moments[label] = estimate(label);
            if (_poolsCorrelations && moments[label].Correlation is { } own)
            {
                pooled ??= new double[own.Length];
                total += moments[label].Weight;
                System.Numerics.Tensors.TensorPrimitives.Lerp(pooled, own, moments[label].Weight / total, pooled);
                moments[label] = moments[label] with { Correlation = pooled };
            }
        }

        return moments;
    }

    private ExpectationStep CreateStep(int label) => new(_table, _previous[label].ToStandardization(), _copulas[label], _factors);

    private void Step(int[][] rows, bool updatesFactors, Workers workers)
    {
        // The number of chunks depends on the rows alone, so that threads change no sum.
        int chunkCount = Math.Clamp(_table.Order.Count / (rows.Length * Workers.RowsPerChunk), 1, 8);
        MomentSums[] chunks = workers.Map(rows.Length * chunkCount, index =>
        {
            (int label, int chunk) = Math.DivRem(index, chunkCount);
            long count = rows[label].Length;
            return CreateStep(label).Sum(rows[label].AsSpan((int)(count * chunk / chunkCount)..(int)(count * (chunk + 1) / chunkCount)), true, updatesFactors);
        });
        _sums = new MomentSums[rows.Length];
        for (int index = 0; index < chunks.Length; index++)
        {
            _sums[index / chunkCount]?.Add(1, chunks[index]);
            _sums[index / chunkCount] ??= chunks[index];
        }

        Moments = Collect(label => _sums[label].ToMoments(_previous[label]));
    }

    // The largest move of the last step, in standard errors.
    private double ComputeChange()
    {
        double change = 0;
        for (int label = 0; label < Moments.Length; label++)
        {
            (ClassMoments before, ClassMoments after) = (_previous[label], Moments[label]);
            double maxMove = 0;
            for (int j = 0; j < before.Means.Length; j++)
            {
                double move = Math.Max(Math.Abs(after.Means[j] - before.Means[j]), Math.Abs(after.Scales[j] - before.Scales[j]));
                maxMove = Math.Max(maxMove, move / after.Scales[j]);
            }

            for (int i = 0; i < before.Correlation!.Length; i++)
            {
                maxMove = Math.Max(maxMove, Math.Abs(after.Correlation![i] - before.Correlation[i]));
            }

            change = Math.Max(change, maxMove * Math.Sqrt(after.Weight));
        }

        return change;
    }
}
