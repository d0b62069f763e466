using System.Diagnostics;

namespace Tda.Benchmarks;

/// <summary>
/// The peak resident memory of a fresh process that holds the rows and fits Auto to them.
/// It counts the runtime and the rows themselves.
/// </summary>
internal static class PeakMemory
{
    public const string Command = "--peak-memory";

    public static Target Of(SimulatedRows data, string title)
    {
        string[] arguments =
        [
            typeof(PeakMemory).Assembly.Location,
            Command,
            $"{data.Rows}",
            $"{data.Markers}",
            $"{data.MissingShare}",
        ];
        using var child = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true });
        return Target.AtMost(
            (4 * data.MegabytesAsDoubles) + 200,
            $"{title}: peak memory of the whole process, MB",
            double.Parse(child.StandardOutput.ReadToEnd(), null));
    }

    public static void FitAndPrint(SimulatedRows data)
    {
        var ml = new MLContext(seed: 1);
        ml.Auto().Fit(data.View(ml));
        using var self = Process.GetCurrentProcess();
        Console.WriteLine(self.PeakWorkingSet64 / 1_000_000);
    }
}
