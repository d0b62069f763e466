namespace Tda.MLNet;

/// <summary>Why the optimiser stopped.</summary>
public enum TdaStopReason
{
    /// <summary>No step could raise the log-likelihood by a measurable amount.</summary>
    Converged,

    /// <summary>It reached <see cref="TdaSettings.MaximumIterations"/>.</summary>
    IterationLimit,

    /// <summary>It found no higher point, though the gradient was not yet zero.</summary>
    NoProgress,
}
