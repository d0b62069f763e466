namespace Tda.MLNet;

/// <summary>What a calculator says besides its model.</summary>
public sealed record CalculatorOptions
{
    /// <summary>The page's heading, which should name the disease and the patients whom the model is for.</summary>
    public string Title { get; init; } = "Biomarker calculator";

    /// <summary>
    /// The cases' disease, as in "liver cancer". Null takes the label's values that the model kept, or says "the disease".
    /// </summary>
    public string? Disease { get; init; }

    /// <summary>
    /// Who the controls were, as in "patients with cirrhosis". Null takes the label's values that the model kept.
    /// </summary>
    public string? Controls { get; init; }

    /// <summary>
    /// Markers' and covariates' units by name, such as "ng/mL", in place of any that the model keeps. They are labels, and
    /// convert nothing.
    /// </summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();
}
