using Tda.MLNet;

namespace Tda.Studies;

/// <summary>
/// Exports the default model of each real study, and compares OnnxRuntime with the zip on the study's own patients.
/// With "blurred", every marker has a second input, and random cells are made missing or censored.
/// </summary>
internal sealed class OnnxStudy : IStudy
{
    private const int MostRows = 2000, MostBlurredMarkers = 40;

    public string Name => "onnx";

    public string Summary => "[all|STUDY] [blurred]: OnnxRuntime against the zip, for the default model of real studies";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run(["pancreas_wieand"]);

    public void Run(string[] arguments)
    {
        var which = arguments.FirstOrDefault() ?? "all";
        var isBlurred = arguments.Contains("blurred");
        Console.WriteLine(
            "| Study | Markers | Most intervals in a row | Error, up to 2 | Error, 3 or more | Labels that differ | kB | Export and load, s | A row, ms |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var name in SharedData.AllStudyNames.Where(name => which == "all" || which.Split(',').Contains(name)))
        {
            var sample = SharedData.Study(name);
            if (!isBlurred || sample.Markers.Count <= MostBlurredMarkers)
            {
                Console.WriteLine($"| {name} | {sample.Markers.Count} | {Compare(sample, isBlurred)} |");
            }
        }
    }

    private static string Compare(TdaSample sample, bool isBlurred)
    {
        var model = TdaFitter.Fit(sample);
        var step = (sample.RowCount + MostRows - 1) / MostRows;
        var patients = sample.RowsWhere(row => row % step == 0);
        patients = isBlurred ? RandomCells.Blur(patients, seed: 1) : patients;
        try
        {
            var start = Environment.CpuUsage.TotalTime;
            using var export = new OnnxExport(model, OnnxExport.CensoredIn(patients));
            var loaded = Environment.CpuUsage.TotalTime;
            var scores = export.Compare(patients);
            var perRow = (Environment.CpuUsage.TotalTime - loaded) / scores.Length;
            string Worst(bool isSwept) =>
                $"{scores.Where(score => (score.Intervals >= 3) == isSwept).Max(score => (double?)score.Error):0E0}";
            return $"{scores.Max(score => score.Intervals)} | {Worst(false)} | {Worst(true)} | {scores.Count(score => score.ZipLabel != score.OnnxLabel)} | "
                + $"{export.Bytes / 1000} | {(loaded - start).TotalSeconds:F1} | {perRow.TotalMilliseconds:F3}";
        }
        catch (NotSupportedException refusal)
        {
            return refusal.Message;
        }
    }
}
