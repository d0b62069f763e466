using BenchmarkDotNet.Reports;

namespace Tda.Benchmarks;

/// <summary>A figure of one run, and the bound that it should keep.</summary>
internal sealed record Target(string Measure, double Measured, double Bound, bool IsUpperBound)
{
    public static Target AtMost(double bound, string measure, double measured) =>
        new(measure, measured, bound, IsUpperBound: true);

    public static Target AtLeast(double bound, string measure, double measured) =>
        new(measure, measured, bound, IsUpperBound: false);

    public override string ToString() =>
        $"| {Measure} | {Measured:0.###} | {(IsUpperBound ? "≤" : "≥")} {Bound:0.###} | {((IsUpperBound ? Measured <= Bound : Measured >= Bound) ? "yes" : "no")} |";
}

internal interface IHasTargets
{
    IEnumerable<Target> Targets(Results results);
}

/// <summary>One class's results by method name. A method that did not run gives NaN.</summary>
internal sealed class Results(Summary summary)
{
    /// <summary>The least of the methods' median times, so that a rival counts at its best setting.</summary>
    public double Time(params string[] methods) =>
        methods.Min(method => Report(method)?.ResultStatistics?.Median ?? double.NaN);

    /// <summary>The same for one value of the class's parameter.</summary>
    public double TimeOf(string parameter, params string[] methods) =>
        methods.Min(method => Report(method, parameter)?.ResultStatistics?.Median ?? double.NaN);

    public double Bytes(string method) => Report(method) is { } report
        ? report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? double.NaN
        : double.NaN;

    private BenchmarkReport Report(string method, string parameter = null) => summary.Reports.FirstOrDefault(report =>
        report.BenchmarkCase.Descriptor.WorkloadMethod.Name == method
            && (parameter is null || parameter.Equals(report.BenchmarkCase.Parameters[0].Value)));
}
