using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using SpreadsheetText = Tda.Reporting.Text.SpreadsheetText;

namespace Tda.Cli.Output;

/// <summary>Writes comma-separated rows in which users' text stays text.</summary>
internal sealed class CsvOutput(TextWriter text) : IDisposable
{
    private readonly CsvWriter _csv = new(
        text,
        new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n", ShouldQuote = cell => SpreadsheetText.NeedsQuotes(cell.Field) },
        leaveOpen: true);

    public void Write(IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            _csv.WriteField(SpreadsheetText.Escape(cell));
        }

        _csv.NextRecord();
    }

    public void Dispose() => _csv.Dispose();
}
