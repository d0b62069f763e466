using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace Tda.Cli.Output;

/// <summary>Results go to standard output. Notes, warnings, errors and progress go to standard error, each once.</summary>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="isInteractive">Whether standard error is a terminal, in which a bar can be redrawn.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false) : INotices
{
    private static readonly JsonSerializerOptions JsonStyle = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new FiniteOrNull(), new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>The warnings so far, for JSON.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>What a report may say of the notes and warnings so far.</summary>
    public List<(string Finding, bool IsWarning)> Shared { get; } = [];

    public void Note(string message, string? shared = null)
    {
        Say("", message, _notes);
        Keep(shared, isWarning: false);
    }

    public void Warn(string message, string? shared = null)
    {
        Say("Warning: ", message, _warnings);
        Keep(shared, isWarning: true);
    }

    public void Warn(IEnumerable<string?> messages) => messages.OfType<string>().ToList().ForEach(message => Warn(message));

    public void Fail(string message) => Say("Error: ", message, []);

    /// <summary>
    /// The last resort, when standard error cannot be written. If this fails too, the exit status is all that is left.
    /// </summary>
    public void FailOnOutput(string message)
    {
        try
        {
            Line("Error: " + message);
            output.Flush();
        }
        catch (Exception failure) when (IsFailedWrite(failure))
        {
        }
    }

    public static bool IsFailedWrite(Exception failure) =>
        FileSizeLimit.Explained(failure) is IOException or UnauthorizedAccessException;

    public void Line(string text = "") => output.WriteLine(Wording.Printable(text));

    public void Json(object result) => output.WriteLine(JsonSerializer.Serialize(result, JsonStyle));

    /// <summary>Writes some objects' properties as one JSON object, with the warnings so far. A later property replaces an earlier one.</summary>
    public void MergeJson(params IEnumerable<object?> parts)
    {
        var merged = new JsonObject();
        foreach (object part in parts.OfType<object>().Append(new { Warnings }))
        {
            foreach ((string name, JsonNode? value) in JsonSerializer.SerializeToNode(part, JsonStyle)!.AsObject())
            {
                merged[name] = value?.DeepClone();
            }
        }

        Json(merged);
    }

    /// <summary>Writes tables of a report under their captions.</summary>
    public void Write(params IEnumerable<Reporting.Html.Table> tables)
    {
        foreach (Reporting.Html.Table table in tables)
        {
            Line(table.Caption);
            Table([.. table.Labels], table.Rows);
        }
    }

    /// <summary>Writes each text that is neither null nor empty.</summary>
    public void Lines(params IEnumerable<string?> texts) => texts.Where(text => !string.IsNullOrEmpty(text)).ToList().ForEach(text => Line(text!));

    /// <summary>A table whose first <paramref name="textColumns"/> columns are words, and the rest numbers.</summary>
    public void Table(IReadOnlyList<string> header, IEnumerable<IEnumerable<string>> rows, int textColumns = 1)
    {
        var table = new Table().Border(TableBorder.Simple);
        for (var column = 0; column < header.Count; column++)
        {
            string heading = Wording.Printable(header[column]).Replace(": ", ":\n", StringComparison.Ordinal);
            table.AddColumn(new TableColumn(new Text(heading)) { Alignment = column < textColumns ? Justify.Left : Justify.Right });
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Wording.Printable(cell))));
        }

        using var drawn = new StringWriter();
        var console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(drawn),
            Ansi = AnsiSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isInteractive && !Console.IsOutputRedirected && Console.WindowWidth >= 80
            ? Console.WindowWidth
            : 160;
        console.Profile.Capabilities.Unicode = true;
        console.Write(table);
        foreach (var line in drawn.ToString().TrimEnd().Split('\n').SkipWhile(string.IsNullOrWhiteSpace))
        {
            output.WriteLine(line.TrimEnd());
        }

        output.WriteLine();
    }

    /// <summary>Runs long work under a progress bar. The work reports the share that is done.</summary>
    public T WithProgress<T>(string title, Func<IProgress<double>, T> work)
    {
        if (!isInteractive)
        {
            return work(new LoggedProgress(title, error));
        }

        return Screen().Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(bars => work(bars.AddTask(Markup.Escape(title), maxValue: 1)));
    }

    /// <summary>Runs work that cannot tell its progress under a spinner. A redirected console gets a line every few seconds.</summary>
    public T WhileBusy<T>(string title, Func<T> work)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        using Timer? timer = isInteractive || error != Console.Error
            ? null
            : new(_ => error.WriteLine($"{title}: {clock.Elapsed.TotalSeconds:F0} s"), null, LoggedProgress.Interval, 2 * LoggedProgress.Interval);
        return isInteractive ? Screen().Status().Start(Markup.Escape(title), _ => work()) : work();
    }

    /// <summary>A bar hides the cursor, and an interrupt must not leave it hidden.</summary>
    public void ShowCursor()
    {
        if (isInteractive)
        {
            Screen().Cursor.Show();
        }
    }

    private static IAnsiConsole Screen() =>
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });

    // A streamed file may give the same note on every row.
    private void Keep(string? finding, bool isWarning)
    {
        if (finding is not null && !Shared.Contains((finding, isWarning)))
        {
            Shared.Add((finding, isWarning));
        }
    }

    private void Say(string prefix, string message, List<string> said)
    {
        if (!said.Contains(message))
        {
            said.Add(message);
            error.WriteLine(prefix + Wording.Printable(message));
        }
    }
}
