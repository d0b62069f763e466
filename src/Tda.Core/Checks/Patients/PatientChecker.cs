using static System.FormattableString;

namespace Tda.Core.Checks;

/// <summary>
/// Checks patient after patient against one model. It serves one thread, and allocates nothing for a patient who passes.
/// </summary>
internal sealed class PatientChecker
{
    private static readonly PatientCheck Passed = new(null, []);

    private readonly ModelState _model;
    private readonly Oddness _oddness;
    private readonly double _threshold;
    private readonly TurningMarker[] _turning;
    private readonly RareEnd[] _rareEnds;

    public PatientChecker(ModelState model)
    {
        _model = model;
        _oddness = new(model.Classes.Distributions, model.Training.CorrelationGain);
        _threshold = ThresholdOf(model);
        _turning = [.. model.Classes.Used.Select(Turning).OfType<TurningMarker>()];
        _rareEnds = [.. model.Classes.Used.SelectMany(RareEndsOf)];
    }

    /// <summary>A patient whose <see cref="Oddness"/> is above this is odd.</summary>
    public static double ThresholdOf(ModelState model) => model.Training.OddThreshold.Value ?? OddThreshold.Assumed(model.Classes);

    /// <summary>
    /// The hold that would stop a marker's score from turning round. None if it is held already, is two-sided, or never turns,
    /// and with several diagnoses or subtypes, whose fit holds every turn that matters.
    /// </summary>
    public static Hold MissingHold(ModelState model, int index)
    {
        var direction = model.Training.Directions?[index] ?? TdaDirection.Auto;
        if (model.Classes.Margins[index] is { Masses: not null } || model.Classes.Margins[index].Coding.Hold != Hold.None
            || direction == TdaDirection.TwoSided
            || model.Classes is not { Count: 2, Clusters.Length: 2 } || model.Settings.Contrast is not null)
        {
            return Hold.None;
        }

        var evidence = new MarkerEvidence(model.Classes.Pair.Markers[index], model.Classes.Tails, direction);
        return evidence.HoldAt(evidence.Turns);
    }

    /// <summary>
    /// Against patients with the same covariates, if the model has any. One that it cannot take as it is gives a warning too.
    /// </summary>
    public PatientCheck Check(ReadOnlySpan<Observation> cells, PatientCovariates? covariates)
    {
        if (covariates is null)
        {
            return Check(cells);
        }

        var check = new PatientChecker(_model.For(covariates)).Check(cells);
        return check with { Warnings = [.. check.Warnings, .. covariates.Doubts()] };
    }

    public PatientCheck Check(ReadOnlySpan<Observation> cells)
    {
        List<TdaWarning>? warnings = null;
        var (size, worst) = _oddness.Of(cells);
        var odd = size > _threshold ? Name(worst) : null;
        if (odd is not null)
        {
            (warnings = []).Add(Odd(worst, cells[worst]));
        }

        foreach (var marker in _turning)
        {
            var cell = cells.Slice(marker.Index, 1);
            var excess = marker.Plain.LogRatio(cell) - marker.Held.LogRatio(cell);
            if (Math.Abs(excess) > MarkerEvidence.Material)
            {
                (warnings ??= []).Add(Turned(marker, cell[0], excess));
            }
        }

        foreach (var end in _rareEnds)
        {
            var cell = cells[end.Index];
            if (end.Side < 0 ? cell.Upper < end.Value : cell.Lower > end.Value)
            {
                (warnings ??= []).Add(Rare(end, cell));
            }
        }

        return warnings is null ? Passed : new(odd, warnings);
    }

    public static string Written(Observation cell) => cell.IsExact ? Invariant($"{cell.Value:G7}")
        : new Observation(Shortened(cell.Lower), Shortened(cell.Upper)).ToString();

    // A limit that has been through a float has digits that nobody wrote.
    private static double Shortened(double end) => Math.Abs(end) is > 1e-20 and < 1e20 ? (double)(decimal)(float)end : end;

    private string Name(int marker) => _model.Classes.Margins[marker].Coding.Name;

    private TdaWarning Odd(int marker, Observation cell)
    {
        var coding = _model.Classes.Margins[marker].Coding;
        var reading = coding.Read(cell).IsMissing ? "It was taken as not measured." : "It was taken as beyond the limit.";
        return coding.IsImplausible(cell)
            ? new(
                TdaWarningKind.ImplausibleValue,
                coding.Name,
                $"'{coding.Name}' {(coding.IsNominal ? "has a category that the model does not know" : $"is {Written(cell)}, which its assay could hardly give")}. {reading}",
                "Check that value and its unit.")
            : new(
                TdaWarningKind.OddPatient,
                coding.Name,
                $"The patient is unlike {(_model.Names is null ? "both the cases and the controls" : "every diagnosis")}, "
                + $"most of all in '{coding.Name}', at {Written(cell)}.",
                "Check that value and its unit.");
    }

    private TdaWarning Turned(TurningMarker marker, Observation cell, double excess)
    {
        var name = Name(marker.Index);
        var isLow = !double.IsFinite(marker.Hold.Highest)
            || (double.IsFinite(marker.Hold.Lowest) && cell.Lower < marker.Hold.Lowest);
        var point = isLow ? Invariant($"below {marker.Hold.Lowest:G4}") : Invariant($"above {marker.Hold.Highest:G4}");
        return new(TdaWarningKind.UnsupportedTurn, name,
            $"'{name}' is {Written(cell)}, and this model's score turns round {point}. The value reads as {(excess > 0 ? "disease" : "health")} "
            + "by the model's form, which the study's patients are not known to support. Do not act on this score. Fit the default model again, which holds it.");
    }

    private TdaWarning Rare(RareEnd end, Observation cell)
    {
        var name = Name(end.Index);
        var hold = _model.Classes.Margins[end.Index].Coding.Hold;
        var held = end.Side < 0 ? hold.Lowest : hold.Highest;
        return new(TdaWarningKind.UnsupportedTurn, name,
            $"'{name}' is {Written(cell)}, and was scored {(double.IsFinite(held) ? Invariant($"as {held:G3}") : "by the model's form alone")}. "
            + "The study found both ends of this marker to matter, "
            + $"but too few of its patients were this {(end.Side < 0 ? "low" : "high")} to show what such a value means. Weigh this score with care.");
    }

    private IEnumerable<RareEnd> RareEndsOf(int index)
    {
        var controls = _model.Classes.Margins[index] with { Location = 0, Spread = 1 };
        if (_model.Training.Rare?[index].Below is { } below)
        {
            yield return new(index, -1, controls.Value(below));
        }

        if (_model.Training.Rare?[index].Above is { } above)
        {
            yield return new(index, 1, controls.Value(above));
        }
    }

    private TurningMarker? Turning(int index)
    {
        var hold = MissingHold(_model, index);
        return hold == Hold.None ? null : new(index, hold, Alone(Hold.None), Alone(hold));

        ClassDensities Alone(Hold within)
        {
            var marker = _model.Classes.Pair.Markers[index].WithHold(within);
            ClassDistribution In(bool isCase) => new([marker.In(isCase)], GaussianCopula.Single, _model.Classes.Tails);
            return new(In(isCase: false), In(isCase: true));
        }
    }

    private sealed record RareEnd(int Index, int Side, double Value);

    private sealed record TurningMarker(int Index, Hold Hold, ClassDensities Plain, ClassDensities Held);
}
