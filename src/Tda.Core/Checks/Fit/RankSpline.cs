namespace Tda.Core.Checks;

/// <summary>
/// A natural cubic spline in the normal score of a marker's rank, centred at the median, so that the marker's skew does
/// not matter.
/// </summary>
internal sealed class RankSpline
{
    private readonly double[] _sorted;
    private readonly double[] _knots;
    private readonly double[] _atMedian;

    public RankSpline(IEnumerable<double> values)
    {
        _sorted = [.. values.Order()];
        double[] shares = _sorted.Length < 60 ? [0.1, 0.5, 0.9]
            : _sorted.Length < 400 ? [0.05, 0.35, 0.65, 0.95]
            : [0.05, 0.275, 0.5, 0.725, 0.95];
        _knots = [.. shares.Select(share => NormalScore(Quantile(share))).Distinct()];
        _atMedian = Uncentred(Quantile(0.5));
    }

    /// <summary>The number of columns. With one the spline is a line, which cannot turn.</summary>
    public int Width => Math.Max(1, _knots.Length - 1);

    public double Quantile(double share) => _sorted[(int)(share * _sorted.Length)];

    public double[] Columns(double value) => [.. Uncentred(value).Zip(_atMedian, (column, centre) => column - centre)];

    // Truncated cubes, combined so that the spline is a line beyond the outer knots.
    private double[] Uncentred(double value)
    {
        var x = NormalScore(value);
        double Cube(int knot) => Math.Pow(Math.Max(0, x - _knots[knot]), 3);
        double Difference(int knot) => (Cube(knot) - Cube(_knots.Length - 1)) / (_knots[^1] - _knots[knot]);
        return [x, .. Enumerable.Range(0, Width - 1).Select(knot => Difference(knot) - Difference(_knots.Length - 2))];
    }

    // Tied values share their middle rank.
    private double NormalScore(double value) =>
        Normal.Quantile((CountBelow(value) + CountBelow(Math.BitIncrement(value))) / (2.0 * _sorted.Length));

    private int CountBelow(double value)
    {
        var (low, high) = (0, _sorted.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _sorted[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
