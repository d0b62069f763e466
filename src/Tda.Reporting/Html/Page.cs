using System.Text;

namespace Tda.Reporting.Html;

/// <summary>A figure to read at a glance.</summary>
internal sealed record Tile(string Label, string Value, string Detail)
{
    private const int LongestLargeValue = 9;

    public string ToHtml()
    {
        var value = $"<b{(Value.Length > LongestLargeValue ? " class=\"long\"" : "")}>{Markup.Escape(Value)}</b>";
        return $"<div><dt>{Markup.Escape(Label)}</dt><dd>{value} {Markup.Escape(Detail)}</dd></div>";
    }
}

/// <summary>The report's HTML as it is written. It takes plain text only, and escapes all of it.</summary>
internal sealed class Page(CancellationToken cancellation)
{
    // Should any text ever slip through as markup, the browser still runs nothing and fetches nothing.
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    private readonly StringBuilder _body = new();
    private readonly List<(string Id, string Title)> _sections = [];
    private readonly List<ReportFigure> _figures = [];
    private readonly List<string> _omissions = [];
    private readonly List<ReportTable> _tables = [];
    private int _contentsPlace;
    private int? _mainSections;
    private int _printedTables;

    public IReadOnlyList<ReportFigure> Figures => _figures.AsReadOnly();

    public IReadOnlyList<ReportTable> Tables => _tables.AsReadOnly();

    /// <summary>The names of the parts that could not be worked out.</summary>
    public IReadOnlyList<string> Omissions => _omissions;

    public void Section(string id, string title, Action write)
    {
        _contentsPlace = _sections.Count == 0 ? _body.Length : _contentsPlace;
        string heading = _mainSections is { } main
            ? $"Appendix {(char)('A' + _sections.Count - main)}. {title}"
            : Invariant($"{_sections.Count + 1}. {title}");
        _sections.Add((id, heading));
        Line($"<section id=\"{id}\"{(_mainSections is null ? "" : " class=\"appendix\"")}>\n<h2>{Markup.Escape(heading)}</h2>");
        Part(title, write);
        Line("<p class=\"back\"><a href=\"#contents\">Back to the contents</a></p>\n</section>");
    }

    /// <summary>The sections from here on have letters, and start on a new sheet.</summary>
    public void BeginAppendix() => _mainSections = _sections.Count;

    /// <summary>
    /// Writes a part or, if it fails, the reason. Minutes of work on the other parts must not be lost to one.
    /// </summary>
    public void Part(string what, Action write)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            write();
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
        {
            _omissions.Add(what);
            // Another exception's message may hold a patient's value or a folder of this machine.
            string reason = failure is TdaDataException { Row: null }
                ? failure.Message
                : $"The software failed here ({failure.GetType().Name}).";
            Line($"<p class=\"omitted\"><b>{Markup.Escape(what)}: not shown.</b> {Markup.Escape(reason)}</p>");
        }
    }

    public void Heading(string text) => Line($"<h3>{Markup.Escape(text)}</h3>");

    /// <summary>Writes nothing if there is no sentence.</summary>
    public void Paragraph(params IEnumerable<string?> sentences)
    {
        if (Wording.Sentences(sentences) is { Length: > 0 } text)
        {
            Line($"<p>{Markup.Escape(text)}</p>");
        }
    }

    public void Code(string text) => Line($"<pre>{WholeWords(text)}</pre>");

    public void Formula(string text) => Line($"<p class=\"formula\">{Markup.Escape(text)}</p>");

    public void Verdict(string text) => Line($"<p class=\"verdict\">{WholeWords(text)}</p>");

    public void List(IEnumerable<string> items) => List("ul", "", items);

    public void NumberedList(IEnumerable<string> items) => List("ol", "", items);

    public void Warnings(IEnumerable<string> warnings) => List("ul", " class=\"warnings\"", warnings);

    public void Tiles(params IEnumerable<Tile> tiles) =>
        Line($"<dl class=\"tiles\">{string.Concat(tiles.Select(tile => tile.ToHtml()))}</dl>");

    /// <summary>A table that is not printed is still among those that can be saved.</summary>
    public void Add(Table table, bool isPrinted = true)
    {
        _tables.Add(table.ToExhibit());
        if (isPrinted)
        {
            Line(table.ToHtml(++_printedTables));
        }
    }

    public void Add(IEnumerable<Table> tables, bool isPrinted = true) => tables.ToList().ForEach(table => Add(table, isPrinted));

    /// <summary>Writes at the end of the opening, before the first section.</summary>
    public void AppendToOpening(Action write)
    {
        int end = _body.Length;
        write();
        string inserted = _body.ToString(end, _body.Length - end);
        _body.Length = end;
        _body.Insert(_contentsPlace, inserted);
        _contentsPlace += inserted.Length;
    }

    public void Add(ReportFigure figure)
    {
        _figures.Add(figure);
        var title = Invariant($"<b>Figure {_figures.Count}. {Markup.Escape(figure.Title)}.</b>");
        Line(
            $"<figure id=\"figure-{figure.Name}\">\n{figure.Svg}{figure.NarrowSvg}<figcaption>{title} "
                + $"{Markup.Escape(figure.Caption)}</figcaption>\n</figure>");
    }

    /// <summary>
    /// The whole file: the opening, the contents, and the sections.
    /// </summary>
    public string ToHtml(string title, string subtitle)
    {
        using var styles = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        var contents = string.Concat(
            _sections.Select(section => $"<li><a href=\"#{section.Id}\">{Markup.Escape(section.Title)}</a></li>"));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Markup.Escape(title)}</title>
            <style>
            {styles.ReadToEnd()}</style>
            </head>
            <body>
            <header><h1>{Markup.Escape(title)}</h1><p>{Markup.Escape(subtitle)}</p></header>
            <main>
            <section id="answer">
            {_body.ToString(0, _contentsPlace)}</section>
            <nav id="contents" aria-label="Contents"><ol>{contents}</ol></nav>
            {_body.ToString(_contentsPlace, _body.Length - _contentsPlace)}</main>
            </body>
            </html>

            """.ReplaceLineEndings("\n");
    }

    // A line must not break at the hyphen of a flag, or of a name such as CA19-9.
    private static string WholeWords(string text) =>
        string.Join(' ', Markup.Escape(text).Split(' ').Select(word => word.Contains('-') ? $"<span>{word}</span>" : word));

    private void List(string element, string attributes, IEnumerable<string> items)
    {
        if (string.Concat(items.Select(item => $"<li>{Markup.Escape(item)}</li>\n")) is { Length: > 0 } html)
        {
            Line($"<{element}{attributes}>\n{html}</{element}>");
        }
    }

    private void Line(string html) => _body.Append(html).Append('\n');
}
