using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Tda.MLNet;

// Checks of a model against patients.
public static partial class ModelChecks
{
    // Each of the two kinds of check has half of a 5% chance of a false alarm, shared among its members (Bonferroni).
    private const double FalseAlarmsPerKind = 0.025;

    /// <summary>
    /// Tests each marker's Rosenblatt residuals, and the monotonicity of each dependence between markers, in both classes.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="sample">
    /// The training patients, or new ones. Markers are matched by name, and rows of weight 0 take no part.
    /// </param>
    /// <param name="seed">Seeds the residuals of censored values.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers, or has nothing measured.</exception>
    public static FitCheck CheckFit(
        this TdaModel model, TdaSample sample, int seed = 0, CancellationToken cancellation = default)
    {
        var (patients, size) = (model.Read(sample), model.Markers.Count);
        var (rosenblatt, monotonicity) = (new List<RosenblattCheck>(), new List<DependenceCheck>());
        foreach (var isCase in (bool[])[false, true])
        {
            int[] rows = [.. Enumerable.Range(0, patients.RowCount)
                .Where(row => patients.IsCase(row) == isCase && patients.Weight(row) > 0)];
            rosenblatt.AddRange(Rosenblatt(model, patients, rows, isCase, seed, cancellation));
            var splines = new SequentialSplines(model, patients.SelectRows(rows), isCase);
            monotonicity.AddRange(model.CreateWorkers(cancellation).Map(size, response => splines.Of(response, cancellation))
                .SelectMany(checks => checks));
        }

        if (rosenblatt.Count == 0)
        {
            throw new TdaDataException(
                "No patient of the sample has an ordered marker that the model uses, so there is nothing to check. Give the training patients.");
        }

        TdaWarning[] warnings =
        [
            .. rosenblatt.Where(check => check.PValue * rosenblatt.Count < FalseAlarmsPerKind)
                .Select(check => Warning(check, model)),
            .. monotonicity.Where(check => check.PValue * monotonicity.Count < FalseAlarmsPerKind).Select(Warning),
        ];
        return new(rosenblatt.AsReadOnly(), monotonicity.AsReadOnly(), (2 * size * (size - 1)) - monotonicity.Count, warnings);
    }

    private static IEnumerable<RosenblattCheck> Rosenblatt(
        TdaModel model, Dataset patients, int[] rows, bool isCase, int seed, CancellationToken cancellation)
    {
        var residuals = model.CreateWorkers(cancellation).Map(rows.Length, i => RosenblattTransform.Residuals(
                model.ForRow(new(patients), rows[i]), patients.Row(rows[i]), isCase, RandomStreams.Open(seed, rows[i])));
        for (var j = 0; j < model.Markers.Count; j++)
        {
            var measured = rows.Zip(residuals, (row, all) => (Row: row, Residual: all[j]))
                .Where(cell => !double.IsNaN(cell.Residual))
                .ToArray();
            if (measured.Length > 0)
            {
                var values = Array.ConvertAll(measured, cell => cell.Residual);
                values = model.Settings.IsAdaptive ? InOwnLocationAndSpread(values) : values;
                var (distance, pValue) = KolmogorovSmirnov.Test(
                    values, Array.ConvertAll(measured, cell => patients.Weight(cell.Row)));
                yield return new(
                    model.Markers[j], isCase, Array.ConvertAll(measured, cell => cell.Row), values, distance, pValue);
            }
        }
    }

    // The default's means, spreads and correlations are shrunk and calibrated on purpose, so only the shape is put to the test.
    private static double[] InOwnLocationAndSpread(double[] residuals)
    {
        double[] scores = Array.ConvertAll(residuals, residual => Normal.Quantile(Math.Clamp(residual, 1e-9, 1 - 1e-9)));
        (double mean, double spread) = scores.MeanStandardDeviation();
        return spread > 0 ? Array.ConvertAll(scores, score => Normal.Cdf((score - mean) / spread)) : residuals;
    }

    private static TdaWarning Warning(RosenblattCheck check, TdaModel model) => EvaluationDiagnostics.MarginalMisfit.CreateFor(
        check.Marker, Class(check.IsCase), Chance(check.PValue), model.Settings.IsAdaptive ? "" : ", or try richer margins or a higher order");

    private static TdaWarning Warning(DependenceCheck check) =>
        EvaluationDiagnostics.NonMonotoneDependence.CreateFor(check.Response, check.Predictor, Class(check.IsCase), Chance(check.PValue));

    private static string Chance(double pValue) => pValue < 0.001 ? "p < 0.001" : Invariant($"p = {pValue:F3}");

    private static string Class(bool isCase) => isCase ? "cases" : "controls";
}
