using System.Collections.Concurrent;
using System.Diagnostics;

namespace Tda.MLNet.Tests;

/// <summary>A program beside the tests, running in a process of its own until it ends or is disposed.</summary>
internal sealed class ChildProgram : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();

    public ChildProgram(string name, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, name + ".dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', _lines);

    public static async Task<(int Status, string Output)> RunAsync(string name, params string[] arguments)
    {
        using var child = new ChildProgram(name, arguments);
        await child._process.WaitForExitAsync().WaitAsync(Patience);
        return (child._process.ExitCode, child.Output);
    }

    public async Task WaitUntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            Assert.True(!_process.HasExited && clock.Elapsed < Patience, Output);
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
