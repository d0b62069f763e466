using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace Tda.Benchmarks;

/// <summary>
/// The tool's report and comparison of 400 simulated patients, from its start to its end, as a user waits for them.
/// To time another release beside this one, give the path of its tda.dll in the variable TDA_EARLIER_TOOL.
/// </summary>
[Config(typeof(WholeCommands))]
public class Reports : IHasTargets
{
    private const int Patients = 400;

    private static readonly string Tool = Path.Combine(
        AppContext.BaseDirectory, "../../../../../src/Tda.Cli/bin/Release/net8.0/tda.dll");
    private static readonly string EarlierTool = Environment.GetEnvironmentVariable("TDA_EARLIER_TOOL");

    private DirectoryInfo _folder;

    [GlobalSetup]
    public void Setup()
    {
        _folder = Directory.CreateTempSubdirectory("tda-reports-");
        Save("plain.csv", markers: 6, censoredShare: 0);
        Save("censored.csv", markers: 6, censoredShare: 0.6);
        Save("sixty.csv", markers: 60, censoredShare: 0.5);
        Save("wide.csv", markers: 600, censoredShare: 0);
    }

    [GlobalCleanup]
    public void Cleanup() => _folder.Delete(recursive: true);

    [Benchmark(Baseline = true)]
    public void SixMarkers() => Report(Tool, "plain.csv");

    [Benchmark]
    public void SixMostlyCensored() => Report(Tool, "censored.csv");

    [Benchmark]
    public void SixtyHalfCensored() => Report(Tool, "sixty.csv");

    [Benchmark]
    public void SixHundredMarkers() => Report(Tool, "wide.csv");

    [Benchmark]
    public void Comparison() => Run(Tool, "compare", "plain.csv", "--label", "y");

    [Benchmark]
    public void EarlierReport() => Report(EarlierTool, "plain.csv");

    [Benchmark]
    public void EarlierComparison() => Run(EarlierTool, "compare", "plain.csv", "--label", "y");

    IEnumerable<Target> IHasTargets.Targets(Results results)
    {
        double Ratio(string method, string baseline = nameof(SixMarkers)) => results.Time(method) / results.Time(baseline);
        return
        [
            Target.AtMost(2, "Report of 400 × 6: 60% censored over none", Ratio(nameof(SixMostlyCensored))),
            Target.AtMost(15, "Report of 400 × 60, half censored, over 400 × 6", Ratio(nameof(SixtyHalfCensored))),
            Target.AtMost(15, "Report of 400 × 600 over 400 × 6", Ratio(nameof(SixHundredMarkers))),
            Target.AtMost(2, "Report of 400 × 6 over the earlier release's", Ratio(nameof(SixMarkers), nameof(EarlierReport))),
            Target.AtMost(
                2, "Comparison of 400 × 6 over the earlier release's", Ratio(nameof(Comparison), nameof(EarlierComparison))),
        ];
    }

    private void Save(string name, int markers, double censoredShare)
    {
        var rows = new SimulatedRows(Patients, markers).Draw();
        float[] limits =
        [
            .. Enumerable.Range(0, markers).Select(j =>
                rows.Select(row => row.Features[j]).Order().ElementAt((int)(censoredShare * Patients))),
        ];
        var header = string.Join(',', Enumerable.Range(1, markers).Select(j => $"M{j}").Prepend("y"));
        var lines = rows.Select(row =>
            string.Join(
                ',',
                row.Features.Zip(limits, (value, limit) => value < limit ? $"<{limit}" : $"{value}")
                    .Prepend(row.Label ? "1" : "0")));
        File.WriteAllLines(Path.Combine(_folder.FullName, name), lines.Prepend(header));
    }

    private void Report(string tool, string data)
    {
        Run(tool, "report", data, "--label", "y", "--out", "report.html");
        if (File.ReadAllText(Path.Combine(_folder.FullName, "report.html"))
            .Contains("class=\"omitted\"", StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"The report of {data} leaves a part out, so its time would flatter.");
        }
    }

    private void Run(string tool, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", [tool, .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        process.BeginOutputReadLine();
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(errors);
        }
    }

    /// <summary>The median of three runs. Each is a process of its own, so nothing needs warming up.</summary>
    private sealed class WholeCommands : ManualConfig
    {
        public WholeCommands()
        {
            var toolchain = new InProcessEmitToolchain(TimeSpan.FromHours(1), logOutput: true);
            AddJob(Job.Default.WithToolchain(toolchain).WithStrategy(RunStrategy.ColdStart).WithIterationCount(3));
            AddFilter(new SimpleFilter(benchmark =>
                EarlierTool is not null
                    || !benchmark.Descriptor.WorkloadMethod.Name.StartsWith("Earlier", StringComparison.Ordinal)));
        }
    }
}
