namespace Tda.Core.Fitting;

/// <summary>The logistic regression of the class on held-out scores. Its loss measures how well they classify, whatever their scale.</summary>
/// <param name="Slope">The factor that makes the scores calibrated log-likelihood ratios.</param>
/// <param name="Offsets">The constant that goes with it, for each class after the first.</param>
/// <param name="Loss">The weighted log loss.</param>
internal sealed record CalibrationFit(double Slope, double[] Offsets, double Loss);

/// <summary>
/// The classes of the held-out rows, against which their scores are evaluated and calibrated. Scores are log-likelihood ratios to the
/// first class, laid out as a column of <see cref="LogisticRegression"/> is.
/// </summary>
internal sealed class HeldOutLabels
{
    /// <summary>Label smoothing, in patients per class, so that separated classes have a finite slope (Platt 1999).</summary>
    private const double Smoothing = 0.1;

    /// <summary>A positive slope preserves the order of the scores, and shrunk scores are never more under-confident than this.</summary>
    private const double MinSlope = 0.001, MaxSlope = 4;

    private readonly double _untestedFraction;

    /// <summary>A patient counts once, however many rows and repeats there are.</summary>
    public HeldOutLabels(RowOrder order, RowGroups groups, int[] rows)
    {
        double factor = Math.Min(1, (double)order.Count / rows.Length) * order.PatientsPerRow;
        double[] totals = new double[groups.Classes.Length];
        _untestedFraction = Math.Max(0, 1 - ((double)rows.Length / order.Count));
        Rows = rows;
        Weights = Array.ConvertAll(rows, row => factor * order.Weight(row));
        Labels = Array.ConvertAll(rows, row => groups.Labels[groups.OfRow[row]]);
        for (int i = 0; i < rows.Length; i++)
        {
            totals[Labels[i]] += Weights[i];
        }

        Targets = new double[(totals.Length - 1) * rows.Length];
        for (int index = 0; index < Targets.Length; index++)
        {
            int label = Labels[index % rows.Length];
            double smoothing = Smoothing / (totals[label] + 2);
            Targets[index] = label == 1 + (index / rows.Length) ? 1 - smoothing : smoothing / (totals.Length - 1);
        }

        LogOdds = Array.ConvertAll(totals[1..], total => Math.Log((total + Smoothing) / (totals[0] + Smoothing)));
        PrevalenceLoss = -totals.Sum(total => total * Math.Log((total + 1e-9) / totals.Sum()));
    }

    public int[] Rows { get; }

    /// <summary>By row: an index into <see cref="RowGroups.Classes"/>.</summary>
    public int[] Labels { get; }

    public double[] Targets { get; }

    public double[] Weights { get; }

    /// <summary>Of each class after the first.</summary>
    public double[] LogOdds { get; }

    /// <summary>The loss without any marker.</summary>
    public double PrevalenceLoss { get; }

    /// <summary>The loss of the best line.</summary>
    public double ComputeLoss(double[] scores) => FitLine(scores).Fit.Loss;

    /// <summary>The line to deploy. It is never worse in held-out log loss than the prevalence alone.</summary>
    public CalibrationFit Calibrate(double[] scores)
    {
        (LogisticFit best, double slope) = FitLine(scores);

        // James and Stein's rule shrinks the slope towards 0, by what noise would gain over the prevalence.
        double retained = 1 - (0.5 / Math.Max(PrevalenceLoss - best.Loss, 1e-9));
        slope = Math.Max(MinSlope, slope * retained);
        LogisticFit fit = FitIntercepts(scores, slope);

        // A large study holds out only some rows, whose sampling error is no reason to change the scores. So the same rule draws the
        // line towards slope 1 and offset 0, for the part of its Wald statistic that the choice of rows explains.
        double[] change = [.. best.Coefficients.Select((coefficient, k) => coefficient - (k < LogOdds.Length ? LogOdds[k] : 1))];
        double wald = change.Select((each, k) => each * VectorKernels.Dot(change, best.Information.AsSpan(k * change.Length))).Sum();
        retained = change.Length > LogOdds.Length ? Math.Max(0, 1 - (_untestedFraction * (change.Length + 1) / (wald + 1e-12))) : 1;
        return new(double.Lerp(1, slope, retained), [.. LogOdds.Select((logOdds, k) => retained * (fit.Coefficients[k] - logOdds))], best.Loss);
    }

    private (LogisticFit Fit, double Slope) FitLine(double[] scores)
    {
        // Raw scores can be very over-confident, and Newton's method needs a start at which the probabilities are not all 0 or 1.
        double typical = Math.Sqrt((VectorKernels.Dot(scores, scores) / scores.Length) + 1e-9);
        LogisticFit fit = CreateRegression().Fit([scores], [.. LogOdds, Math.Min(0.7, 2 / typical)]);
        double slope = fit.Converged ? Math.Clamp(fit.Coefficients[^1], MinSlope, MaxSlope) : MinSlope;
        return (slope == fit.Coefficients[^1] ? fit : FitIntercepts(scores, slope), slope);
    }

    private LogisticFit FitIntercepts(double[] scores, double slope) => CreateRegression().Fit([], LogOdds, offsets: Array.ConvertAll(scores, score => slope * score));

    // Candidates whose losses are closer than the tolerance get the same weight anyway.
    private LogisticRegression CreateRegression() => new(Targets, Weights) { Tolerance = 0.05 };
}
