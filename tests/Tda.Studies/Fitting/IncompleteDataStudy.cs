using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies.Fitting;

internal sealed class IncompleteDataStudy : IStudy
{
    private const double Share = 0.3;

    private static readonly KnownTruth Truth = KnownTruth.FourMarkers;

    private static readonly Damage[] Damages =
    [
        new("30% missing", (sample, seed) => sample.WithMissing(Share, seed),
        [
            new("Drop incomplete rows", (train, test) => (train.CompleteRows(), test)),
            new("Impute the mean", (train, test) => Imputed(train, test, Statistics.Mean)),
            new("Impute the geometric mean", (train, test) => Imputed(train, test, Statistics.GeometricMean)),
        ]),
        new("30% censored", (sample, _) => Truth.Censor(sample, Share),
        [
            new("Drop incomplete rows", (train, test) => (train.CompleteRows(), test)),
            new("Substitute the limit", (train, test) => (Substituted(train, 1), Substituted(test, 1))),
            new("Substitute half the limit", (train, test) => (Substituted(train, 0.5), Substituted(test, 0.5))),
        ]),
    ];

    private TdaSettings _settings;
    private int _testRows = 4000;

    public string Name => "incomplete-data";

    public string Summary =>
        "[MODEL] [REPETITIONS]  A model with 30% of cells missing or censored, against dropping rows, imputing and substituting.";

    public void Trial(string folder)
    {
        _settings = NamedModels.Settings("lstda");
        _testRows = 100;
        Measure(Damages, repetitions: 1);
    }

    public void Run(string[] arguments)
    {
        var repetitions = arguments.Length > 1 ? int.Parse(arguments[1], null) : 500;
        _settings = NamedModels.Settings(arguments.FirstOrDefault("lstda"));
        Measure(Damages, repetitions);
    }

    private void Measure(Damage[] damages, int repetitions) => Markdown.Table(
        ["Data", "Handling", "Error at 200 rows", "2,000", "20,000", "AUC at 100 rows", "400", "1,600"],
        damages.SelectMany(damage => Rows(damage, repetitions)));

    private IEnumerable<string[]> Rows(Damage damage, int repetitions)
    {
        var ours = new Handling("As measured", (train, test) => (train, test));
        int[] sizes = [100, 400, 1600];
        var ourAucs = Array.ConvertAll(sizes, rows => Aucs(damage, ours, rows, repetitions));
        foreach (var handling in damage.Rivals.Prepend(ours))
        {
            yield return
            [
                damage.Name,
                handling.Name,
                .. new[] { (200, repetitions), (2000, repetitions / 5), (20_000, repetitions / 25) }.Select(run =>
                    Markdown.Figure(ParameterError(damage, handling, run.Item1, run.Item2))),
                .. sizes.Select((rows, i) => handling == ours
                    ? Markdown.Figure(ourAucs[i].Mean())
                    : Difference(Aucs(damage, handling, rows, repetitions), ourAucs[i])),
            ];
        }
    }

    private static string Difference(double[] theirs, double[] ours)
    {
        var differences = theirs.Zip(ours, (their, our) => their - our).Where(double.IsFinite).ToList();
        var refused = differences.Count < ours.Length ? $", {ours.Length - differences.Count} refused" : "";
        return $"{Math.Round(differences.Mean(), 4):+.0000;−.0000;.0000} ± {differences.StandardDeviation() / Math.Sqrt(differences.Count):.0000}{refused}";
    }

    // The root mean square over the locations, the spreads and the correlations.
    private double ParameterError(Damage damage, Handling handling, int rows, int repetitions) =>
        Enumerable.Range(0, repetitions).SelectMany(seed =>
    {
        var sample = damage.Apply(Truth.Draw(rows, seed), seed + repetitions);
        var model = Fit(handling.Prepare(sample, sample.SelectRows([0, 1])).Train);
        var correlation = model.Copulas[0].Correlation;
        return model.MarkerModels.SelectMany((marker, j) => (double[])
            [
                marker.Location - Truth.Locations[j],
                marker.SpreadRatio - Truth.Spreads[j],
                .. correlation.Skip(j * model.Markers.Count).Take(j).Select(r => r - Truth.Correlation),
            ]);
    }).RootMeanSquare();

    // New patients are as incomplete as the training ones. NaN where too few rows were left to fit.
    private double[] Aucs(Damage damage, Handling handling, int rows, int repetitions) =>
        [.. Enumerable.Range(0, repetitions).Select(repetition =>
    {
        var seed = 4 * repetition;
        var (train, test) = handling.Prepare(
            damage.Apply(Truth.Draw(rows, seed), seed + 1), damage.Apply(Truth.Draw(_testRows, seed + 2), seed + 3));
        try
        {
            return EmpiricalAccuracy.Auc(Fit(train).Score(test), test.Classes());
        }
        catch (TdaDataException)
        {
            return double.NaN;
        }
    })];

    // Declared continuous, or the default would find the substituted piles and undo the substitution.
    private TdaModel Fit(TdaSample sample) => TdaFitter.Fit(
        sample, _settings with
        {
            Markers = [.. sample.Markers.Select(marker => new TdaMarkerOptions(marker) { Kind = TdaMarkerKind.Continuous })],
        });

    private static (TdaSample, TdaSample) Imputed(TdaSample train, TdaSample test, Func<IEnumerable<double>, double> centre)
    {
        var centres = train.Markers.Select((_, j) => centre(Enumerable.Range(0, train.RowCount)
            .Where(row => train[row, j].IsExact)
            .Select(row => train[row, j].Value))).ToArray();
        return (train.WithCells(Fill), test.WithCells(Fill));

        Observation Fill(int row, int marker, Observation cell) => cell.IsMissing ? Observation.Exact(centres[marker]) : cell;
    }

    private static TdaSample Substituted(TdaSample sample, double factor) =>
        sample.WithCells((_, _, cell) => cell.IsCensored ? Observation.Exact(factor * cell.Upper) : cell);

    private sealed record Damage(string Name, Func<TdaSample, int, TdaSample> Apply, Handling[] Rivals);

    private sealed record Handling(string Name, Func<TdaSample, TdaSample, (TdaSample Train, TdaSample Test)> Prepare);
}
