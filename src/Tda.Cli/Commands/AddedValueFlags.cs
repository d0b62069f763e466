using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Tda.Cli.Studies;
using Tda.Cli.Tables;

namespace Tda.Cli.Commands;

/// <summary>The flags that name tests for a model to beat, and subgroups in which to judge it.</summary>
internal sealed partial class AddedValueFlags
{
    // More numbers than this are measurements, such as ages, and not codes, such as stages.
    private const int MostCodes = 12;

    private readonly Option<string[]> _references = Flags.List(
        "--reference", "A,B",
        "Columns to beat, taken as they are: a marker or a published index. "
        + "A@37 adds the cut-off that clinics use, and A=falling or A@37=falling says that low values mean disease.");

    private readonly Option<string[]> _first = Flags.List(
        "--first", "A,B", "Test in two steps: these markers in everyone, and the rest only in patients whom they leave Undecided.");

    private readonly Option<string[]> _by = Flags.List(
        "--by", "A,B",
        "Columns, such as stage or site, in whose subgroups the one model is judged. A measurement is cut into thirds.");

    public IEnumerable<Option> All => [_references, _first, _by];

    public static TdaSubgroups Subgroups(CategoryColumn column) =>
        Measurements(column) is { } values ? TdaSubgroups.InThirds(column.Name, values) : new(column.Name, column.Levels);

    /// <summary>A column as a part of the table of patients.</summary>
    public static Covariate Characteristic(CategoryColumn column) =>
        Measurements(column) is { } values
            ? Covariate.Numeric(column.Name, values)
            : Covariate.Categorical(column.Name, column.Levels);

    /// <summary>The request, asking for these columns too.</summary>
    public StudyRequest AddTo(StudyRequest request, ParseResult arguments) => request with
    {
        References = [.. Typed(arguments).Select(list => Stated().Replace(list, "${name}"))],
        Subgroups = arguments.GetValue(_by) ?? [],
    };

    public List<string> First(ParseResult arguments, IReadOnlyList<string> markers) =>
        new NameIndex(markers, "marker").RequireAll(arguments.GetValue(_first) ?? []).ConvertAll(j => markers[j]);

    /// <summary>A column as a reference, with any cut-off and direction that were typed.</summary>
    public TdaReference Reference(NumberColumn column, ParseResult arguments)
    {
        NameIndex own = new([column.Name.Split(',')[^1].Trim()], "column");
        GroupCollection? stated = Typed(arguments).SelectMany(list => Stated().Matches(list))
            .LastOrDefault(found => own.Find(found.Groups["name"].Value) is not null)?.Groups;
        double? cutoff = stated?["cutoff"] is { Success: true } typed
            ? double.Parse(typed.Value, CultureInfo.InvariantCulture)
            : null;
        TdaReference reference =
            new(column.Name, [.. column.Cells.Select(cell => cutoff is null ? cell.Value : cell.JustInside())]) { Cutoff = cutoff };
        return stated?["direction"].Success == true
            ? reference with { Rises = stated["rising"].Success, Direction = ReferenceDirection.Stated }
            : reference;
    }

    private static double[]? Measurements(CategoryColumn column)
    {
        static double? Number(string? level)
        {
            var text = level?.Replace(',', '.').TrimStart('<', '>') ?? "NaN";
            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
        }

        var isMeasured = column.Levels.OfType<string>().Distinct().Count() > MostCodes
            && column.Levels.All(level => Number(level) is not null);
        return isMeasured ? [.. column.Levels.Select(level => Number(level)!.Value)] : null;
    }

    [GeneratedRegex(
        @"(?<name>[^,]+?)(?=[@=])(@(?<cutoff>-?\d*\.?\d+))?(?<direction>=((?<rising>rising)|falling))? *(?=,|$)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Stated();

    private string[] Typed(ParseResult arguments) => arguments.GetValue(_references) ?? [];
}
