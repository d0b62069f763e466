namespace Tda.Core.Data;

/// <summary>How one class's values of a marker were spread.</summary>
/// <param name="Size">The effective number of patients in whom it was measured.</param>
/// <param name="Median">Null if there were none.</param>
/// <param name="Shares">The share of them at or below each of the <see cref="MarkerSummary.Cuts"/>.</param>
internal sealed record ClassSummary(double Size, double? Median, double[] Shares);

/// <summary>
/// What a model keeps of one marker's training values, to tell whether new patients are like them. It rests on no fitted form.
/// A censored cell counts as the number that was written in it.
/// </summary>
internal sealed record MarkerSummary
{
    // Fewer equal values at an end of the range can be chance.
    private const int FewestInPile = 5;

    // A study can have changed its assay once or twice. More detection limits than this are set batch by batch.
    private const int MostAssays = 3;

    // Four classes' worth. Every class has a share at every cut, so their number must not grow with the classes too.
    private const int MostCuts = 40;

    private static readonly double[] CutShares = [0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1];

    public required string Marker { get; init; }

    /// <summary>Values at or below this are all alike: it is a stated limit, or the least value if many share it.</summary>
    public double? LowerLimit { get; init; }

    /// <summary>The same at the top.</summary>
    public double? UpperLimit { get; init; }

    /// <summary>The lower detection limit, if the study reached it and wrote no positive number below it.</summary>
    public double? Floor { get; init; }

    /// <summary>Whether every value was positive, and too far from 0 to be rounded to it.</summary>
    public bool ExcludesZero { get; init; }

    /// <summary>Increasing values: the limits, and round numbers near each class's ends and quantiles.</summary>
    public required double[] Cuts { get; init; }

    /// <summary>By class. A model of several diagnoses in format 2 has only its largest class, and all others together.</summary>
    public required ClassSummary[] Classes { get; init; }

    public static MarkerSummary[] Of(Dataset sample, IReadOnlyList<TdaMarkerOptions> stated) =>
        [.. sample.Markers.Select((name, j) =>
            Of(sample, j, stated.FirstOrDefault(options => options.Name == name) ?? new(name)))];

    /// <summary>For other classes, each made of the present ones, which have these numbers of rows, in these shares.</summary>
    public MarkerSummary Regrouped(double[][] shares, int[] counts) => this with
    {
        Classes = Array.ConvertAll(shares, mix =>
        {
            var parts = Classes.Select((of, k) => (Of: of, Weight: mix[k] * of.Size / Math.Max(1, counts[k])))
                .Where(part => part.Weight > 0).ToArray();
            if (parts.Length < 2)
            {
                return parts.Length == 1 ? parts[0].Of : new(0, null, new double[Cuts.Length]);
            }

            var total = parts.Sum(part => part.Weight);
            double[] below = [.. Cuts.Select((_, cut) => Math.Min(1, parts.Sum(part => part.Weight * part.Of.Shares[cut]) / total))];
            var size = total * total / parts.Sum(part => part.Weight * part.Weight / part.Of.Size);
            return new ClassSummary(size, Cuts[Array.FindIndex(below, share => share >= Math.Min(0.5, below[^1]))], below);
        }),
    };

    /// <summary>Whether some rows of a sample are spread exactly as one of the classes was.</summary>
    public bool Describes(Dataset sample, int marker, Func<int, bool> isAmong)
    {
        const double Rounding = 2e-4;
        var values = Written(sample, sample.Columns[marker], isAmong).Clamped(LowerLimit, UpperLimit);
        var shares = Array.ConvertAll(Cuts, values.ShareAtOrBelow);
        return Classes.Any(of => of.Shares.Zip(shares).All(pair => Math.Abs(pair.First - pair.Second) < Rounding));
    }

    /// <summary>Whether a marker whose three least positive values are these could be rounded to 0, as a count can.</summary>
    public static bool CouldRoundToZero(double least, double second, double third)
    {
        var step = Math.Min(second - least, third - second);
        var steps = least / step;
        return steps < 2.5 && IsWhole(steps) && IsWhole(second / step) && IsWhole(third / step);

        static bool IsWhole(double count) => Math.Abs(count - Math.Round(count)) < 0.01;
    }

