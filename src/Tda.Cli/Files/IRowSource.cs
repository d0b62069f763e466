namespace Tda.Cli.Files;

/// <summary>Every row of a text file or a sheet, titles and empty rows included.</summary>
internal interface IRowSource
{
    /// <summary>What the user's editor calls a row: "line" or "row".</summary>
    string RowWord => Separator is null ? "row" : "line";

    /// <summary>The character between cells; null in a sheet.</summary>
    char? Separator => null;

    /// <summary>A sheet's name. A text file has none.</summary>
    string Name => "";

    /// <summary>The columns that a workbook hides.</summary>
    IReadOnlyCollection<int> HiddenColumns => [];

    /// <summary>Reads from the top. One reading at a time.</summary>
    IEnumerable<Row> Rows();
}
