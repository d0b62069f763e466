using System.Text;
using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>Finds a file's format from its content, and the separator or the sheet that gives the sought table.</summary>
internal static class SourceChoice
{
    // In the order that settles a tie: a comma may also be a decimal mark.
    public const string Separators = "\t;|,";

    public static IRowSource Of(InputFile file, ReadOptions options, IReadOnlyCollection<string> sought, INotices notices)
    {
        if (Worksheet.IsWorkbook(file))
        {
            return Sheet(file, Worksheet.SheetsOf(file), options.Sheet, sought, notices);
        }

        FileLimits.CheckSize(file.Name, file.Length, FileLimits.TextBytes);
        var encoding = TextEncodings.Of(file, options.Encoding);
        if (options.Encoding is null && encoding.IsSingleByte)
        {
            notices.Note("The file is not UTF-8, so it is read as Windows-1252. If names look wrong, give --encoding.");
        }

        if (MarkupFile.SheetsOf(file, encoding) is { } tables)
        {
            return Sheet(file, tables, options.Sheet, sought, notices);
        }

        return options.Sheet is null
            ? Text(file, encoding, sought)
            : throw new InputException($"{file.Name} is a text file, and has no sheets. Leave out --sheet.");
    }

    private static DelimitedText Text(InputFile file, Encoding encoding, IReadOnlyCollection<string> sought)
    {
        (DelimitedText Text, Opening Opening) Trial(char separator)
        {
            var text = new DelimitedText(file, encoding, separator);
            return (text, new Opening(text.TrialRows(), sought, separator));
        }

        var best = Separators.Select(Trial).MaxBy(trial => trial.Opening.Merit);
        if (best.Opening.Filled.Take(2).Any(row => row.FirstText.StartsWith("^HEADER", StringComparison.Ordinal)))
        {
            throw new InputException(
                $"{file.Name} is SomaScan's ADAT format, which has no single header. Save it as CSV, with SomaDataIO or Canopy, and give that.");
        }

        if (best.Opening.Filled is [_, _, ..] lines && Separators.Any(separator =>
            lines.All(line => line.FilledCount == 1 && line.FirstText.Count(letter => letter == separator) > 1)))
        {
            throw new InputException(
                $"Each whole line of {file.Name} stands in quotation marks, as when a spreadsheet has opened it as one column. "
                + "Use the file as it was first exported, or split the column with Text to Columns and save it again.");
        }

        if (best.Opening.Merit is { Found: > 0 } or { IsSplit: true, Numbers: > 0 } && !HasOneCellAcross(best.Opening))
        {
            return best.Text;
        }

        // Spaces also stand within names and cells, so they separate only where nothing else does.
        var spaced = Trial(' ');
        return spaced.Opening.Merit.Numbers > 0 && spaced.Opening.Merit.Found >= Math.Min(1, sought.Count)
            ? spaced.Text
            : best.Text;
    }

    // Decimal commas split the rows of a file with spaces, but not its header.
    private static bool HasOneCellAcross(Opening opening) => opening.Merit.Found == 0 && opening.Filled[0].Cells.Length == 1;

    private static IRowSource Sheet(
        InputFile file, List<IRowSource> sheets, string? name, IReadOnlyCollection<string> sought, INotices notices)
    {
        var names = sheets.ConvertAll(sheet => sheet.Name);
        if (name is not null)
        {
            return sheets[new NameIndex(names, "sheet").Require(name)];
        }

        if (sheets.Count == 1)
        {
            return sheets[0];
        }

        var candidates = sheets.FindAll(
            sheet =>
                new Opening(sheet.Rows(), sought).Merit is { Numbers: > 0 } merit
                    && (merit.Found > 0 || sought.Count == 0));
        if (candidates is not [var only])
        {
            throw new InputException(candidates.Count == 0
                ? $"No sheet of {file.Name} has numbers under a header with {Wording.Names(sought, 5)} in its first {FileLimits.OpeningRows} filled rows. "
                    + $"Check the name, or choose one of {Wording.Names(names)} with --sheet."
                : $"The sheets {Wording.Names(candidates.Select(sheet => sheet.Name))} could each be the data. Choose one with --sheet.");
        }

        notices.Note($"Reading sheet '{only.Name}', the only one with the columns asked for.");
        return only;
    }
}
