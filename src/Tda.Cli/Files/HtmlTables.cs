using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace Tda.Cli.Files;

/// <summary>
/// Reads each table of an HTML page as a sheet, with the text that a browser shows. Nothing is fetched or run.
/// </summary>
internal static partial class HtmlTables
{
    public static List<StoredSheet> Read(InputFile file, string html)
    {
        List<StoredSheet> sheets = [];
        var budget = new StoredSheet.Budget();
        var open = new Stack<OpenTable>();
        using var source = new TextSource(html);
        foreach (var token in source.Tokenize(options: null))
        {
            if (token is { Type: HtmlTokenType.StartTag, Name: "table" })
            {
                sheets.Add(new(file, $"Table {sheets.Count + 1}", budget));
                open.Push(new(sheets[^1]));
            }
            else if (open.TryPeek(out var table))
            {
                table.Take(token);
                if (token is { Type: HtmlTokenType.EndTag, Name: "table" })
                {
                    open.Pop();
                }
            }
        }

        // The last number may have lost digits, and the last patients are gone.
        return open.Count == 0
            ? sheets
            : throw new InputException(
                $"{file.Name} is HTML whose table has no end, so it may be cut short. Export it again, "
                + "or save it as xlsx or CSV.");
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"display\s*:\s*none", RegexOptions.IgnoreCase)]
    private static partial Regex HiddenStyle();

    private sealed class OpenTable(StoredSheet sheet)
    {
        private readonly StringBuilder _text = new();
        private HtmlTagToken? _cell;

        public void Take(HtmlToken token)
        {
            if (token is not HtmlTagToken tag)
            {
                _text.Append(token.Type == HtmlTokenType.Character ? token.Data : "");
                return;
            }

            var starts = tag.Type == HtmlTokenType.StartTag;
            switch (tag.Name)
            {
                case "td" or "th":
                    EndCell();
                    _cell = starts ? tag : null;
                    break;
                case "tr" when starts:
                    EndCell();
                    sheet.StartRow(isHidden: HiddenStyle().IsMatch(tag.GetAttribute("style")));
                    break;
                case "tr" or "table":
                    EndCell();
                    sheet.EndRow();
                    break;
                case "br" or "p" or "div":
                    _text.Append(' ');
                    break;
                case "sup" when starts:
                    _text.Append('^'); // Or a footnote's 1 would become the number's last digit.
                    break;
            }
        }

        private void EndCell()
        {
            if (_cell is not null)
            {
                var width = MarkupFile.Count(_cell.GetAttribute("colspan")) ?? 1;
                var height = MarkupFile.Count(_cell.GetAttribute("rowspan")) ?? 1;
                sheet.Add(new(Spaces().Replace(_text.ToString(), " ")), null, width, height);
            }

            _cell = null;
            _text.Clear();
        }
    }
}
