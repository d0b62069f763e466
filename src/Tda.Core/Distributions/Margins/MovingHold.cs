namespace Tda.Core.Distributions;

/// <summary>
/// A hold that moves with the patient's covariates. A score turns at some distance from the centre of patients alike,
/// so the hold keeps its place on the transformed scale, less their shift. A marker with levels keeps its hold at the
/// same level for everyone.
/// </summary>
internal sealed class MovingHold
{
    /// <summary>Beyond these positions a hold is outside the score's reach, and a value could overflow.</summary>
    public const double LeastPosition = -2, MostPosition = 3;

    private readonly Margin _controls;

    public MovingHold(Margin controls)
    {
        _controls = controls;
        var hold = controls.Coding.Hold;
        Transformed = hold == Hold.None || controls.Coding.Levels.Length > 0
            ? null
            : new(Shared(hold.Lowest), Shared(hold.Highest), Shared(hold.OpenBelow), Shared(hold.OpenAbove));
    }

    /// <summary>The hold on H(y) − shift. Null if the marker has none that moves.</summary>
    public Hold? Transformed { get; }

    /// <summary>In the marker's own unit, for patients with this shift.</summary>
    public Hold At(double shift) => Transformed is { } hold
        ? new(
            Value(hold.Lowest + shift),
            Value(hold.Highest + shift),
            Value(hold.OpenBelow + shift),
            Value(hold.OpenAbove + shift))
        : _controls.Coding.Hold;

    /// <summary>
    /// As <see cref="MarkerCoding.Held"/> under the hold <see cref="At"/> this shift.
    /// Only an end that is held costs an inversion.
    /// </summary>
    public Observation Held(Observation cell, double shift)
    {
        if (Transformed is null || cell.IsMissing)
        {
            return _controls.Coding.Held(cell);
        }

        var coarse = _controls.Coding.Coarsen(cell);
        var lower = Shared(coarse.Lower) - shift;
        var upper = coarse.IsExact ? lower : Shared(coarse.Upper) - shift;
        var held = Transformed.Apply(new(lower, upper));
        if (coarse.IsMissing || (held.Lower == lower && held.Upper == upper))
        {
            return coarse;
        }

        double Back(double end) => end == lower ? coarse.Lower : end == upper ? coarse.Upper : Value(end + shift);
        return held.IsExact ? Observation.Exact(Back(held.Lower)) : new(Back(held.Lower), Back(held.Upper));
    }

    private double Shared(double value) =>
        double.IsInfinity(value) ? value : _controls.SharedAt(_controls.Coding.Position(value));

    private double Value(double shared) => double.IsInfinity(shared)
        ? shared
        : _controls.Coding.Scale!.Value(Math.Clamp(_controls.Transformation.Position(shared), LeastPosition, MostPosition));
}
