using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using Tda.Benchmarks;

// dotnet run -c Release --project tests/Tda.Benchmarks [-- --filter '*SmallFit*']
// It ends with a table of every target whose benchmarks ran, met or not.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args is [PeakMemory.Command, var rows, var markers, var missing])
{
    PeakMemory.FitAndPrint(new(int.Parse(rows, null), int.Parse(markers, null), double.Parse(missing, null)));
    return 0;
}

if (args is [RealData.Command, var part, .. var filter])
{
    RealData.Run(part, filter.FirstOrDefault(""));
    return 0;
}

if (args is [RealData.ChildCommand, var trainer, var study])
{
    RealData.FitCold(trainer, study);
    return 0;
}

if (args is [InTurns.Command, var group, .. var earlier])
{
    InTurns.Run(group, earlier is [var path] ? Path.GetFullPath(path) : null);
    return 0;
}

var config = ManualConfig.CreateMinimumViable().WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DontOverwriteResults);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Target).Assembly)
    .Run(args.Length > 0 ? args : ["--filter", "*"], config)
    .ToList();
var targets = summaries.Where(summary => summary.BenchmarksCases.Length > 0)
    .SelectMany(summary =>
        ((IHasTargets)Activator.CreateInstance(summary.BenchmarksCases[0].Descriptor.Type)).Targets(new(summary)))
    .Where(target => !double.IsNaN(target.Measured))
    .ToList();

Console.WriteLine("\n| Measure | Result | Target | Met |\n|---|---|---|---|");
targets.ForEach(Console.WriteLine);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => report.ResultStatistics is null))
    ? 1
    : 0;
