using OxyPlot;
using OxyPlot.Axes;

namespace Tda.Reporting.Drawing;

/// <summary>A labelled place on an axis.</summary>
internal readonly record struct Tick(double Value, string Label);

/// <summary>
/// An axis: its title, where values lie on it, and sets of ticks from the finest to the coarsest.
/// Charts take values in their own unit.
/// </summary>
internal sealed record Ruler(string Title, double From, double To, IEnumerable<Tick[]> TickSets)
{
    private const double Padding = 0.035;

    // Values further apart than this ratio, and skewed, are drawn on a logarithmic axis.
    private const double LeastLogRatio = 8;

    public Func<double, double> Position { get; init; } = value => value;

    public Func<double, double> ValueAt { get; init; } = position => position;

    public bool IsLogarithmic { get; init; }

    /// <summary>The share of the axis that is added at each end.</summary>
    public double Margin { get; init; } = Padding;

    public bool IsLabelled { get; init; } = true;

    /// <summary>The same axis without its title and numbers, for the inner panels of a grid.</summary>
    public Ruler Bare => this with { Title = "", IsLabelled = false, Labelled = this };

    /// <summary>The axis that a bare one was made from.</summary>
    public Ruler? Labelled { get; private init; }

    public static Ruler Share(string title) => Linear(title, 0, 1);

    public static Ruler Percent(string title, double to = 1) => Linear(title, 0, to, value => Wording.Value(100 * value) + "%");

    public static Ruler Spanning(string title, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        return Linear(title, finite.Min(), finite.Max());
    }

    public static Ruler Linear(string title, double from, double to, Func<double, string>? format = null, double leastStep = 0)
    {
        var reach = to - from > 1e-9 * Math.Abs(to) ? 0 : Math.Max(leastStep, to == 0 ? 1 : Math.Abs(to) / 20);
        (from, to) = (from - reach, to + reach);
        var (unit, margin) = (Math.Pow(10, Math.Floor(Math.Log10((to - from) / 9))), Padding * (to - from));
        Tick[] Every(double step)
        {
            var first = Math.Ceiling((from - margin) / step);
            var values = Enumerable.Range(0, (int)(Math.Floor((to + margin) / step) - first + 1))
                .Select(k => (first + k) * step);
            var decimals = (int)-Math.Floor(Math.Log10(step) + 1e-9);
            return [.. values.Select(value =>
                new Tick(
                    value,
                    format?.Invoke(value)
                        ?? (decimals is > 0 and < 6 ? Wording.Fixed(value, decimals) : Wording.Value(value, 6))))];
        }

        return new(title, from, to, ((double[])[1, 2, 5, 10, 20, 50, 100]).Select(step => step * unit)
            .Where(step => step >= leastStep && (to - from) / step <= 9)
            .Select(Every));
    }

    /// <summary>Names at 0, 1, 2 and so on.</summary>
    public static Ruler Categories(string title, IReadOnlyList<string> names) =>
        new(title, -0.5, names.Count - 0.5, [[.. names.Select((name, k) => new Tick(k, name))]]) { Margin = 0 };

