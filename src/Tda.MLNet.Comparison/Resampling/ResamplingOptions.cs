namespace Tda.MLNet.Comparison;

/// <summary>How a study is split, for a contest or a panel comparison. Equal options give both the same splits.</summary>
public abstract record ResamplingOptions : RunOptions
{
    private protected ResamplingOptions()
    {
    }

    /// <summary>The splits. The default is 5-fold cross-validation, repeated 5 times.</summary>
    public Resampling Resampling { get; init; } = Resampling.KFold();

    /// <summary>
    /// Each row's group, such as its site. Neither a group nor one of the sample's patients is ever on both sides of a
    /// split.
    /// </summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>
    /// Whether a marker whose detection limits differ between rows is censored at one common limit. On by default.
    /// </summary>
    public bool UseCommonLimits { get; init; } = true;

    internal CommonLimits Censor(Dataset sample) => UseCommonLimits ? CommonLimits.Impose(sample) : CommonLimits.None(sample);

    internal override void Check()
    {
        base.Check();
        ArgumentNullException.ThrowIfNull(Resampling);
    }
}
