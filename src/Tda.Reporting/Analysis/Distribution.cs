namespace Tda.Reporting.Analysis;

/// <summary>Weighted cells in rising order, for summaries and step curves. A censored cell stands at its limit.</summary>
internal sealed class Distribution
{
    private readonly Observation[] _cells;
    private readonly double[] _shares;

    public Distribution(IEnumerable<(Observation Cell, double Weight)> cells)
    {
        var sorted = cells.Where(entry => !entry.Cell.IsMissing && entry.Weight > 0)
            .OrderBy(entry => (entry.Cell.Value, entry.Cell.Lower, entry.Cell.Upper))
            .ToArray();
        var (total, sum) = (sorted.Sum(entry => entry.Weight), 0.0);
        (_cells, _shares) =
            (Array.ConvertAll(sorted, entry => entry.Cell), Array.ConvertAll(sorted, entry => (sum += entry.Weight) / total));
    }

    public IEnumerable<double> Values => _cells.Select(cell => cell.Value);

    public bool IsCensored => Array.Exists(_cells, cell => cell.IsCensored);

    /// <summary>One marker in one class or, for null, in both.</summary>
    public static Distribution Of(TdaSample sample, string marker, bool? isCase = null)
    {
        var column = sample.SelectMarkers([marker]);
        return new(
            Enumerable.Range(0, sample.RowCount)
                .Where(row => isCase is null || sample.IsCase(row) == isCase)
                .Select(row => (column[row, 0], sample.Weight(row))));
    }

    /// <summary>
    /// The least cell that this share does not exceed, or the middle of two where the share is met exactly. Missing if
    /// there are no cells.
    /// </summary>
    public Observation Quantile(double share)
    {
        const double Slack = 1e-12;
        var k = Array.FindIndex(_shares, reached => reached >= share - Slack);
        return k < 0 ? Observation.Missing
            : _shares[k] < share + Slack && k + 1 < _cells.Length && _cells[k].IsExact
                && _cells[k + 1].IsExact ? Observation.Exact((_cells[k].Value / 2) + (_cells[k + 1].Value / 2))
            : _cells[k];
    }

    /// <summary>Like <see cref="Quantile"/>, but always a cell that a patient had, and so never between two grades.</summary>
    public Observation Nearest(double share) =>
        Array.FindIndex(_shares, reached => reached >= share) is >= 0 and var k ? _cells[k] : Observation.Missing;

    /// <summary>As in "5.05 (2.81 to 9.73)".</summary>
    public string Quartiles()
    {
        string At(double share) => Wording.Cell(Quantile(share));
        return _cells.Length == 0 ? Wording.None : $"{At(0.5)} ({At(0.25)} to {At(0.75)})";
    }

    /// <summary>The corners of the distribution function, between two values.</summary>
    public (double Value, double Share)[] Steps(double from, double to) =>
        _cells.Length == 0 ? [] : [(from, 0), .. Values.Zip(_shares), (to, 1)];
}
