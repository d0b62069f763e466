using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Tda.Benchmarks;

/// <summary>For calls of up to a fraction of a second. The warm-up lets the JIT reach its last tier.</summary>
internal sealed class ShortCalls : ManualConfig
{
    public ShortCalls() =>
        AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(200))
            .WithUnrollFactor(1)
            .WithWarmupCount(8)
            .WithIterationCount(15));
}

/// <summary>For calls of seconds: the median of seven, after two that let the JIT and the heap settle.</summary>
internal sealed class LongCalls : ManualConfig
{
    public LongCalls() =>
        AddJob(Job.Default.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromHours(1), logOutput: true))
            .WithStrategy(RunStrategy.Monitoring)
            .WithWarmupCount(2)
            .WithIterationCount(7));
}
