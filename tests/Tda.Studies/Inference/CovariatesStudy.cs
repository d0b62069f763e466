using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies;

/// <summary>Fits studies of <see cref="AgeingTruth"/>, whose cases are older, and judges each model in new patients.</summary>
internal sealed class CovariatesStudy : IStudy
{
    private const string Signed = "+.0000;−.0000";

    private const int NewPatients = 2000;
    private const double Young = 42, Old = 60;

    public string Name => "covariates";

    public string Summary => "Adjusted AUCs, coverage of effects, and calibration by age, where cases are older. [STUDIES]";

    public void Trial(string folder) => Run(["2"]);

    public void Run(string[] arguments)
    {
        var count = arguments is [var stated] ? int.Parse(stated, CultureInfo.InvariantCulture) : 1000;
        (string Model, int Patients, bool IsMessy)[] designs =
            [
                ("auto", 100, false), ("auto", 400, false), ("auto", 400, true), ("lstda", 100, false),
                ("lstda", 400, false), ("lstda", 400, true),
            ];
        var results = Array.ConvertAll(designs, design => (
            Title: $"{design.Model}, {design.Patients}{(design.IsMessy ? ", with gaps" : "")}",
            Rows: Enumerable.Range(0, count)
                .Select(seed => One(design.Model, design.Patients, design.IsMessy, seed))
                .ToArray()));

        void Table(int from, params (string Heading, string Format)[] columns) => Markdown.Table(
            ["Model, patients", .. columns.Select(column => column.Heading)],
            results.Select<(string Title, double[][] Rows), string[]>(result =>
                [
                    result.Title,
                    .. columns.Select((column, k) => Mean(result.Rows.Select(row => row[from + k]), column.Format)),
                ]));

        Table(
            0,
            ("AUC of A, unadjusted", ".000"),
            ("Adjusted", ".000"),
            ("Age on A, per 10 years (.600)", ".000"),
            ("Disease on B (1.000)", "0.000"));
        Table(
            4,
            ("Covers age on A", "0.0%"),
            ("Covers sex on B", "0.0%"),
            ("Covers no effect on C", "0.0%"),
            ("Covers disease on B", "0.0%"));
        Table(
            8,
            ("Excess risk, young", Signed),
            ("Old", Signed),
            ("Slope, young", "0.00"),
            ("Old", "0.00"),
            ("Excess in the young if matched", Signed));

        // The score log B − 0.03 age − 0.5 male has this AUC, and log B has it among patients alike.
        var truth = Normal.CDF(0, 1, 1 / Math.Sqrt(2));
        var areas = Enumerable.Range(0, Math.Max(2, count / 2)).Select(AdjustedAuc).ToList();
        Console.WriteLine($"The adjusted AUC of B in 200 patients ({truth:.000}): {Mean(areas.Select(auc => auc.Value), ".000")}, "
            + $"covered in {Mean(areas.Select(auc => Covers(auc, truth)), "0.0%")}.");
    }

    private static double[] One(string name, int patients, bool isMessy, int seed)
    {
        var sample = AgeingTruth.Draw(
            patients, Seed(seed, 0), cells => isMessy ? AgeingTruth.Disease.Censor(cells, 0.2).WithMissing(0.1, seed) : cells);
        sample = isMessy
            ? sample.WithCovariate("Age", sample.Covariates[0].Values.Select((age, row) => row % 20 < 2 ? double.NaN : age))
            : sample;
        var others = AgeingTruth.Draw(NewPatients, Seed(seed, 1));
        var settings = NamedModels.Settings(name);
        var model = TdaFitter.Fit(sample, settings);
        var shifts = model.CovariateShifts();
        var disease = model.SelectMarkers(["B"])
            .Describe(sample)
            .First(parameter => parameter.Kind == TdaParameterKind.Location).Estimate;
        var probabilities = model.Probabilities(others);
        var ages = others.Covariates[0].Values;
        int[] young = [.. Enumerable.Range(0, NewPatients).Where(row => ages[row] < Young)];
        int[] old = [.. Enumerable.Range(0, NewPatients).Where(row => ages[row] > Old)];
        var scores = model.Score(others);

        double AucOfA(TdaSettings with) =>
            EmpiricalAccuracy.Auc(TdaFitter.Fit(sample.SelectMarkers(["A"]), with).Score(others), others.Classes());
        double Slope(int[] rows) =>
            EmpiricalAccuracy.Calibration([.. rows.Select(row => probabilities[row])], [.. rows.Select(others.IsCase)]).Slope?.Value
                ?? double.NaN;
        return
        [
            AucOfA(settings with { Covariates = [] }),
            AucOfA(settings),
            10 * shifts[0].InScore / (shifts[0].Step == "doubling" ? ages.Average() * Math.Log(2) : 1),
            disease.Value,
            Covers(shifts[0].Estimate, AgeingTruth.PerYear[0]),
            Covers(shifts[3].Estimate, AgeingTruth.OfMen[1]),
            Covers(shifts[4].Estimate, 0),
            Covers(disease, AgeingTruth.Disease.Locations[1]),
            young.Average(row => probabilities[row] - (row % 2)),
            old.Average(row => probabilities[row] - (row % 2)),
            Slope(young),
            Slope(old),
            young.Average(row => model.Probability(scores[row]) - (row % 2)),
        ];
    }

    private static IntervalEstimate AdjustedAuc(int seed)
    {
        var sample = AgeingTruth.Draw(200, Seed(seed, 2));
        var predictions = Enumerable.Range(0, sample.RowCount).Select(row => new TdaPrediction(sample[row, 1].Value, 0, false));
        return new ScoredSample(sample, predictions, 0.5).AdjustedFor(sample.Covariates, seed).Adjusted.Auc;
    }

    private static int Seed(int study, int part) => Core.Numerics.RandomStreams.Seed(study, part);

    private static double Covers(IntervalEstimate? interval, double truth) =>
        interval?.Lower <= truth && truth <= interval?.Upper ? 1 : 0;

    private static string Mean(IEnumerable<double> values, string format)
    {
        var all = values.ToList();
        var error = all.StandardDeviation() / Math.Sqrt(all.Count);
        return $"{all.Mean().ToString(format, CultureInfo.InvariantCulture)} ± {error.ToString(format.Split(';')[0].TrimStart('+'), CultureInfo.InvariantCulture)}";
    }
}
