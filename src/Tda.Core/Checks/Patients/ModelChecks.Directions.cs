using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>How one marker moves the score. Values are in the marker's own unit.</summary>
public sealed class MarkerDirection
{
    internal MarkerDirection(string marker, TdaDirection direction)
    {
        Marker = marker;
        Direction = direction;
    }

    /// <summary>The marker's name.</summary>
    public string Marker { get; }

    /// <summary>Never Auto.</summary>
    public TdaDirection Direction { get; }

    /// <summary>Whether the user stated the direction. Otherwise the patients showed it.</summary>
    public bool IsStated { get; internal init; }

    /// <summary>Any lower value scores as this one does. Null if there is no such hold.</summary>
    public double? HeldBelow { get; internal init; }

    /// <summary>Any higher value scores as this one does. Null if there is no such hold.</summary>
    public double? HeldAbove { get; internal init; }

    /// <summary>
    /// Below this, the score of a model without holds turns round with no known support in the patients. Null if it does not.
    /// </summary>
    public double? TurnsBelow { get; internal init; }

    /// <summary>The same above.</summary>
    public double? TurnsAbove { get; internal init; }

    /// <summary>
    /// Whether it acts against its own direction once the other markers are known, as a marker that corrects another does.
    /// </summary>
    public bool IsOpposed { get; internal init; }

    internal bool IsMiddleDiseased { get; init; }

    internal bool IsYesOrNo { get; init; }

    /// <summary>A nominal marker's categories, in ascending order of their evidence for disease. Empty if they hardly differ, and null for any other marker.</summary>
    internal string[]? Categories { get; init; }

    /// <summary>
    /// Whether its holds move with a patient's covariates, so that they stand at these values in the average patient only.
    /// </summary>
    internal bool HoldsMove { get; init; }

    /// <summary>The training range. A hold beyond it is not worth a sentence.</summary>
    internal (double Minimum, double Maximum) Seen { get; init; }

    /// <summary>All of it in plain sentences.</summary>
    public override string ToString()
    {
        if (Categories is not null)
        {
            return Categories is [] ? $"By itself, no category of {Marker} is evidence for disease." : $"The categories of {Marker}, from the least to the most evidence for disease: {MarkerNames.List(Categories)}.";
        }

        var meaning = Direction switch
        {
            TdaDirection.Rising => "Higher values",
            TdaDirection.Falling => "Lower values",
            _ => IsMiddleDiseased ? "Middling values" : "Both low and high values",
        };
        var held = Range(HeldBelow > Seen.Minimum ? HeldBelow : null, HeldAbove < Seen.Maximum ? HeldAbove : null, "or");
        var turns = Range(TurnsBelow, TurnsAbove, "and");
        var opening = IsYesOrNo && Direction != TdaDirection.TwoSided
            ? $"Having {Marker} (1 or yes) speaks {(Direction == TdaDirection.Rising ? "for" : "against")} disease"
            : $"{meaning} of {Marker} speak for disease";
        return $"{opening}{(IsStated ? ", as stated" : "")}."
            + (held is null || IsYesOrNo ? ""
                : HoldsMove ? " Its evidence stops growing at a value that depends on the patient's covariates."
                : $" Going {held} changes the score no further.")
            + (turns is null ? "" : $" The score turns round {turns}, which the patients are not known to show.")
            + (IsOpposed ? " Given the other markers it acts the opposite way, because it corrects those that move with it." : "");
    }

    private static string? Range(double? below, double? above, string joint) => (below, above) switch
    {
        (null, null) => null,
        (_, null) => $"below {Rounded(below.Value)}",
        (null, _) => $"above {Rounded(above.Value)}",
        _ => $"below {Rounded(below.Value)} {joint} above {Rounded(above.Value)}",
    };

    // Three figures, and no exponent for the values that a lab reports.
    private static string Rounded(double value) =>
        Math.Abs(value) is > 1e-9 and < 1e12
            ? Invariant(
                $"{double.Parse(Invariant($"{value:G3}"), System.Globalization.CultureInfo.InvariantCulture):0.############}")
            : Invariant($"{value:G3}");
}

// The directions of a fitted model's markers.
public static partial class ModelChecks
{
    // Log odds, between a standard deviation below the classes' midpoint and one above it.
    private const double LeastOpposition = 0.2;

