using System.Text.Json.Nodes;
using Tda.MLNet;
using Tda.Studies.Inference;

namespace Tda.Studies.Screening;

/// <summary>
/// Fits a model to half of a study, and shows it files of the other half's patients: as they are, and with one marker
/// in a wrong unit.
/// </summary>
internal sealed class DriftStudy : IStudy
{
    private const int FileSize = 30;

    // A marker with no more values than this is a grade, and has no unit.
    private const int MostLevels = 10;

    private static readonly double[] CaseShares = [0, 0.1, 0.5, 1];
    private static readonly double[] Factors = [10, 0.1, 100, 0.01, 1000, 0.001];

    public string Name => "drift";

    public string Summary =>
        "[HALVES] [FILES] How often a file in a wrong unit is caught, and how often a right one raises an alarm.";

    public void Trial(string folder) => Measure(Simulated().Take(2), halves: 1, files: 1);

    public void Run(string[] arguments)
    {
        var halves = SimulatedStudies.Count(arguments, 0, 8);
        var files = SimulatedStudies.Count(arguments, 1, 4);
        Measure(Simulated(), 5 * halves, files);
        if (SharedData.ReasonAbsent is null)
        {
            Measure(SharedData.AllStudyNames.Select(Real), halves, files);
        }
    }

    private static Source Real(string name)
    {
        var sample = SharedData.Study(name);
        return new(name, sample.Halves);
    }

    private static IEnumerable<Source> Simulated() =>
        from rows in new[] { 60, 300, 2000 }
        from censored in new[] { 0, 0.3, 0.7 }
        select new Source($"{rows} patients, {censored:P0} below a limit", seed =>
            (Draw(rows, censored, 2 * seed), Draw(1000, censored, (2 * seed) + 1)));

    private static TdaSample Draw(int rows, double censored, int seed)
    {
        var sample = KnownTruth.FourMarkers.Draw(rows, seed);
        return censored > 0 ? KnownTruth.FourMarkers.Censor(sample, censored) : sample;
    }

    private static void Measure(IEnumerable<Source> sources, int halves, int files)
    {
        string[] columns =
        [
            .. CaseShares.Select(share => $"Right, {share:P0} cases"), "Right, all new patients", "Right, zeros apart",
            .. Factors.Select(factor => $"× {factor}"), "100 either way, with a limit", "No summaries: right",
            "No summaries: 100 either way",
        ];
        var rows = sources.Select(source => (source.Name, Rates: Rates(source, halves, files))).ToList();
        string Cell(IEnumerable<double?> rates) => $"{100 * rates.Average():F1}";
        Markdown.Table(
            ["Study", .. columns],
            [
                .. rows.Select(row => (string[])[row.Name, .. row.Rates.Select(rate => Cell([rate]))]),
                ["Mean", .. columns.Select((_, k) => Cell(rows.Select(row => row.Rates[k])))],
            ]);
    }

    private static double?[] Rates(Source source, int halves, int files)
    {
        var right = Array.ConvertAll(CaseShares, _ => new Tally());
        var wrong = Array.ConvertAll(Factors, _ => new Tally());
        Tally whole = new(), zerosApart = new(), withLimit = new(), oldRight = new(), oldWrong = new();
        for (var half = 0; half < halves; half++)
        {
            var (train, test) = source.Split(half);
            var model = TdaFitter.Fit(train, new() { NumberOfThreads = 1 });
            var old = half % 5 == 0 ? WithoutSummaries(model) : null;
            var withUnits = Enumerable.Range(0, train.Markers.Count)
                .Where(j => HasUnit(train, j) && !model.MarkerModels[j].IsIgnored)
                .ToArray();
            var random = new Random(half);
            whole.Add(model.CheckDrift(test).Warnings.Count > 0);
            for (var repeat = 0; repeat < files * CaseShares.Length; repeat++)
            {
                var file = File(test, CaseShares[repeat % CaseShares.Length], random);
                var report = model.CheckDrift(file);
                right[repeat % CaseShares.Length].Add(report.Warnings.Count > 0);
                zerosApart.Add(report.Markers.Any(marker => marker.Kind is not (DriftKind.None or DriftKind.StrayZeros)));

                // A marker that few of the file's patients have cannot be judged as a file of 30.
                var marker = withUnits[random.Next(withUnits.Length)];
                var isJudged = report.Markers[marker].Measured >= file.RowCount / 2;
                bool IsCaught(TdaModel by, double factor) =>
                    by.CheckDrift(file.WithValues((j, value) => j == marker ? factor * value : value)).Markers[marker].Kind != DriftKind.None;
                for (var k = 0; k < Factors.Length && isJudged; k++)
                {
                    var isCaught = IsCaught(model, Factors[k]);
                    wrong[k].Add(isCaught);
                    if (Factors[k] is 100 or 0.01 && model.Training.Rates[marker].LowerLimit is not null)
                    {
                        withLimit.Add(isCaught);
                    }
                }

                if (old is not null && repeat < CaseShares.Length && isJudged)
                {
                    oldRight.Add(old.CheckDrift(file).Warnings.Count > 0);
                    oldWrong.Add(IsCaught(old, random.Next(2) == 0 ? 100 : 0.01));
                }
            }
        }

        return [.. right.Concat([whole, zerosApart, .. wrong, withLimit, oldRight, oldWrong]).Select(tally => tally.Rate)];
    }

    private static bool HasUnit(TdaSample sample, int marker) =>
        Enumerable.Range(0, sample.RowCount).Select(row => sample[row, marker].Value).Distinct().Count() > MostLevels;

    // No patient is taken twice, so a class with too few patients gives a smaller file.
    private static TdaSample File(TdaSample patients, double caseShare, Random random)
    {
        var rows = Enumerable.Range(0, patients.RowCount).ToArray();
        random.Shuffle(rows);
        var cases = (int)(caseShare * FileSize);
        return patients.SelectRows(
            [.. rows.Where(patients.IsCase).Take(cases), .. rows.Where(row => !patients.IsCase(row)).Take(FileSize - cases)]);
    }

    private static TdaModel WithoutSummaries(TdaModel model)
    {
        var json = JsonNode.Parse(model.ToJson());
        json["training"].AsObject().Remove("summaries");
        return TdaModel.FromJson(json.ToJsonString());
    }

    private sealed record Source(string Name, Func<int, (TdaSample Train, TdaSample Test)> Split);

    private sealed class Tally
    {
        private int _count;
        private int _hits;

        public double? Rate => _count == 0 ? null : (double)_hits / _count;

        public void Add(bool isHit)
        {
            _count++;
            _hits += isHit ? 1 : 0;
        }
    }
}
