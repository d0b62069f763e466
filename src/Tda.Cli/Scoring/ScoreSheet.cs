using Tda.Cli.Files;
using Tda.Cli.Output;
using Tda.Cli.Tables;

namespace Tda.Cli.Scoring;

/// <summary>Writes the input's rows with their scores, and warns of those that have none or a doubtful one.</summary>
internal sealed class ScoreSheet(Table table, PatientFile patients, ModelZip zip, ResultColumns columns)
{
    private readonly RowTally _unmeasured = new();
    private readonly ScoreDoubts _doubts = new(table, zip);
    private readonly Dictionary<string, int> _nextMarkers = [];

    public bool WithDetails { get; init; }

    public bool WithWarnings { get; init; }

    public void Write(TextWriter text, INotices notices, CancellationToken cancellation)
    {
        string[] added = Chosen(columns.Names, ["MeasuredMarkers", "OutOfRangeMarkers", "NextMarker"], "Warning");
        if (table.Names.Intersect(added).ToList() is [_, ..] clashing)
        {
            notices.Note($"The file's own {Wording.Names(clashing)} {(clashing.Count == 1 ? "is" : "are")} kept "
                + "with \" (input)\" after the name.");
        }

        using var csv = new CsvOutput(text);
        csv.Write([.. table.Names.Select(name => added.Contains(name) ? name + " (input)" : name), .. added]);
        var count = 0;
        foreach (var row in patients.Rows())
        {
            cancellation.ThrowIfCancellationRequested();
            csv.Write([.. table.Names.Select((_, column) => row[column].Text), .. Results(row)]);
            count++;
        }

        if (count == 0)
        {
            notices.Warn($"{table.FileName} has a header and no rows below it.");
        }

        if (zip.Model is TdaModel { Recalibration: { } recalibration })
        {
            notices.Note(recalibration.ToString());
        }

        _doubts.Say(notices, count);
        if (_nextMarkers.Count > 0)
        {
            IEnumerable<string> next = _nextMarkers.OrderByDescending(of => of.Value).Select(of => $"'{of.Key}' in {of.Value}");
            notices.Note(
                $"Undecided in {Wording.Count(_nextMarkers.Values.Sum(), "row")} with markers missing. Measure next: {Wording.List(next, 5)}. "
                + "--details names it for each row.");
        }

        if (_unmeasured.Count > 0)
        {
            notices.Warn($"No result for {Wording.Count(_unmeasured.Count, "row")} in which none of the model's markers "
                + $"was measured: {_unmeasured.Places(table.RowWord)}.");
        }
    }

    private string[] Chosen(string[] results, string[] details, string warning) =>
        [.. results, .. details.Take(!WithDetails ? 0 : columns.HasDecision ? 3 : 2),
            .. WithWarnings ? [warning] : Array.Empty<string>()];

    private string[] Results(Row row)
    {
        ScoredRow scored = patients.Score(row);
        TdaPrediction said = columns.Decide(scored);
        (IEnumerable<string> outOfRange, string warning) = _doubts.Add(row, scored);
        if (scored.Measured == 0)
        {
            _unmeasured.Add(row.Number);
        }
        else if (said.NextMarker is { } next)
        {
            _nextMarkers[next] = _nextMarkers.GetValueOrDefault(next) + 1;
        }

        return Chosen(
            columns.Results(scored, said), [$"{scored.Measured}", string.Join("; ", outOfRange), said.NextMarker ?? ""], warning);
    }
}
