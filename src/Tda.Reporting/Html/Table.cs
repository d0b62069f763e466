using System.Text;

namespace Tda.Reporting.Html;

/// <summary>A table of plain text. The first column names the row, and the others are figures.</summary>
internal sealed class Table(string name, string caption)
{
    private const int MostRowsKeptTogether = 16;
    private const int MostNarrowColumns = 3, MostUnbrokenColumns = 5;
    private const int LongestUnbrokenCell = 27;
    private const int LongestUnbrokenWord = 16;

    private readonly List<(string Group, string Heading)> _columns = [];
    private readonly List<(string[] Cells, bool IsMarked)> _rows = [];

    /// <summary>Whether it keeps its columns on a phone.</summary>
    public bool IsMatrix { get; init; }

    public string Caption => caption;

    public IEnumerable<string[]> Rows => _rows.Select(row => row.Cells);

    public IEnumerable<string> Labels =>
        _columns.Select(column => column.Group.Length == 0 ? column.Heading : $"{column.Group}: {column.Heading}");

    public Table Columns(params IEnumerable<string> headings) => Group("", headings);

    /// <summary>Columns under a common heading.</summary>
    public Table Group(string group, params IEnumerable<string> headings)
    {
        _columns.AddRange(headings.Select(heading => (group, heading)));
        return this;
    }

    public void Add(IEnumerable<string> cells, bool isMarked = false) => _rows.Add(([.. cells], isMarked));

    /// <summary>Adds a row with a cell for each item.</summary>
    public void Add<T>(string heading, IEnumerable<T> items, Func<T, string> format, bool isMarked = false) => Add([heading, .. items.Select(format)], isMarked);

    /// <summary>Adds the columns that are shown, and a row for each item.</summary>
    public Table Fill<T>(IEnumerable<T> items, (string Heading, bool IsShown, Func<T, string> Format)[] columns, Func<T, bool>? isMarked = null)
    {
        columns = Array.FindAll(columns, column => column.IsShown);
        Columns(columns.Select(column => column.Heading));
        _rows.AddRange(items.Select(item => (Array.ConvertAll(columns, column => column.Format(item)), isMarked?.Invoke(item) == true)));
        return this;
    }

    public ReportTable ToExhibit() => new(name, caption, [Labels, .. _rows.Select(row => row.Cells)]);

    public string ToHtml(int number)
    {
        var length = _rows.Count > MostRowsKeptTogether ? " long" : "";
        var width = IsMatrix || _columns.Count <= MostNarrowColumns ? " narrow" : _columns.Count > MostUnbrokenColumns ? " dense" : "";
        var html = new StringBuilder($"<div id=\"table-{name}\" class=\"table{length}{width}\"><table>");
        html.Append(Invariant($"<caption><b>Table {number}.</b> {Markup.Escape(caption)}</caption>\n<thead>"));
        if (_columns.Exists(column => column.Group.Length > 0))
        {
            html.Append("<tr>").AppendJoin("", GroupHeadings()).Append("</tr>");
        }

        html.Append("<tr>")
            .AppendJoin("", _columns.Select(column => Heading(column.Heading, "col")))
            .Append("</tr></thead>\n<tbody>\n");
        foreach (var (cells, isMarked) in _rows)
        {
            html.Append(isMarked ? "<tr class=\"marked\">" : "<tr>").Append(Heading(cells[0], "row"));
            html.AppendJoin("", cells.Zip(Labels, Cell).Skip(1)).Append("</tr>\n");
        }

        return html.Append("</tbody></table></div>").ToString();
    }

    // Only a very long word, as a marker's name can be, may break within itself.
    private static string Heading(string text, string scope)
    {
        var isLong = text.Split(' ').Any(word => word.Length > LongestUnbrokenWord);
        return $"<th scope=\"{scope}\"{(isLong ? " class=\"long\"" : "")}>{Markup.Escape(text)}</th>";
    }

    // On a phone a wide table has no row of headings, and each cell shows its own.
    private static string Cell(string text, string label) =>
        $"<td data-label=\"{Markup.Escape(label)}\"{(text.Length > LongestUnbrokenCell ? " class=\"wraps\"" : "")}>"
        + $"{Markup.Escape(text)}</td>";

    private IEnumerable<string> GroupHeadings()
    {
        for (var start = 0; start < _columns.Count;)
        {
            var group = _columns[start].Group;
            var span = _columns.Skip(start).TakeWhile(column => column.Group == group).Count();
            yield return group.Length == 0
                ? Invariant($"<td colspan=\"{span}\"></td>")
                : Invariant($"<th class=\"group\" colspan=\"{span}\">{Markup.Escape(group)}</th>");
            start += span;
        }
    }
}
