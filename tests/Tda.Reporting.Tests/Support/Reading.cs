using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;

namespace Tda.Reporting.Tests.Support;

/// <summary>Reads a report as a browser's parser does.</summary>
internal static class Reading
{
    private static readonly ConditionalWeakTable<TdaReport, IDocument> Pages = [];

    public static IDocument Page(this TdaReport report) =>
        Pages.GetValue(report, _ => new HtmlParser().ParseDocument(report.Html));

    public static string[] Texts(this TdaReport report, string selector) =>
        [.. report.Page().QuerySelectorAll(selector).Select(element => element.TextContent)];

    public static string Text(this TdaReport report, string selector) => string.Join('\n', report.Texts(selector));

    /// <summary>The cells after the heading of the section's first row with that heading.</summary>
    public static string[] Row(this TdaReport report, string section, string heading) =>
        [.. report.Page()
            .QuerySelectorAll($"#{section} tbody tr")
            .First(row => row.Children[0].TextContent == heading).Children.Skip(1).Select(cell => cell.TextContent)];

    /// <summary>All cells of a table's body, or none if the page lacks that table.</summary>
    public static string[][] Rows(this TdaReport report, string table) =>
        [.. report.Page()
            .QuerySelectorAll($"#table-{table} tbody tr")
            .Select(row => row.Children.Select(cell => cell.TextContent).ToArray())];

    /// <summary>The large figure of a tile on the first page.</summary>
    public static double Tile(this TdaReport report, string label) =>
        Number(
            report.Page()
                .QuerySelectorAll(".tiles div")
                .Single(tile => tile.Children[0].TextContent == label)
                .QuerySelector("b").TextContent);

    public static double Number(string text) =>
        double.Parse(Regex.Match(text.Replace('−', '-'), @"-?\d[\d,]*(\.\d+)?").Value, CultureInfo.InvariantCulture);
}
