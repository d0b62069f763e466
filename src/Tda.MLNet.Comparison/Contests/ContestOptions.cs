namespace Tda.MLNet.Comparison;

/// <summary>
/// Who takes part in a <see cref="Contest"/>, and how they are judged. The column names apply to an IDataView.
/// </summary>
public sealed record ContestOptions : ResamplingOptions
{
    /// <summary>The methods to rank. The default is auto, lr, fastforest and lightgbm.</summary>
    public IReadOnlyList<Contender> Contenders { get; init; } = Contender.Defaults;

    /// <summary>The partial AUC is the area at this specificity and above.</summary>
    public double PartialAucSpecificity { get; init; } = 0.9;

    /// <summary>The Boolean column that is true for a case.</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>The vector of markers that the built-in contenders read.</summary>
    public string FeatureColumnName { get; init; } = "Features";

    /// <summary>The column that says how many patients a row stands for, or null.</summary>
    public string? ExampleWeightColumnName { get; init; }

    /// <summary>A column of text, numbers or keys to take <see cref="ResamplingOptions.Groups"/> from, or null.</summary>
    public string? GroupColumnName { get; init; }

    internal override void Check()
    {
        base.Check();
        Contender.CheckField(Contenders);
        Require.Share(PartialAucSpecificity);
        if (Groups is not null && GroupColumnName is not null)
        {
            throw new TdaDataException($"Both {nameof(Groups)} and {nameof(GroupColumnName)} are set. Set one of them.");
        }
    }
}
