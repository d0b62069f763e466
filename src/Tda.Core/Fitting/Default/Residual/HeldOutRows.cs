namespace Tda.Core.Fitting;

/// <summary>Each held-out row once, with its mean calibrated log odds over the repeats.</summary>
/// <param name="Rows">Indices into the <see cref="RowOrder"/>, in ascending order.</param>
/// <param name="Labels">By row: an index into <see cref="RowGroups.Classes"/>.</param>
/// <param name="Weights">By row, in patients.</param>
/// <param name="LogOdds">By class and then by row, up to a constant per row.</param>
/// <param name="Clamps">By marker, on the transformed scale.</param>
internal sealed record HeldOutRows(int[] Rows, int[] Labels, double[] Weights, double[][] LogOdds, Hold[] Clamps)
{
    /// <summary>By how much the generative score lowers their log loss from that of the prevalence.</summary>
    public double GenerativeGain { get; private init; }

    /// <summary>One of these rows' transformed cells, as the score reads it. A point mass is not clamped.</summary>
    public Observation GetCell(TransformedTable table, int index, int marker) =>
        table.MassBins[marker]?[Rows[index]] >= 0 ? table[Rows[index], marker] : Clamps[marker].Apply(table[Rows[index], marker]);

    // As LogOdds, less the optimism of the residual correction.
    private readonly double[][] _expectedLogOdds = Array.ConvertAll(LogOdds, ofClass => (double[])ofClass.Clone());

    public static HeldOutRows Create(RowOrder order, GenerativeFit fit)
    {
        HeldOutLabels labels = fit.Validation!.Labels;
        int[] rows = [.. labels.Rows.Distinct().Order()], counts = new int[rows.Length];
        double[][] logOdds = Array.ConvertAll(fit.Groups.Classes, _ => new double[rows.Length]);
        for (int entry = 0; entry < labels.Rows.Length; entry++)
        {
            int i = Array.BinarySearch(rows, labels.Rows[entry]);
            counts[i]++;
            for (int k = 1; k < logOdds.Length; k++)
            {
                double own = (fit.Calibration.Slope * fit.Scores[((k - 1) * labels.Rows.Length) + entry]) + fit.Calibration.Offsets[k - 1] + labels.LogOdds[k - 1];
                logOdds[k][i] += (own - logOdds[k][i]) / counts[i];
            }
        }

        return new(
            rows,
            Array.ConvertAll(rows, row => fit.Groups.Labels[fit.Groups.OfRow[row]]),
            Array.ConvertAll(rows, row => order.Weight(row) * order.PatientsPerRow),
            logOdds,
            fit.Clamps)
        {
            GenerativeGain = labels.PrevalenceLoss - fit.Calibration.Loss,
        };
    }

    /// <summary>Adds what the covariates say of each class against the first, so that the correction takes no credit for it.</summary>
    public void AddPretest(double[][] design)
    {
        for (int k = 1; k < LogOdds.Length && design.Length > 0; k++)
        {
            double[] weights = [.. Labels.Select((label, i) => label == 0 || label == k ? Weights[i] : 0)];
            double[] targets = Array.ConvertAll(Labels, label => label == k ? 1.0 : 0);
            double[][] columns = Array.ConvertAll(design, column => MarkerColumn.Pick(column, Rows));
            double logOdds = Math.Log((VectorKernels.Dot(weights, targets) + 0.5) / (weights.Sum() - VectorKernels.Dot(weights, targets) + 0.5));
            double[] coefficients = new LogisticRegression(targets, weights)
                .Fit(columns, [logOdds, .. new double[design.Length]], [0, .. design.Select(_ => PretestRegression.Ridge)]).Coefficients;
            System.Numerics.Tensors.TensorPrimitives.Add(LogOdds[k], coefficients[0] - logOdds, LogOdds[k]);
            for (int c = 0; c < columns.Length; c++)
            {
                VectorKernels.AddScaled(LogOdds[k], coefficients[c + 1], columns[c]);
            }
        }
    }

    /// <summary>By row: the log odds of one class against all others.</summary>
    public double[] ComputeOffsets(int label)
    {
        double[] offsets = new double[Rows.Length], others = new double[LogOdds.Length];
        for (int i = 0; i < offsets.Length; i++)
        {
            for (int k = 0; k < others.Length; k++)
            {
                others[k] = k == label ? double.NegativeInfinity : LogOdds[k][i];
            }

            offsets[i] = LogOdds[label][i] - Tails.LogSum(others);
        }

        return offsets;
    }

    /// <param name="label">The class.</param>
    /// <param name="terms">By row: its correction. Empty for none.</param>
    /// <param name="retainedGain">The fraction of their gain in log-likelihood that new patients would show.</param>
    public void AddTerms(int label, double[] terms, double retainedGain)
    {
        VectorKernels.AddScaled(LogOdds[label].AsSpan(0, terms.Length), 1, terms);

        // The gain is about quadratic in the step, so this step gains that fraction.
        VectorKernels.AddScaled(_expectedLogOdds[label].AsSpan(0, terms.Length), 1 - Math.Sqrt(1 - retainedGain), terms);
    }

    public double? ComputeAuc() => ScoreTally.ComputePairwiseAuc(_expectedLogOdds, Labels, Weights);
}
