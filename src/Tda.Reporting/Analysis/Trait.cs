namespace Tda.Reporting.Analysis;

/// <summary>A characteristic of the patients, for the table that describes them.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Numbers">NaN where missing. Null for a trait with levels.</param>
/// <param name="Levels">Null where missing. Null for a number.</param>
internal sealed record Trait(string Name, IReadOnlyList<double>? Numbers, IReadOnlyList<string?>? Levels)
{
    public const string Others = "all others";

    private const int MaxLevelCount = 12;

    /// <summary>The levels that come first, in order.</summary>
    public IReadOnlyList<string> Order { get; init; } = [];

    /// <summary>A number with only two values, such as 0 and 1, is taken as two levels.</summary>
    public static Trait FromCovariate(Covariate covariate, TdaSample rows) =>
        covariate.Levels.Count == 0 && covariate.Values.Where(double.IsFinite).Distinct().Skip(2).Any()
            ? new(covariate.Name, covariate.Values, null)
            : FromLevels(
                new(covariate.Name, [.. covariate.Values.Select(value => double.IsNaN(value) ? null : covariate.Levels.ElementAtOrDefault((int)value) ?? Value(value, 9))]),
                rows);

    public static Trait FromLevels(TdaSubgroups column, TdaSample rows)
    {
        HashSet<string?> named =
        [
            .. Enumerable.Range(0, rows.RowCount).GroupBy(row => column.Levels[row])
                .Where(rows.CanName).OrderByDescending(level => level.Count()).Take(MaxLevelCount + 1).Select(level => level.Key),
        ];
        return new(column.Name, null, [.. column.Levels.Select(level => string.IsNullOrWhiteSpace(level) ? null : named.Contains(level) ? level : Others)])
        {
            Order = column.Order,
        };
    }

    public bool IsKnown(int row) => Numbers is null ? Levels![row] is not null : !double.IsNaN(Numbers[row]);
}
