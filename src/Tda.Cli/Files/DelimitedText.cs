using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Tda.Cli.Cells;

namespace Tda.Cli.Files;

/// <summary>A CSV file, read with one separator.</summary>
internal sealed class DelimitedText(InputFile file, Encoding encoding, char separator) : IRowSource
{
    public char? Separator => separator;

    public IEnumerable<Row> Rows() => Read(strict: true);

    /// <summary>The rows, without refusing a stray quotation mark, since the separator may be the wrong one.</summary>
    public IEnumerable<Row> TrialRows() => Read(strict: false);

    private IEnumerable<Row> Read(bool strict)
    {
        var line = 1;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
            MaxFieldSize = FileLimits.LineLength,
            BadDataFound = strict ? bad => CheckQuotes(bad.Field, line) : null,
        };
        bool? isPadded = separator == ' ' ? null : false;
        using var parser = new CsvParser(new LineLimitedReader(file, encoding), configuration);
        for (; Next(parser, line, strict); line = parser.RawRow + 1)
        {
            if (parser.Count > FileLimits.Columns)
            {
                throw new InputException(
                    $"Line {line} has {parser.Count:N0} cells, and the limit is {FileLimits.Columns:N0} columns. "
                    + "Put patients in rows, and keep only the columns that you need.");
            }

            // Two stray marks make one cell of all the rows between them.
            if (strict && parser.RawRow > line && parser.Count > 1 && parser.Record!.Any(cell =>
                cell.Count(letter => letter == '\n') is > 0 and var breaks
                    && cell.Count(letter => letter == separator) >= breaks * (parser.Count - 1)))
            {
                throw new InputException(
                    $"Line {line}: a quotation mark (\") opens a cell that runs over the rows down to line {parser.RawRow}. "
                    + "If it is a ditto mark or a slip, remove it.");
            }

            // Where the first line has several spaces in a row, they line up the columns, and are no empty cells.
            var texts = parser.Record!;
            isPadded ??= texts.Length > 1 ? texts.Contains("") : null;
            texts = isPadded == true ? Array.FindAll(texts, text => text.Length > 0) : texts;
            yield return new Row(line, Array.ConvertAll(texts, text => new Cell(text)));
        }
    }

    private static bool Next(CsvParser parser, int line, bool strict)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException error)
        {
            return strict ? throw UnclosedQuote(line, error) : false;
        }
    }

    // A stray quote within a cell (5" tube) harms nothing. One that opens a cell and is never closed swallows the lines below.
    private static void CheckQuotes(string field, int line)
    {
        if (field.AsSpan().ContainsAny('\r', '\n'))
        {
            throw UnclosedQuote(line);
        }
    }

    private static InputException UnclosedQuote(int line, Exception? cause = null) =>
        new($"Line {line}: a cell opens with a quotation mark (\") that is not closed. Close it, or remove it.", cause);
}