    private const int MaxScoredMarkerCount = 50;

    /// <summary>One for each marker that the model uses, in the model's order.</summary>
    public static IReadOnlyList<MarkerDirection> Directions(this TdaModel model)
    {
        var typical = Array.ConvertAll(model.MarkerModels, marker => marker.IsIgnored ? double.NaN : FromMidpoint(marker, 0));

        // Scoring costs the square of the markers. So among many, only those whose linear effect is contrary are scored.
        double[]? weights = typical.Length > MaxScoredMarkerCount ? model.State.CreateMissingEvidence().Weights : null;
        return [.. model.Classes.Used.Select(j => Describe(model, j, typical, weights?[j]))];
    }

    private static MarkerDirection Describe(TdaModel model, int j, double[] typical, double? linearEffect)
    {
        var marker = model.MarkerModels[j];
        ScoreCalibration calibration = model.State.Classes.Calibration;
        if (marker.Coding.IsNominal)
        {
            TdaMarkerOptions options = model.Settings.GetMarkerOptions(marker.Name);
            TdaModel alone = model.SelectMarkers([marker.Name]);
            (double Score, string Name)[] ranked = [.. marker.Coding.Levels.Select(level => (alone.Score([level]), options.FormatValue(level))).Order()];
            return new(marker.Name, TdaDirection.TwoSided)
            {
                Categories = ranked[^1].Score - ranked[0].Score < LeastOpposition / 2 ? [] : Array.ConvertAll(ranked, each => each.Name),
            };
        }

        // A point mass is never clamped.
        var hold = marker.Coding.IsPointMass is [] ? marker.Coding.Hold : Hold.None;
        var found = model.Training.Directions?[j] ?? TdaDirection.Auto;
        var evidence = new MarkerEvidence(marker, model.Classes.Tails, found);
        var direction = found != TdaDirection.Auto ? found : evidence.Sign > 0 ? TdaDirection.Rising : TdaDirection.Falling;
        var turns = hold != Hold.None || calibration.Fractions is not [] || model.State.Classes.Clusters.Length > 2 || found == TdaDirection.TwoSided ? []
            : Array.FindAll(
                evidence.Turns, turn => evidence.Reversal(turn, marker.Coding.OpenEnd(turn.Side)) > MarkerEvidence.Material);
        var effect = 4 * evidence.Sign * linearEffect > -LeastOpposition
            ? 0
            : model.CalibrationSlope * (ScoreWith(FromMidpoint(marker, 1)) - ScoreWith(FromMidpoint(marker, -1)));
        return new(marker.Name, direction)
        {
            IsStated = model.Settings.Markers.Any(stated =>
                stated.Name == marker.Name && stated.Direction != TdaDirection.Auto),
            HeldBelow = double.IsFinite(hold.Lowest) && !(hold.Lowest < marker.Coding.OpenEnd(-1)) ? hold.Lowest : null,
            HeldAbove = double.IsFinite(hold.Highest) && !(hold.Highest > marker.Coding.OpenEnd(1)) ? hold.Highest : null,
            TurnsBelow = Array.Find(turns, turn => turn.Side < 0)?.Value,
            TurnsAbove = Array.Find(turns, turn => turn.Side > 0)?.Value,
            IsOpposed = direction != TdaDirection.TwoSided && evidence.Sign * effect < -LeastOpposition,
            IsYesOrNo = marker.Coding.Levels is [0, 1],
            HoldsMove = marker.Effects.Length > 0 && marker.Coding.Levels.Length == 0,
            Seen = (marker.Coding.Minimum, marker.Coding.Maximum),
            IsMiddleDiseased = evidence.Turns.Length > 0 && evidence.Turns.All(turn => turn.Side * evidence.Sign > 0),
        };

        double ScoreWith(double value)
        {
            var values = (double[])typical.Clone();
            values[j] = value;
            return model.Score(values);
        }
    }

    // A marker with levels takes its lowest and highest, since both steps could fall in one level.
    private static double FromMidpoint(MarkerModel marker, int deviations) =>
        marker.Coding.Levels is [var lowest, .., var highest] && deviations != 0
        ? (deviations < 0 ? lowest : highest)
        : marker.In(isCase: false).Value((marker.Shift / 2) + deviations);
}
