using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Tda.Core.Numerics;

/// <summary>The one scheduler. Each job writes its own result, so the thread count changes no result.</summary>
internal sealed record Workers(int Threads, CancellationToken Cancellation)
{
    /// <summary>The rows of one job, where a table is divided among threads.</summary>
    public const int RowsPerChunk = 4096;

    /// <summary>Below this number of cells, waking a thread costs more than it saves.</summary>
    private const long MinParallelCells = 1500;

    /// <summary>Polled with <see cref="Cancellation"/>, for a caller whose cancellation has no token.</summary>
    public Func<bool>? IsCancelled { get; init; }

    public CancellationToken Cancellation { get => IsCancelled?.Invoke() == true ? new(canceled: true) : field; } = Cancellation;

    /// <summary>Receives the completed fraction of <see cref="MapRounds"/>, from one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Receives the name of each stage of a fit as it starts.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>After this time <see cref="MapRounds"/> starts no further round.</summary>
    public TimeSpan? TimeBudget { get; init; }

    public Workers Serial => this with { Threads = 1 };

    /// <summary>A null thread count means one thread per core.</summary>
    public static Workers Create(int? threads, CancellationToken cancellation) => new(threads ?? Environment.ProcessorCount, cancellation);

    public static Workers ForCells(long cellCount, int? threads, CancellationToken cancellation) =>
        Create(cellCount < MinParallelCells ? 1 : threads, cancellation);

    /// <summary>Starts the jobs in index order. If several throw, the exception of the lowest index is rethrown.</summary>
    public void For(int count, Action<int> job)
    {
        if (Threads == 1 || count <= 1)
        {
            for (int i = 0; i < count; i++)
            {
                Cancellation.ThrowIfCancellationRequested();
                job(i);
            }

            return;
        }

        var errors = new Exception?[count];
        int next = -1;
        Parallel.For(0, Math.Min(Threads, count), new ParallelOptions { MaxDegreeOfParallelism = Threads }, _ =>
        {
            for (int i; !Cancellation.IsCancellationRequested && (i = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    job(i);
                }
                catch (Exception error)
                {
                    errors[i] = error;
                    Interlocked.Exchange(ref next, count);
                }
            }
        });

        Cancellation.ThrowIfCancellationRequested();
        if (Array.Find(errors, error => error is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    public T[] Map<T>(int count, Func<int, T> job)
    {
        var results = new T[count];
        For(count, index => results[index] = job(index));
        return results;
    }

    /// <summary>Runs job(round, index), and returns the completed rounds. The time budget may end them early, but never before one.</summary>
    public T[][] MapRounds<T>(int roundCount, int jobCount, Func<int, int, T> job)
    {
        var clock = Stopwatch.StartNew();
        var results = new List<T[]>();
        int completedCount = 0;
        For(roundCount * jobCount, i =>
        {
            (int round, int index) = Math.DivRem(i, jobCount);
            T[]? slots;
            lock (results)
            {
                while (results.Count <= round && (results.Count == 0 || !(clock.Elapsed >= TimeBudget)))
                {
                    results.Add(new T[jobCount]);
                }

                slots = round < results.Count ? results[round] : null;
            }

            slots?[index] = job(round, index);
            lock (results)
            {
                Progress?.Report(++completedCount / ((double)roundCount * jobCount));
            }
        });
        return [.. results];
    }
}
