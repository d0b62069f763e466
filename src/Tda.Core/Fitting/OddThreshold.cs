namespace Tda.Core.Fitting;

/// <summary>
/// The <see cref="Oddness"/> that one patient in a hundred like the study's exceeds.
/// Real patients set it, since real tails are not the model's.
/// </summary>
internal static class OddThreshold
{
    public const double FalseAlarmRate = 0.01;

    // Enough to place a 1% point.
    private const int MostRows = 2000;

    // The tail is extrapolated from about the oddest tenth of a small study.
    private const int FewestInTail = 6, EnoughInTail = 30;

    // The transformations bend to their own extreme patients, so new ones lie further out, by about this over √n.
    private const double Optimism = 2.5;

    // Real studies' thresholds are about this much above the normal one.
    private const double HeavyTails = 1.3;

    /// <summary>
    /// Each row is judged as if it had been left out. Beyond the oddest rows, log oddness is taken to fall off exponentially.
    /// </summary>
    public static double Of(Dataset sample, Estimate estimate, Adjustment? adjustment)
    {
        var patient = adjustment is null ? null : new PatientCovariates(adjustment, sample);
        var (clusters, gain) = (estimate.Classes.Clusters, estimate.CorrelationGain);
        var classes = estimate.Classes.Distributions;
        var oddness = new Oddness(classes, gain);
        var rows = Enumerable.Range(0, sample.RowCount).Where(row => sample.Weight(row) > 0).ToArray();
        var counts = new int[estimate.Classes.Count];
        Array.ForEach(rows, row => counts[sample.Labels[row]]++);
        var logs = new double[Math.Min(rows.Length, MostRows)];
        for (var i = 0; i < logs.Length; i++)
        {
            var row = rows[(long)i * rows.Length / logs.Length];
            var count = counts[sample.Labels[row]];
            var own = Array.FindIndex(clusters, cluster => cluster.Class == sample.Labels[row]);
            oddness = patient?.Load(row) is null ? oddness : new(Array.ConvertAll(classes, of => of.At(patient.Design)), gain);
            var (size, _) = oddness.Of(sample.Row(row), own, (1.0 / count, gain * estimate.OwnShares[own] / count));
            logs[i] = Math.Log(Math.Clamp(size, 1e-3, 1e6));
        }

        Array.Sort(logs);
        var expected = FalseAlarmRate * logs.Length;
        var inTail = Math.Min(
            logs.Length - 1, Math.Max(Math.Clamp(logs.Length / 10, FewestInTail, EnoughInTail), (int)(2 * expected)));
        var foot = logs[^(inTail + 1)];
        var medianExcess = logs[^((inTail / 2) + 1)] - foot;
        var inStudy = Math.Exp(foot + (medianExcess * Math.Log2(inTail / expected)));
        return Math.Max(inStudy * (1 + (Optimism / Math.Sqrt(rows.Length))), NormalPoint(markers: 1));
    }

    /// <summary>For a model that was saved without a threshold.</summary>
    public static double Assumed(ClassMixtures classes) => HeavyTails * NormalPoint(classes.Used.Length);

    // Bonferroni's bound, over both ends of each marker.
    private static double NormalPoint(int markers) => -Normal.Quantile(FalseAlarmRate / (2 * Math.Max(1, markers)));
}
