using System.Diagnostics;

namespace Tda.Cli.Output;

/// <summary>Progress for a log file: a line now and then, and none for short work.</summary>
internal sealed class LoggedProgress(string title, TextWriter log) : IProgress<double>
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _sinceLastLine = Stopwatch.StartNew();

    public void Report(double value)
    {
        lock (_sinceLastLine)
        {
            if (_sinceLastLine.Elapsed >= 3 * Interval)
            {
                log.WriteLine($"{title}: {100 * value:F0}%");
                _sinceLastLine.Restart();
            }
        }
    }
}
