namespace Tda.Cli.Tables;

/// <summary>What the user said of a file's form. Null leaves it to the file.</summary>
internal sealed record ReadOptions(string? Sheet = null, string? Encoding = null, char? DecimalMark = null)
{
    /// <summary>Each use of --where, as typed. A row must meet them all.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Each use of --derive, as typed.</summary>
    public IReadOnlyList<string> Derived { get; init; } = [];

    /// <summary>More spellings of "not measured": CODE for every column, or COL=CODE for one.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The columns of a file with one row per result: ID,NAME,VALUE and perhaps LIMIT.</summary>
    public string? Long { get; init; }

    /// <summary>Whether a workbook's hidden rows and columns are left out.</summary>
    public bool SkipsHidden { get; init; }

    /// <summary>False for a file such as the costs, whose layout is taken as it stands.</summary>
    public bool HasPatients { get; init; } = true;

    /// <summary>What also holds for a file that goes with the data, such as the costs.</summary>
    public ReadOptions ForSideFile() => new(Encoding: Encoding, DecimalMark: DecimalMark);
}