    /// <summary>
    /// An axis that suits a marker's values: logarithmic if they are skewed, with a linear stretch at the start if some are 0.
    /// </summary>
    public static Ruler For(string title, IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        var (least, median, most) = (sorted[0], sorted[sorted.Length / 2], sorted[^1]);
        double[] positive = [.. sorted.Where(value => value > 0)];
        if (least < 0 || sorted.Distinct().Take(8).Count() < 8 || most < LeastLogRatio * positive[0]
            || median - least > (least > 0 ? 0.25 : 0.12) * (most - least))
        {
            return Linear(title, least, most, leastStep: Array.TrueForAll(sorted, double.IsInteger) ? 1 : 0);
        }

        var knee = least > 0 ? 0 : positive[positive.Length / 20];
        var (first, last) = ((int)Math.Floor(Math.Log10(Math.Max(least, knee))), (int)Math.Ceiling(Math.Log10(most)));
        Tick[] Decades(int every, params double[] multiples) =>
        [
            .. Enumerable.Range(first, last - first + 1)
                .Where(power => power % every == 0)
                .SelectMany(power => multiples, (power, multiple) => multiple * Math.Pow(10, power))
                .Where(value => value > knee)
                .Concat(knee > 0 ? [0] : [])
                .Order()
                .Select(value => new Tick(value, Wording.Value(value))),
        ];
        return new(
            title,
            least,
            most,
            [Decades(1, 1, 2, 5), Decades(
                1, 1, 3), Decades(1, 1), Decades(2, 1), Decades(3, 1), Decades(Math.Max(4, (last - first) / 2), 1)])
        {
            Position = knee > 0 ? value => Math.Asinh(value / knee) : Math.Log,
            ValueAt = knee > 0 ? position => knee * Math.Sinh(position) : Math.Exp,
            IsLogarithmic = true,
        };
    }

    /// <summary>A part of the axis, on the same kind of scale.</summary>
    public Ruler Within(double from, double to) =>
        IsLogarithmic && from < to ? this with { From = from, To = to } : Linear(Title, from, to);

    /// <summary>Where to draw a value. One that a logarithm cannot take lies well before the start.</summary>
    public double Place(double value) =>
        Position(value) is var place && double.IsFinite(place) ? place : (2 * Position(From)) - Position(To);

    /// <summary>Values at even distances along the axis, from end to end.</summary>
    public double[] Grid(int count) =>
        [.. Enumerable.Range(0, count)
            .Select(k => Math.Clamp(ValueAt(double.Lerp(Position(From), Position(To), k / (count - 1.0))), From, To))];

    /// <summary>The axis with the finest ticks whose labels do not touch at this length.</summary>
    public Axis ToAxis(AxisPosition side, double length)
    {
        var margin = Margin * (Position(To) - Position(From));
        var (start, end) = (Position(From) - margin, Position(To) + margin);
        double Room(Tick tick) =>
            side == AxisPosition.Bottom ? Lettering.Width(tick.Label, Lettering.Small) + 9 : 2 * Lettering.Small;
        bool Fits(Tick[] ticks) => ticks.Zip(ticks.Skip(1), (
            a, b) => (b.Value - a.Value) * length / (end - start) >= (Room(a) + Room(b)) / 2).All(fits => fits);
        Tick[][] sets =
        [
            .. TickSets.Select(ticks => ticks.Select(tick => tick with { Value = Position(tick.Value) })
                .Where(tick => tick.Value >= start && tick.Value <= end)
                .ToArray()),
        ];

        // One tick alone gives no scale, so the ends of a finer set stand in.
        var chosen = Array.Find(sets, ticks => ticks.Length > 1 && Fits(ticks))
            ?? (Array.FindLast(sets, ticks => ticks.Length > 1) is { } finer ? [finer[0], finer[^1]] : sets[0]);
        return new TickedAxis(sets.Length == 1 ? sets[0] : chosen, IsLabelled)
        {
            Position = side,
            Minimum = start,
            Maximum = end,
        };
    }

    private sealed class TickedAxis : LinearAxis
    {
        private readonly double[] _places;

        public TickedAxis(Tick[] ticks, bool isLabelled)
        {
            _places = Array.ConvertAll(ticks, tick => tick.Value);
            LabelFormatter = place => isLabelled && ticks.Length > 0
                ? Lettering.Fit(ticks.MinBy(tick => Math.Abs(tick.Value - place)).Label, Sheet.FullWidth)
                : "";
            (FontSize, TextColor, TicklineColor, MajorTickSize, AxisTickToLabelDistance) =
                (Lettering.Small, Pen.Ink, Pen.Grey, 3.5, 2.5);
            (MajorGridlineStyle, MajorGridlineColor, MajorGridlineThickness) =
                (LineStyle.Solid, OxyColor.FromRgb(0xec, 0xee, 0xf1), 0.7);
        }

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (_places, _places, []);
    }
}
