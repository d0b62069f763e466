namespace Tda.MLNet.Comparison;

/// <summary>A <see cref="Contest"/> on several diagnoses.</summary>
public static class MulticlassContest
{
    /// <summary>The contenders where none are named: auto, one-versus-all, lr and lightgbm.</summary>
    public static IReadOnlyList<Contender> Defaults { get; } =
        [Contender.Named("auto"), Contender.Named("one-versus-all"), Contender.Named("lr"), Contender.Named("lightgbm")];

    /// <summary>
    /// Ranks the contenders by Hand and Till's mean pairwise AUC. An estimator of your own sees Label as a key, and its
    /// Score must hold the classes' probabilities. The winner is not refitted.
    /// </summary>
    /// <inheritdoc cref="Contest.RunOnSample" path="/exception"/>
    public static ContestResult Run(
        TdaMulticlassSample sample, ContestOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        options ??= new();
        return Contest.RunOnData(
            sample.Data,
            options.Contenders == Contender.Defaults ? options with { Contenders = Defaults } : options,
            cancellation);
    }
}