    /// <summary>Whether a summary that was read from a file can be used.</summary>
    public bool IsSound() =>
        Cuts is not null
        && Cuts.All(double.IsFinite)
        && Cuts.Zip(Cuts.Skip(1)).All(pair => pair.First < pair.Second)
        && Classes?.Length >= 2 && Classes.All(of =>
            of is { Size: >= 0 and < 1e15, Shares: not null } && of.Shares.Length == Cuts.Length
                && of.Shares.All(share => share is >= 0 and <= 1));

    private static MarkerSummary Of(Dataset sample, int marker, TdaMarkerOptions stated)
    {
        var column = sample.Columns[marker];
        WeightedValues[] written = [.. Enumerable.Range(0, sample.ClassCount).Select(k => Written(sample, column, row => sample.Labels[row] == k))];
        double[] values = [.. written.SelectMany(ofClass => ofClass.Values)];
        Array.Sort(values);
        var least = values.FirstOrDefault();
        var limits = column.Upper.Where((_, row) => double.IsNegativeInfinity(column.Lower[row])).ToHashSet();
        var isLeastCensored = limits.Contains(least);
        var lower = stated.LowerLimit ?? (isLeastCensored ? least : Pile(values));
        var upper = stated.UpperLimit ?? Pile(Enumerable.Reverse(values));

        // Where each batch has a limit of its own, the next may have a lower one.
        var isFloor = limits.Count <= MostAssays && (isLeastCensored || (float)least == (float?)stated.LowerLimit);
        double[] lowest = [.. values.Distinct().Take(3)];

        var classes = Array.ConvertAll(written, ofClass => ofClass.Clamped(lower, upper));
        var range = values.LastOrDefault() - least;
        var cuts = CutsOf(classes, lower, upper, range);
        return new()
        {
            Marker = stated.Name,
            LowerLimit = lower,
            UpperLimit = upper,
            Floor = isFloor && least > 0 ? least : null,
            ExcludesZero = lowest is [> 0, var second, var third] && !CouldRoundToZero(least, second, third),
            Cuts = cuts,
            Classes = Array.ConvertAll(classes, ofClass => Summarise(ofClass, cuts, range)),
        };
    }

    private static WeightedValues Written(Dataset sample, MarkerColumn column, Func<int, bool> isAmong)
    {
        var rows = new List<(double, double)>();
        for (var row = 0; row < sample.RowCount; row++)
        {
            if (isAmong(row) && !column[row].IsMissing && sample.Weight(row) > 0)
            {
                rows.Add((column[row].Value, sample.Weight(row)));
            }
        }

        return new(rows, sample.PatientsPerRow);
    }

    // The first of some ordered values, if it is more than twice as common as the next.
    private static double? Pile(IEnumerable<double> ordered)
    {
        var end = ordered.FirstOrDefault();
        var count = ordered.TakeWhile(value => value == end).Count();
        var next = ordered.Skip(count).FirstOrDefault();
        var nextCount = ordered.Skip(count).TakeWhile(value => value == next).Count();
        return count >= FewestInPile && count > 2 * nextCount ? end : null;
    }

    // The quantiles are of the detected values, or a marker that is mostly below its limit would have none.
    // The cuts just under a limit and under the range tell "at the limit" and "below the minimum".
    private static double[] CutsOf(WeightedValues[] classes, double? lower, double? upper, double range)
    {
        var cuts = new SortedSet<double>();
        foreach (var values in classes.Where(values => values.Count > 0))
        {
            var detected = lower is { } limit ? values.Above(limit) : values;
            cuts.UnionWith(CutShares.Select(share => RoundValues.Up(detected.Quantile(share), range)));
            cuts.Add(JustBelow(RoundValues.Down(detected.Count > 0 ? detected.Values[0] : values.Values[0], range)));
        }

        var step = 1 + ((cuts.Count - 1) / MostCuts);
        return
        [
            .. cuts.Where((cut, i) => i % step == 0 || cut == cuts.Max)
                .Union([lower ?? double.NaN, JustBelow(upper ?? double.NaN)]).Where(double.IsFinite).Order(),
        ];

        static double JustBelow(double value) => MathF.BitDecrement((float)value);
    }

    // Four decimals are finer than any study can tell, and keep the saved model small.
    private static ClassSummary Summarise(WeightedValues values, double[] cuts, double range) => new(
        Math.Round(values.EffectiveSize, 4),
        values.Count > 0 ? RoundValues.Nearest(values.Quantile(0.5), range) : null,
        Array.ConvertAll(cuts, cut => Math.Round(values.ShareAtOrBelow(cut), 4)));
}
