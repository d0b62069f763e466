using Tda.Cli.Files;

namespace Tda.Cli.Tables;

/// <summary>Leaves out the rows that --where and --skip-hidden rule out, and says how many.</summary>
internal sealed class RowFilter(
    IEnumerable<RowCondition> conditions, bool skipsHidden, string rowWord, INotices notices)
{
    private const string HiddenReason = "hidden in the workbook";

    private readonly List<RowCondition> _conditions = [.. conditions];

    /// <summary>Streams the rows that stay, and tells <paramref name="leaveOut"/> of each other one, with the reason.</summary>
    public IEnumerable<Row> Apply(IEnumerable<Row> rows, Action<Row, string> leaveOut)
    {
        var reasons = _conditions.ConvertAll(condition => condition.Described(holds: false));
        var hidden = new RowTally();
        var tested = 0;
        var kept = 0;
        foreach (var row in rows)
        {
            // Every condition sees every row, to learn which of its values occur.
            string? reason = null;
            for (var i = 0; i < _conditions.Count; i++)
            {
                reason = _conditions[i].Holds(row) ? reason : reason ?? reasons[i];
            }

            tested++;
            kept += reason is null ? 1 : 0;
            if (reason is null && row.IsHidden && !row.IsEmpty)
            {
                hidden.Add(row.Number);
                reason = skipsHidden ? HiddenReason : null;
            }

            if (reason is null)
            {
                yield return row;
            }
            else
            {
                leaveOut(row, reason);
            }
        }

        _conditions.ForEach(condition => condition.CheckValuesOccur());
        if (_conditions.Count > 0)
        {
            notices.Share($"Kept the {kept} of {tested} rows where {string.Join(", and ", _conditions)}.");
        }

        AnnounceHidden(hidden);
    }

    private void AnnounceHidden(RowTally hidden)
    {
        var which = $"{Wording.Count(hidden.Count, $"hidden {rowWord}")} ({hidden.Places(rowWord)})";
        if (hidden.Count > 0 && skipsHidden)
        {
            notices.Note($"Left out {which}.");
        }
        else if (hidden.Count > 0)
        {
            notices.Note(
                $"The workbook has {which}, read like any other. To use only what it shows, give --skip-hidden.",
                $"The workbook hides {Wording.Count(hidden.Count, rowWord)}, read like any other.");
        }
    }
}
