using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>A file's patients as rows under named columns, however the file lays them out.</summary>
internal interface ILayout
{
    /// <summary>Trimmed, and empty for a column without a name.</summary>
    IReadOnlyList<string> Names { get; }

    NameIndex Columns { get; }

    /// <summary>The columns that the layout itself shows to identify a row.</summary>
    IReadOnlyList<int> KeyColumns { get; }

    IReadOnlyCollection<int> HiddenColumns { get; }

    /// <summary>The columns that a header of several rows shows to be a marker's CV or SD.</summary>
    IReadOnlyCollection<int> VariationColumns { get; }

    /// <summary>The patients that the layout has already left out.</summary>
    IReadOnlyList<Exclusion> LeftOut { get; }

    /// <summary>A column's unit, if the file gives it apart from the name.</summary>
    string? UnitOf(int column);

    /// <param name="keepEmpty">Whether a row of empty cells is a patient with nothing measured.</param>
    IEnumerable<Row> Rows(bool keepEmpty);
}
