using System.Runtime.CompilerServices;

namespace Tda.Core.Distributions;

/// <summary>
/// One marker in one class. A value y has the latent score z = Φ⁻¹(F(h)), with h = (H(y) − Location) / Spread.
/// Classes that share a transformation hold the same H. Covariates x take a shift xᵀβ from H, the same in every class.
/// </summary>
internal sealed record Margin(
    MarkerCoding Coding, TdaLink Link, Transformation Transformation, double Location = 0, double Spread = 1)
{
    /// <summary>A latent interval narrower than this has no probability left, and is taken as a point.</summary>
    public const double NarrowestInterval = 1e-10;

    /// <summary>β, for each column of the design. Empty without covariates.</summary>
    public double[] Effects { get; init; } = [];

    /// <summary>Null unless the marker has point masses. Location and Spread are then those of the normal that stands for it in the copula.</summary>
    public PointMasses? Masses { get; init; }

    /// <summary>xᵀβ. It is 0 for an empty design, which stands for the study's average patient.</summary>
    public double ShiftAt(ReadOnlySpan<double> design) => design.IsEmpty ? 0 : VectorKernels.Dot(Effects, design);

    /// <summary>
    /// The density of patients with this design. The hold does not move with it: see <see cref="MovingHold"/>.
    /// </summary>
    public Margin At(ReadOnlySpan<double> design) => this with
    {
        Location = Location + ShiftAt(design),
        Effects = [],
        Masses = Masses is null ? null : Masses with { Location = Masses.Location + ShiftAt(design) },
    };

    /// <summary>H − shift of a located cell.</summary>
    public Observation Transform(Observation positions, double shift)
    {
        double lower = double.IsFinite(positions.Lower) ? SharedAt(positions.Lower) - shift : positions.Lower;
        double upper = positions.IsExact ? lower : double.IsFinite(positions.Upper) ? SharedAt(positions.Upper) - shift : positions.Upper;
        return new(lower, upper - lower <= NarrowestInterval * Spread && !Coding.HasThresholds ? lower : upper);
    }

    /// <summary>H at a <see cref="MarkerCoding.Position"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SharedAt(double position) =>
        Coding.Scale is null ? Transformation.Coefficients[(int)position] : Transformation.Value(position);

    /// <summary>h, on the link's scale, at a position. Infinite ends stay infinite.</summary>
    public double TransformedAt(double position, double shift = 0) =>
        double.IsInfinity(position) ? position : (SharedAt(position) - shift - Location) / Spread;

    /// <summary>h(y). For a marker with levels, y is an end of a bin.</summary>
    public double Transformed(double value) => Masses is not null ? Normal.Quantile(Masses.GetCdf(this, value))
        : TransformedAt(double.IsInfinity(value) ? value : Coding.Position(value));

    /// <summary>z at a position.</summary>
    public double LatentAt(double position, double shift = 0) => ToLatent(TransformedAt(position, shift));

    /// <summary>z of a value.</summary>
    public double Latent(double value) => ToLatent(Transformed(value));

    /// <summary>
    /// A located cell as latent scores. Both ends are equal for an exact value and infinite for a missing one.
    /// An interval stays one, however flat h is over it.
    /// </summary>
    public (double Lower, double Upper) Interval(Observation positions, double shift = 0)
    {
        if (positions.IsMissing)
        {
            return (double.NegativeInfinity, double.PositiveInfinity);
        }

        var lower = LatentAt(positions.Lower, shift);
        return (lower, positions.IsExact ? lower : Math.Max(LatentAt(positions.Upper, shift), Math.BitIncrement(lower)));
    }

    /// <summary>log(dz / d position), given z there.</summary>
    public double LogSlopeAt(double position, double z, double shift = 0) =>
        Math.Log(Transformation.Slope(position) / Spread)
            + (Link == TdaLink.Probit ? 0 : Link.LogSlope(TransformedAt(position, shift), z));

    /// <summary>
    /// The value whose latent score is z, or the level whose interval holds z. Detection limits are not applied.
    /// </summary>
    public double Value(double z)
    {
        if (Masses is not null)
        {
            return Masses.GetQuantile(this, Normal.Cdf(z));
        }

        var h = Link.FromNormal(z);
        if (Coding.Levels.Length == 0)
        {
            return Coding.Scale?.Value(Transformation.Position(Location + (Spread * h))) ?? double.NaN;
        }

        var level = 0;
        while (h > Transformed(Coding.Bins[level].Upper))
        {
            level++;
        }

        return Coding.Levels[level];
    }

    private double ToLatent(double h) => Link == TdaLink.Probit || double.IsInfinity(h) ? h : Link.ToNormal(h);
}
