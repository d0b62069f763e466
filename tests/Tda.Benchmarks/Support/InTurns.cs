using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using MathNet.Numerics.Statistics;

namespace Tda.Benchmarks;

/// <summary>
/// Times one group's benchmarks in short turns, beside those of an earlier release if its Tda.Benchmarks.dll is given.
/// A shared machine's speed drifts by more than a tenth between whole benchmarks, but hardly between neighbouring turns.
/// </summary>
internal static class InTurns
{
    public const string Command = "in-turns";

    private const int LeastWarmUpTurns = 2, LeastTurns = 7;

    private static readonly TimeSpan Turn =
        TimeSpan.FromMilliseconds(10), WarmUp = TimeSpan.FromSeconds(8), Span = TimeSpan.FromSeconds(20);

    public static void Run(string group, string earlierPath)
    {
        var calls = Calls(typeof(InTurns).Assembly, group);
        var earlier = earlierPath is null ? [] : Calls(new Release(earlierPath).LoadFromAssemblyPath(earlierPath), group);
        Call[] all = [.. calls.SelectMany(call => earlier.Where(other => other.Name == call.Name).Prepend(call))];
        TakeTurns(all, WarmUp, LeastWarmUpTurns);
        Array.ForEach(all, call => call.Seconds.Clear());
        TakeTurns(all, Span, LeastTurns);

        Console.WriteLine($"| {group} | µs a call | Over {calls[0].Name} | Over the earlier release |\n|---|---|---|---|");
        foreach (var call in calls)
        {
            var before = earlier.FirstOrDefault(other => other.Name == call.Name);
            Console.WriteLine(
                $"| {call.Name} | {1e6 * call.Seconds.Median():N1} | {call.Over(calls[0]):F3} | {call.Over(before):F3} |");
        }
    }

    private static void TakeTurns(Call[] calls, TimeSpan span, int least)
    {
        var clock = Stopwatch.StartNew();
        for (var turn = 0; turn < least || clock.Elapsed < span; turn++)
        {
            Array.ForEach(calls, call => call.TakeTurn());
        }
    }

    // Attributes are matched by name, since each release has its own copy of them.
    private static Call[] Calls(Assembly assembly, string group)
    {
        var type = assembly.GetType($"Tda.Benchmarks.{group}", throwOnError: true);
        IEnumerable<MethodInfo> Marked(string attribute) =>
            type.GetMethods().Where(method => method.CustomAttributes.Any(mark => mark.AttributeType.Name == attribute));

        // A group of studies is timed by its first benchmark, once for each study.
        var study = type.GetProperty(nameof(StudyFit.Study));
        var calls = new List<Call>();
        foreach (var name in (IEnumerable<string>)type.GetProperty(nameof(StudyFit.Studies))?.GetValue(null) ?? [null])
        {
            var instance = Activator.CreateInstance(type);
            study?.SetValue(instance, name);
            Marked(nameof(GlobalSetupAttribute)).ToList().ForEach(setup => setup.Invoke(instance, null));
            calls.AddRange(Marked(nameof(BenchmarkAttribute)).Take(name is null ? int.MaxValue : 1)
                .Select(method => new Call(name ?? method.Name, () => method.Invoke(instance, null))));
        }

        return [.. calls];
    }

    private sealed record Call(string Name, Action Invoke)
    {
        public List<double> Seconds { get; } = [];

        public void TakeTurn()
        {
            var clock = Stopwatch.StartNew();
            var count = 0;
            for (; clock.Elapsed < Turn; count++)
            {
                Invoke();
            }

            Seconds.Add(clock.Elapsed.TotalSeconds / count);
        }

        public double? Over(Call other) => other is null ? null : Seconds.Zip(other.Seconds, (own, its) => own / its).Median();
    }

    private sealed class Release(string path) : AssemblyLoadContext
    {
        private readonly AssemblyDependencyResolver _resolver = new(path);

        protected override Assembly Load(AssemblyName assemblyName) =>
            _resolver.ResolveAssemblyToPath(assemblyName) is { } file ? LoadFromAssemblyPath(file) : null;

        protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
            _resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;
    }
}
