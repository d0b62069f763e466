namespace Tda.MLNet.Comparison;

/// <summary>What a contest, a panel comparison and a simulation all take.</summary>
public abstract record RunOptions
{
    private protected RunOptions()
    {
    }

    /// <summary>Seeds the splits, the draws and each fit's MLContext.</summary>
    public int Seed { get; init; }

    /// <summary>The most fits to run at once; null for one per core. It never changes the result.</summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>
    /// After this time no further split or repetition is begun, and the result is that of the ones begun. Null runs
    /// them all.
    /// </summary>
    public TimeSpan? TimeBudget { get; init; }

    /// <summary>Is told the share of the work that is done, from 0 to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    internal Workers CreateWorkers(CancellationToken cancellation) => Workers.Create(NumberOfThreads, cancellation) with { Progress = Progress, TimeBudget = TimeBudget };

    internal virtual void Check()
    {
        Require.Between(NumberOfThreads ?? 1, 1, 1024, nameof(NumberOfThreads));
        if (TimeBudget < TimeSpan.Zero)
        {
            throw Require.Refusal(
                nameof(TimeBudget), TimeBudget.Value.TotalSeconds, "a time that is not negative, or null for no limit");
        }
    }
}
