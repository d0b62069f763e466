using Microsoft.ML;

namespace Tda.MLNet.Comparison;

/// <summary>What resampling asks of a method. It may go round ML.NET for speed.</summary>
internal interface IResampled
{
    /// <summary>
    /// Held during a fit, by methods whose fits cannot overlap, so that waiting is not counted as their time.
    /// </summary>
    object? FitLock { get; }

    FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation);
}

/// <summary>The work behind a contender.</summary>
internal abstract class Method : IResampled
{
    /// <summary>Whether it reads the markers as a sample, and not the user's own columns.</summary>
    public virtual bool ReadsMarkers => true;

    public virtual object? FitLock => null;

    /// <summary>Why it cannot run on this machine, with the remedy. Null if it can.</summary>
    public virtual string? WhyUnavailable => null;

    /// <summary>The detection limits and kinds that it was told of.</summary>
    public virtual IEnumerable<TdaMarkerOptions> MarkerOptions => [];

    public abstract FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation);

    public abstract IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns);

    public abstract ITransformer Refit(ContestData study, int seed, CancellationToken cancellation);
}

/// <summary>A method that is only resampled, and is never saved.</summary>
internal sealed class Resampled(Func<ContestData, int, CancellationToken, FittedMethod> fit, object? fitLock = null) : IResampled
{
    public object? FitLock => fitLock;

    public FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation) =>
        fit(training, seed, cancellation);
}

internal sealed record FittedMethod(Func<ContestData, PredictionColumns> Predict, bool Converged = true)
{
    /// <summary>The method, for patients who must first be changed as its training rows were.</summary>
    public FittedMethod After(Func<ContestData, ContestData> change) => this with { Predict = test => Predict(change(test)) };
}

internal sealed record ColumnNames(string Label = "Label", string Features = "Features", string? Weight = null);
