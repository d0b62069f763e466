using System.Globalization;
using static System.FormattableString;

namespace Tda.Core.Checks;

/// <summary>Decides how one marker's new values differ from the study's, and says it in words.</summary>
internal sealed class MarkerVerdict
{
    /// <summary>Two assays of one marker seldom differ by this factor, and two units mostly do.</summary>
    public const double UnitRatio = 3;

    private readonly NewValues _cells;
    private readonly WeightedValues _values;
    private readonly MarkerSummary _study;
    private readonly ClassSummary[] _classes;
    private readonly bool? _isCase;
    private readonly bool _hasSides;

    /// <param name="cells">The new cells.</param>
    /// <param name="isCase">The class that they are all of. Null for any mix.</param>
    /// <param name="patientsPerRow">Less than 1 where patients gave several rows.</param>
    /// <param name="hasSides">Whether the study's classes are controls and cases.</param>
    public MarkerVerdict(NewValues cells, bool? isCase, double patientsPerRow, bool hasSides)
    {
        _hasSides = hasSides;
        _cells = cells;
        _values = cells.Values(patientsPerRow);
        _study = cells.Study;
        _isCase = isCase;
        _classes = isCase is null
            ? Array.FindAll(_study.Classes, of => of.Size > 0 || hasSides)
            : [_study.Classes[isCase.Value ? 1 : 0]];
    }

    public double? Median => _values.Count > 0 ? _values.Quantile(0.5) : null;

    /// <summary>1 if the median is several times too high, −1 if it is several times too low, and otherwise 0.</summary>
    private int FarSide => MedianRatio() switch { >= UnitRatio => 1, <= 1 / UnitRatio => -1, _ => 0 };

    private string Subject => $"Marker '{_study.Marker}'";

    private string Rows => _isCase is null ? "rows" : _isCase.Value ? "cases" : "controls";

    /// <param name="level">The p-value below which an excess at one cut counts.</param>
    /// <param name="classes">The verdicts on each class, if they are known. Another unit moves both.</param>
    public (DriftKind Kind, string? Message) Decide(double level, IEnumerable<MarkerVerdict> classes)
    {
        var excesses = ShareTest.Find(_values, _study, _classes, level);
        var excess = excesses.Find(IsAtLimit) ?? excesses.FirstOrDefault();
        var zeroShare = (double)_cells.Zeros / _cells.Measured;
        if (excess is { IsLow: true, Cut: >= 0 } && zeroShare > (excess.Share - excess.StudyShare) / 2
            && (_study.ExcludesZero || zeroShare > excess.StudyShare))
        {
            return (DriftKind.StrayZeros, Zeros());
        }

        if (excess is not null && FarSide != 0 && classes.All(of => of.Median is null || of.FarSide == FarSide))
        {
            return (DriftKind.Unit, OtherScale());
        }

        if (_cells.UnderFloor > 0)
        {
            return (DriftKind.Unit, UnderFloor());
        }

        if (excess is not null)
        {
            return Shifted(excess);
        }

        return _cells.Zeros > 0 && _study.ExcludesZero ? (DriftKind.StrayZeros, Zeros()) : (DriftKind.None, null);
    }

    // Four digits, and no exponent within the range of lab results.
    private static string Number(double? value) =>
        value is { } number && Math.Abs(number) is > 1e-12 and < 1e15
            ? decimal.Parse(Invariant($"{number:G4}"), NumberStyles.Float, CultureInfo.InvariantCulture)
                .ToString("0.################", CultureInfo.InvariantCulture)
            : Invariant($"{value:G4}");

    private static string Percent(double share) => Invariant($"{100 * share:F0}%");

    // The new median over the nearer of the classes'. It is 1 between them, and where a median is not positive.
    private double MedianRatio()
    {
        var medians = Array.ConvertAll(_classes, of => of.Median ?? 0);
        return Median is > 0 and var median && medians.Min() > 0
            ? median / Math.Clamp(median, medians.Min(), medians.Max())
            : 1;
    }

    private string Medians() =>
        _isCase is not null ? $"Its median in the {Rows} is {Number(Median)}, against {Number(_classes[0].Median)} in the study's."
        : _hasSides ? $"Its median is {Number(Median)}, against {Number(_classes[0].Median)} in the study's controls and "
            + $"{Number(_classes[1].Median)} in its cases."
        : $"Its median is {Number(Median)}, against {Number(_classes.Min(of => of.Median))} to "
            + $"{Number(_classes.Max(of => of.Median))} in the study's diagnoses.";

    private string OtherScale() =>
        $"{Subject} is not on the model's scale: its values are far too {(FarSide > 0 ? "high" : "low")}. {Medians()} "
        + "Check its unit and its assay before trusting any score.";

    private string UnderFloor()
    {
        return $"{Subject} may not be on the model's scale: {OfRows(_cells.UnderFloor)} give a number below the study's "
            + $"detection limit, {Number(_study.Floor)}. "
            + "The study had none, and they score as very low. Check the unit.";
    }

    private string Zeros()
    {
        var against = _study.ExcludesZero ? "and never was" : "far more often than";
        return $"{Subject} is 0 in {OfRows(_cells.Zeros)}, {against} in the study. "
            + $"A zero scores as a very low value. {EntryChecks.CauseOfZeros}";
    }

    private string OfRows(long count) => Invariant($"{count} of {_cells.Measured} {Rows}");

    // The cut for an upper limit lies one float below it.
    private bool IsAtLimit(Excess excess) =>
        !excess.OfDetected && (excess.IsLow ? _study.LowerLimit : _study.UpperLimit) is { } limit
            && Math.Abs(excess.Cut - limit) <= 1e-6 * Math.Abs(limit);

    private (DriftKind, string) Shifted(Excess excess)
    {
        var isAtLimit = IsAtLimit(excess);
        var side = isAtLimit ? $"are at its {(excess.IsLow ? "lower" : "upper")} limit,"
            : excess.IsLow ? "are at or below"
            : "are above";
        var which = (excess.OfDetected ? "detected values" : "values") + (_isCase is null ? "" : $" in the {Rows}");
        var reference = _isCase is null
            ? $"at most {Percent(excess.StudyShare)} in {(_hasSides ? "either" : "any")} class of the study"
            : $"{Percent(excess.StudyShare)} in the study's";
        var headline = isAtLimit ? "is at a limit far more often than" : excess.IsLow ? "runs lower than" : "runs higher than";
        return (
            isAtLimit ? DriftKind.AtLimit : excess.IsLow ? DriftKind.Lower : DriftKind.Higher,
            $"{Subject} {headline} in the study: {Percent(excess.Share)} of its {which} {side} {Number(excess.Cut)}, against {reference}. {Medians()} "
                + "Check the unit and the assay, and that the model suits these patients.");
    }
}
