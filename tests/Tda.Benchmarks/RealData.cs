using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Tda.Benchmarks;

/// <summary>The default beside LightGBM on real data sets: warm fits, fits in a fresh process, and scoring. The two take turns.</summary>
internal static class RealData
{
    public const string Command = "real-data", ChildCommand = "--fit-cold";

    private const int RoundCount = 5, ColdFitCount = 10, WarmUpSeconds = 10;

    private static readonly MLContext Ml = new(seed: 1);

    /// <param name="part">fit, cold or score.</param>
    /// <param name="filter">Part of the names of the data sets to time.</param>
    public static void Run(string part, string filter)
    {
        string[] names = [.. SharedData.AllStudyNames.Concat(part == "score" ? SharedData.TableNames : []).Where(name => name.Contains(filter))];
        if (part != "cold")
        {
            WarmUp(part);
        }

        Console.WriteLine(part == "cold" ? "| Data | First fit, ms | Over LightGBM | Ten fits, ms | Over LightGBM |" : "| Data | ms | Over LightGBM |");
        var rows = names.Select(name =>
        {
            double[] row = part == "cold" ? TimeCold(name) : TimeWarm(part, name);
            Console.WriteLine($"| {name} | {string.Join(" | ", row.Select(value => $"{value:F2}"))} |");
            return row;
        }).ToList();
        Console.WriteLine($"| Median | {string.Join(" | ", rows[0].Select((_, k) => $"{rows.Select(row => row[k]).Median():F2}"))} |");
        Console.WriteLine($"| Greatest | {string.Join(" | ", rows[0].Select((_, k) => $"{rows.Max(row => row[k]):F2}"))} |");
    }

    /// <summary>Prints the milliseconds to the end of the first fit and of the last, in a process that has fitted nothing.</summary>
    public static void FitCold(string trainer, string name)
    {
        var (estimator, data) = trainer == "tda" ? (Ml.Auto(), Load(name).Cells) : (Ml.LightGbm(null), Load(name).Values);
        var clock = Stopwatch.StartNew();
        for (int fit = 0; fit < ColdFitCount; fit++)
        {
            estimator.Fit(data);
            Console.WriteLine(clock.Elapsed.TotalMilliseconds);
        }
    }

    // The default reads censored cells as such, and LightGBM gets their limits.
    private static (IDataView Cells, IDataView Values) Load(string name) => SharedData.Study(name) is var sample
        ? (Ml.Data.LoadFromTdaSample(sample), Ml.Data.LoadFromTdaSample(sample.WithCells((_, _, cell) => Observation.Exact(cell.Value))))
        : default;

    private static void WarmUp(string part)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < WarmUpSeconds;)
        {
            Array.ForEach(["hcc", "kidney_ckd", "breast_wdbc", "more/mice_trisomy"], name => TimeWarm(part, name));
        }
    }

    private static double[] TimeWarm(string part, string name)
    {
        var (cells, values) = Load(name);
        Action[] calls = [() => Ml.Auto().Fit(cells), () => Ml.LightGbm(1).Fit(values), () => Ml.LightGbm(null).Fit(values)];
        if (part == "score")
        {
            var (own, baseline) = (Ml.Auto().Fit(cells).Transform(cells), Ml.LightGbm(null).Fit(values).Transform(values));
            calls = [() => ReadScores(own), () => ReadScores(baseline)];
        }

        double[][] rounds = [.. Enumerable.Range(0, RoundCount).Select(_ => Array.ConvertAll(calls, Time))];
        double[] medians = [.. calls.Select((_, k) => rounds.Select(round => round[k]).Median())];
        return [medians[0], medians[0] / medians[1..].Min()];
    }

    private static double[] TimeCold(string name)
    {
        double[] RunChild(string trainer)
        {
            using var child = Process.Start(
                new ProcessStartInfo("dotnet", [typeof(RealData).Assembly.Location, ChildCommand, trainer, name]) { RedirectStandardOutput = true });
            return [.. child.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => double.Parse(line, null))];
        }

        var (own, baseline) = (RunChild("tda"), RunChild("lightgbm"));
        return [own[0], own[0] / baseline[0], own[^1], own[^1] / baseline[^1]];
    }

    private static double Time(Action call)
    {
        var clock = Stopwatch.StartNew();
        call();
        return clock.Elapsed.TotalMilliseconds;
    }

    private static void ReadScores(IDataView scored)
    {
        using var cursor = scored.GetRowCursorSet([scored.Schema["Probability"]], 1).Single();
        var getProbability = cursor.GetGetter<float>(scored.Schema["Probability"]);
        for (float probability = 0; cursor.MoveNext();)
        {
            getProbability(ref probability);
        }
    }
}
