namespace Tda.Core.Checks;

/// <summary>
/// The additive models P(Y_j ≤ y | others) = Φ(h(y) − Σ g_k(y_k)) of one class, with each marker given the earlier ones
/// and then the later ones.
/// Under a Gaussian copula every g is monotone, whichever markers are given.
/// A U shape shows in one direction only, so both are fitted.
/// </summary>
internal sealed class SequentialSplines
{
    private const int FewestPatients = 20;
    private const int MostBins = 15;
    private const int MostPairs = 40_000;

    private static readonly double[] TestedShares = [0.05, 0.25, 0.5, 0.75, 0.95];

    private readonly Dataset _patients;
    private readonly bool _isCase;
    private readonly Observation[][] _cells;
    private readonly RankSpline?[] _splines;

    // By marker and row. A marker with missing cells has a last column that marks them.
    private readonly double[][][] _columns;

    /// <summary>For the patients of one class, with the model's markers.</summary>
    public SequentialSplines(TdaModel model, Dataset patients, bool isCase)
    {
        (_patients, _isCase) = (patients, isCase);
        _cells = [.. model.MarkerModels.Select((marker, j) => Enumerable.Range(0, patients.RowCount)
            .Select(row => marker.IsIgnored || marker.Coding.IsNominal ? Observation.Missing : patients[row, j])
            .ToArray())];
        _splines = Array.ConvertAll(_cells, cells =>
            cells.Where(cell => !cell.IsMissing).Select(cell => cell.Value).ToArray() is { Length: >= FewestPatients } values
                ? new RankSpline(values)
                : null);
        _columns = [.. _cells.Zip(_splines, (cells, spline) => spline is null ? [] : Columns(cells, spline))];
    }

    /// <summary>The dependence of one marker on each of the others.</summary>
    public List<DependenceCheck> Of(int response, CancellationToken cancellation)
    {
        int[] rows = [.. Enumerable.Range(0, _patients.RowCount).Where(row => !_cells[response][row].IsMissing)];
        var checks = new List<DependenceCheck>();
        if (_splines[response] is null
            || CumulativeLinkModel.Bins(Array.ConvertAll(rows, row => _cells[response][row]), MostBins) is var bins
            && bins.All(bin => bin.Last == 0))
        {
            return checks;
        }

        // Few patients carry few splines, so a long list of markers is taken in blocks.
        var others = Enumerable.Range(0, _cells.Length)
            .Where(k => k != response && Math.Abs(k - response) <= MostPairs / _cells.Length
            && _splines[k] is not null && rows.Count(row => !_cells[k][row].IsMissing) >= FewestPatients);
        var weights = Array.ConvertAll(rows, _patients.Weight);
        var scale = KolmogorovSmirnov.EffectiveSize(weights) / weights.Sum();
        foreach (var block in others.GroupBy(k => k < response)
            .SelectMany(side => side.Chunk(Math.Clamp(rows.Length / 30, 1, 6))))
        {
            cancellation.ThrowIfCancellationRequested();
            RankedRow[] ranked = [.. rows.Select((row, i) =>
                new RankedRow(bins[i].First, bins[i].Last, [.. block.SelectMany(k => _columns[k][row])], scale * weights[i]))];
            if (CumulativeLinkModel.Fit(ranked, isLogistic: false) is not { } fit)
            {
                continue;
            }

            var start = 0;
            foreach (var k in block)
            {
                if (_splines[k] is { Width: > 1 } spline)
                {
                    checks.Add(Check(response, k, spline, new(
                        fit.Coefficients.SubVector(start, spline.Width),
                        fit.Covariance.SubMatrix(start, spline.Width, start, spline.Width))));
                }

                start += _columns[k][0].Length;
            }
        }

        return checks;
    }

    private static double[][] Columns(Observation[] cells, RankSpline spline)
    {
        var anyMissing = cells.Any(cell => cell.IsMissing);
        return Array.ConvertAll(cells, double[] (cell) => cell.IsMissing ? [.. new double[spline.Width], 1]
            : anyMissing ? [.. spline.Columns(cell.Value), 0]
            : spline.Columns(cell.Value));
    }

    // A curve is not monotone if it surely rises somewhere and surely falls somewhere.
    // Both must hold, so the larger p-value counts.
    private DependenceCheck Check(int response, int predictor, RankSpline spline, CumulativeLinkModel term)
    {
        double[][] points = [.. TestedShares.Select(spline.Quantile).Distinct().Select(spline.Columns)];
        double[] changes = [.. points.SelectMany(
            (from, i) => points.Skip(i + 1), (from, to) => term.Contrast([.. to.Zip(from, (a, b) => a - b)], 0.95))
            .Select(change => change.Value / change.StandardError)];
        var pValue = Math.Min(1, changes.Length * Normal.Cdf(-Math.Min(changes.Max(), -changes.Min())));
        var curve = Enumerable.Range(0, 25)
            .Select(step => spline.Quantile(0.02 + (0.04 * step)))
            .Distinct()
            .Select(value => new DependencePoint(value, term.Contrast(spline.Columns(value), 0.95)));
        return new(_patients.Markers[response], _patients.Markers[predictor], _isCase, [.. curve], pValue);
    }
}
