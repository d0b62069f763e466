namespace Tda.MLNet.Graphs;

/// <summary>
/// Patients' cells in the markers' own units, read as <see cref="MarkerCoding"/> reads them. An exact value has equal
/// ends, and a missing one has two open ends. No end is NaN or infinite, since runtimes differ in what their minima and
/// maxima make of those.
/// </summary>
internal sealed class CellGraph
{
    /// <summary>Stands for an infinite end. Every value is at most half of it.</summary>
    public const double Open = 1e300;

    private readonly MarkerCoding[] _codings;

    private CellGraph(MarkerCoding[] codings, Tensor lower, Tensor upper)
    {
        _codings = codings;
        Lower = lower;
        Upper = upper;
    }

    public Tensor Lower { get; }

    public Tensor Upper { get; }

    public Tensor IsOpenBelow => Lower.IsEqualTo(-Open);

    public Tensor IsOpenAbove => Upper.IsEqualTo(Open);

    public Tensor IsMeasured => !(IsOpenBelow & IsOpenAbove);

    /// <summary>As <see cref="MarkerCoding.IsImplausible"/>, of cells that came from <see cref="From"/>.</summary>
    public Tensor IsImplausible { get; private init; } = Tensor.Along(Axis.Marker, [false]);

    /// <param name="model">The model, for its markers.</param>
    /// <param name="value">The value or one end of its interval, or NaN if the marker was not measured.</param>
    /// <param name="otherEnd">
    /// The interval's other end, which may be infinite, or NaN for an exact value. Null if all are exact.
    /// </param>
    public static CellGraph From(ModelState model, Tensor value, Tensor? otherEnd)
    {
        var codings = Array.ConvertAll(model.Classes.Margins, margin => margin.Coding);
        Tensor Each(Func<MarkerCoding, double> part) => Tensor.Along(Axis.Marker, codings.Select(part));
        var isGiven = !(value.IsNaN() | Tensor.Along(Axis.Marker, codings.Select(coding => coding.IsIgnored)));
        var end = otherEnd?.IsNaN().Then(value, otherEnd) ?? value;
        var isExact = value.IsEqualTo(end);
        var isVoid = IsVoid(value, Array.ConvertAll(codings, coding => coding.Codes));
        Tensor isUnknown = FindUnknownCategories(codings, value, isExact);
        var isMissing = !isGiven | isUnknown | (isExact & (isVoid | (value < Each(coding => coding.IsNegativeMissing ? 0 : double.MinValue))));
        var finite = value.Clamp(-Open / 2, Open / 2);
        return new(
            codings,
            isMissing.Then(-Open, isExact.Then(finite, value.AtMost(end).Clamp(-Open, Open / 2))),
            isMissing.Then(Open, isExact.Then(finite, value.AtLeast(end).Clamp(-Open / 2, Open))))
        {
            IsImplausible = isGiven & isExact & (!isVoid | (value.Abs() > double.MaxValue))
                & (isUnknown | (value < Each(coding => coding.LeastPlausible)) | (value > Each(coding => coding.MostPlausible))),
        };
    }

    /// <summary>Whether a value is infinite, or is one of its marker's codes to the precision of a float.</summary>
    public static Tensor IsVoid(Tensor value, MissingCodes[] codes) => Enumerable.Range(0, codes.Max(own => own.Numbers.Length))
        .Select(k => Array.ConvertAll(codes, own => k < own.Numbers.Length ? own.Numbers[k] : Open))
        .Select(round => (value - Tensor.Along(Axis.Marker, round)).Abs()
            < Tensor.Along(Axis.Marker, round.Select(code => code == Open ? 0 : (Math.Abs(code) / (1 << 24)) + double.Epsilon)))
        .Aggregate(value.Abs() > double.MaxValue, (any, isCode) => any | isCode);

    /// <summary>
    /// As <see cref="MarkerCoding.Held"/>: a level is held before it becomes its bin, and any other value after.
    /// </summary>
    public CellGraph Held(HoldGraph holds) => Apply(holds, toLevels: true).Coarsened().Apply(holds, toLevels: false);

