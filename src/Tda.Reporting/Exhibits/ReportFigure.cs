namespace Tda.Reporting;

/// <summary>One figure of a report.</summary>
public sealed class ReportFigure
{
    internal ReportFigure(string name, string title, string caption, string svg) =>
        (Name, Title, Caption, Svg) = (name, title, caption, svg);

    /// <summary>A fixed name that is safe as a file's, such as "cumulative-roc". It never holds text from the data.</summary>
    public string Name { get; }

    /// <summary>What the figure shows, in a few words.</summary>
    public string Title { get; }

    /// <summary>How to read it, as plain text.</summary>
    public string Caption { get; }

    /// <summary>The figure as a whole SVG file, which can also stand inside an HTML page.</summary>
    public string Svg { get; }

    /// <summary>The same laid out for a phone, in the page alone. Null if the figure fits as it is.</summary>
    internal string? NarrowSvg { get; init; }

    /// <summary>The title.</summary>
    public override string ToString() => Title;
}
