namespace Tda.Cli.Files;

/// <summary>The largest inputs that the tool reads. docs/files.md states them.</summary>
internal static class FileLimits
{
    public const long TextBytes = 2048L << 20;

    /// <summary>A workbook or a model zip as it lies on the disk.</summary>
    public const long PackedBytes = 200L << 20;

    /// <summary>What an xlsx file, a gzipped file or a model zip unpacks to.</summary>
    public const long UnpackedBytes = 1024L << 20;

    /// <summary>A table saved as HTML or XML, which is held in memory.</summary>
    public const long MarkupBytes = 200L << 20;

    public const int LineLength = 1_000_000;

    /// <summary>As many as a spreadsheet has.</summary>
    public const int Columns = 16_384;

    /// <summary>The cells of a study, which is held in memory. A file to score is streamed, and has no such limit.</summary>
    public const long StudyCells = 25_000_000;

    /// <summary>How many filled rows are searched for the header.</summary>
    public const int OpeningRows = 100;

    /// <summary>Refuses a table that is too large to hold in memory.</summary>
    public static void CheckCells(string what, long cells)
    {
        if (cells > StudyCells)
        {
            throw new InputException(
                $"{what} has more than the limit of {StudyCells:N0} cells. Keep only the columns that you need.");
        }
    }

    public static void CheckSize(string what, long bytes, long limit)
    {
        if (bytes > limit)
        {
            throw new InputException(
                $"{what} is larger than the limit of {limit >> 20} MB. Keep only the rows and columns that you need, "
                + "or split it.");
        }
    }
}