    /// <summary>With these cells missing.</summary>
    public CellGraph Without(Tensor? isRemoved) =>
        isRemoved is null ? this : new(_codings, isRemoved.Then(-Open, Lower), isRemoved.Then(Open, Upper));

    /// <summary>A value in a bin becomes the bin, and an interval grows to whole bins.</summary>
    public CellGraph Coarsened()
    {
        var count = _codings.Max(coding => coding.Bins.Length);
        if (count == 0)
        {
            return this;
        }

        // A marker with fewer bins gets empty ones. A value on the border of two bins is in the first.
        Tensor Bins(Func<Observation[], int, double> end, double empty) => Tensor.Constant(
            from coding in _codings
            from k in Enumerable.Range(0, count)
            select k < coding.Bins.Length ? Math.Clamp(end(coding.Bins, k), -Open, Open) : empty,
            (Axis.Marker, _codings.Length),
            (Axis.Other, count));
        var starts = Bins((bins, k) => bins[k].Lower, Open);
        var stops = Bins((bins, k) => bins[k].Upper, -Open);
        var firsts = Bins(
            (bins, k) => k > 0 && bins[k - 1].Upper == bins[k].Lower ? Math.BitIncrement(bins[k].Lower) : bins[k].Lower, Open);

        var holdsValue = Lower.IsEqualTo(Upper) & (Lower >= firsts) & (Lower <= stops);
        Tensor Holds(Tensor end) => holdsValue | ((end > starts) & (end < stops));
        return new(
            _codings, Holds(Lower).Then(starts, Lower).Least(Axis.Other), Holds(Upper).Then(stops, Upper).Most(Axis.Other));
    }

    /// <summary>As <see cref="MarkerCoding.IsOutsideTrainingRange"/>.</summary>
    public Tensor IsOutsideTrainingRange()
    {
        var hasLevels = Tensor.Along(Axis.Marker, _codings.Select(coding => coding.Levels.Length > 0));
        var coarse = Coarsened();
        return (IsImplausible & !Tensor.Along(Axis.Marker, _codings.Select(coding => coding.IsNominal)))
            | (hasLevels.Then(Lower, coarse.Lower) > Each(coding => coding.Maximum))
            | (hasLevels.Then(Upper, coarse.Upper) < Each(coding => coding.Minimum));
    }

    // As MarkerCoding.IsUnknownCategory. A marker with fewer levels repeats its last.
    private static Tensor FindUnknownCategories(MarkerCoding[] codings, Tensor value, Tensor isExact)
    {
        int count = codings.Max(coding => coding.IsNominal ? coding.Levels.Length : 1);
        Tensor levels = Tensor.Constant(
            from coding in codings
            from k in Enumerable.Range(0, count)
            select coding.IsNominal ? coding.Levels[Math.Min(k, coding.Levels.Length - 1)] : 0,
            (Axis.Marker, codings.Length),
            (Axis.Other, count));
        Tensor isKnown = isExact & (value.IsEqualTo(levels).Indicator().Most(Axis.Other) > 0);
        return Tensor.Along(Axis.Marker, codings.Select(coding => coding.IsNominal)) & !isKnown;
    }

    // Hold.Apply, for the markers with levels or for the others.
    private CellGraph Apply(HoldGraph holds, bool toLevels)
    {
        bool[] applies =
        [
            .. _codings.Select((coding, j) => holds.Holds[j] != Hold.None && coding.Levels.Length > 0 == toLevels),
        ];
        if (!applies.Contains(true))
        {
            return this;
        }

        var lower = Lower.Clamp(holds.Lowest, holds.Highest);
        var upper = Upper.Clamp(holds.Lowest, holds.Highest);
        var stays = !Tensor.Along(
            Axis.Marker, applies) | (IsOpenBelow & (Upper > holds.OpenBelow)) | (IsOpenAbove & (Lower < holds.OpenAbove));
        return new(
            _codings, stays.Then(Lower, IsOpenBelow.Then(upper, lower)), stays.Then(Upper, IsOpenAbove.Then(lower, upper)));
    }

    private Tensor Each(Func<MarkerCoding, double> value) => Tensor.Along(Axis.Marker, _codings.Select(value));
}
