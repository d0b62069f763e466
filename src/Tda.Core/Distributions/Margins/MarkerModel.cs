namespace Tda.Core.Distributions;

/// <summary>One marker's margins in the controls and the cases, with the parameters that tie them together.</summary>
internal sealed class MarkerModel
{
    private readonly Margin _controls;
    private readonly Margin _cases;

    private MarkerModel(TdaMargins margins, Margin controls, Margin cases)
    {
        Margins = margins;
        _controls = controls;
        _cases = cases;
    }

    public MarkerCoding Coding => _controls.Coding;

    public string Name => Coding.Name;

    public bool IsIgnored => Coding.IsIgnored;

    public TdaLink Link => _controls.Link;

    /// <summary>This marker's own form, which can be simpler than the model's: a yes/no marker has a location only.</summary>
    public TdaMargins Margins { get; }

    /// <summary>h_0.</summary>
    public Transformation Control => _controls.Transformation;

    /// <summary>h_1, with δ and s worked into its coefficients.</summary>
    public Transformation Case => Margins == TdaMargins.PerClass
        ? _cases.Transformation
        : new(Array.ConvertAll(Control.Coefficients, theta => (theta - Location) / SpreadRatio));

    /// <summary>δ in h_1 = (h_0 − δ) / s. It is 0 for a transformation per class.</summary>
    public double Location => _cases.Location;

    /// <summary>s, the cases' standard deviation over the controls'. It is 1 for a transformation per class.</summary>
    public double SpreadRatio => _cases.Spread;

    /// <summary>β, for each column of the design. Empty without covariates, and for an ignored marker.</summary>
    public double[] Effects => _controls.Effects;

    /// <summary>
    /// Roughly where the cases' median lies on the controls' latent scale, whatever the form.
    /// Its sign is the marker's direction.
    /// </summary>
    public double Shift => Margins != TdaMargins.PerClass ? Link.ToNormal(Location + (SpreadRatio * Link.FromNormal(0)))
        : Coding.Levels.Length == 0 ? _controls.Latent(_cases.Value(0))
        : Control.Coefficients.Average() - Case.Coefficients.Average();

    /// <summary>With a shared transformation. Without a spread ratio it is the location model.</summary>
    public static MarkerModel Shared(
        MarkerCoding coding, TdaLink link, Transformation shared, double location, double? spreadRatio) =>
        new(
        spreadRatio is null ? TdaMargins.Location : TdaMargins.LocationScale,
        new(coding, link, shared),
        new(coding, link, shared, location, spreadRatio ?? 1));

    public static MarkerModel PerClass(MarkerCoding coding, TdaLink link, Transformation control, Transformation @case) =>
        new(TdaMargins.PerClass, new(coding, link, control), new(coding, link, @case));

    /// <summary>A marker that always counts as missing: the same in both classes, and uncorrelated with the rest.</summary>
    public static MarkerModel Ignored(string name, TdaLink link) =>
        Shared(MarkerCoding.Ignored(name), link, new([0.0]), 0, null);

    public Margin In(bool isCase) => isCase ? _cases : _controls;

    public MarkerModel WithEffects(double[] effects) =>
        effects.Length == 0 ? this : new(Margins, _controls with { Effects = effects }, _cases with { Effects = effects });

    public MarkerModel WithMasses(PointMasses? controls, PointMasses? cases) =>
        controls is null ? this : new(Margins, _controls with { Masses = controls }, _cases with { Masses = cases });

    public MarkerModel WithHold(Hold hold)
    {
        var coding = Coding with { Hold = hold };
        return new(Margins, _controls with { Coding = coding }, _cases with { Coding = coding });
    }
}
