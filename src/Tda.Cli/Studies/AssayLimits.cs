namespace Tda.Cli.Studies;

/// <summary>
/// Finds the detection limits that a file's "&lt;0.6" and "&gt;1200" imply. A model that holds them reads a plain 0.6
/// as "&lt;0.6", which is the only way in which a zip's float columns can be given a censored value.
/// </summary>
internal static class AssayLimits
{
    /// <summary>The stated options, with every limit added on which a marker's cells agree.</summary>
    public static List<TdaMarkerOptions> Of(Study study, INotices notices)
    {
        List<string> found = [];
        List<string> unclear = [];
        var options = study.Sample.Markers.Select((name, j) =>
        {
            var stated = study.MarkerOptions.FirstOrDefault(marker => marker.Name == name) ?? new(name);
            var cells = Enumerable.Range(0, study.Sample.RowCount)
                .Select(row => study.Sample[row, j])
                .Where(cell => !cell.IsMissing)
                .ToList();
            double? Seen(Func<Observation, bool> isOpen, Func<double> extreme)
            {
                var open = cells.Where(isOpen).Distinct().ToList();
                if (open is not [var limit] || limit.Value != extreme() || cells.TrueForAll(cell => cell.Value == limit.Value))
                {
                    unclear.AddRange(open.Take(1).Select(_ => name));
                    return null;
                }

                var plain = cells.Count(cell => cell.IsExact && cell.Value == limit.Value);
                found.Add(
                    $"{name} {limit}" + (plain > 0 ? $" (with {Wording.Count(plain, "cell")} of exactly {limit.Value})" : ""));
                return limit.Value;
            }

            return stated with
            {
                LowerLimit = stated.LowerLimit
                    ?? Seen(cell => double.IsNegativeInfinity(cell.Lower), () => cells.Min(cell => cell.Value)),
                UpperLimit = stated.UpperLimit
                    ?? Seen(cell => double.IsPositiveInfinity(cell.Upper), () => cells.Max(cell => cell.Value)),
            };
        }).Where(marker => marker != new TdaMarkerOptions(marker.Name)).UnionBy(study.MarkerOptions, column => column.Name).ToList();

        if (found.Count > 0)
        {
            notices.Share($"Detection limits kept in the model: {Wording.List(found)}.");
        }

        if (unclear.Count > 0)
        {
            notices.Note($"No one detection limit fits all cells of {Wording.Names(unclear.Distinct(), 5)}, so each cell keeps its own. A model zip holds a limit only if you give --lower-limit or --upper-limit.");
        }

        return options;
    }
}
