namespace Tda.MLNet.Comparison;

/// <summary>
/// Brings one marker near to a standard normal: a Box-Cox power of 1, ½ or 0 (the log), then centring and scaling.
/// </summary>
/// <param name="Power">The power.</param>
/// <param name="Shift">Added first, so that a zero has a log.</param>
/// <param name="Least">The least training value. Below it the curve goes on along its tangent.</param>
/// <param name="Mean">The training mean after the power.</param>
/// <param name="Spread">The training standard deviation after the power.</param>
internal sealed record MarkerPower(double Power, double Shift, double Least, double Mean, double Spread)
{
    // In standard deviations: one wild value must not decide a patient's score.
    private const double Reach = 5;

    /// <summary>Takes the power under which normal classes are likeliest. The cells are the measured ones.</summary>
    public static MarkerPower Fit((double Value, int Label, double Weight)[] cells, bool takePowers)
    {
        var (least, most) = cells.Length == 0 ? (0, 0) : (cells.Min(cell => cell.Value), cells.Max(cell => cell.Value));
        if (least == most)
        {
            return new(1, 0, least, least, 1);
        }

        var shift = least == 0 ? cells.Where(cell => cell.Value > 0).Min(cell => cell.Value) : 0;
        double[] powers = takePowers && least >= 0 ? [1, 0.5, 0] : [1];
        var meanLog = powers.Length == 1
            ? 0
            : cells.Sum(cell => cell.Weight * Math.Log(cell.Value + shift)) / cells.Sum(cell => cell.Weight);
        return powers.Select(power => Standardized(new(power, shift, least, 0, 1), cells))
            .MaxBy(fit => ((fit.Map.Power - 1) * meanLog) - Math.Log(fit.WithinClassSpread)).Map;
    }

    /// <summary>NaN stays NaN.</summary>
    public double Apply(double value) => Math.Clamp((Bend(value) - Mean) / Spread, -Reach, Reach);

    private static (MarkerPower Map, double WithinClassSpread) Standardized(
        MarkerPower map, (double Value, int Label, double Weight)[] cells)
    {
        var bent = Array.ConvertAll(cells, cell => map.Bend(cell.Value));

        // Sums are taken in units of the largest value, so that no square overflows or vanishes.
        var unit = Math.Max(bent.Max(Math.Abs), double.Epsilon);
        double[] sums = new double[cells.Max(cell => cell.Label) + 1], sizes = new double[sums.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            sums[cells[i].Label] += cells[i].Weight * (bent[i] / unit);
            sizes[cells[i].Label] += cells[i].Weight;
        }

        var size = sizes.Sum();
        double mean = sums.Sum() / size, total = 0, within = 0;
        for (var i = 0; i < cells.Length; i++)
        {
            var (value, group) = (bent[i] / unit, cells[i].Label);
            var residual = value - (sums[group] / sizes[group]);
            total += cells[i].Weight * (value - mean) * (value - mean);
            within += cells[i].Weight * residual * residual;
        }

        return (map with { Mean = mean * unit, Spread = total > 0 ? unit * Math.Sqrt(total / size) : 1 },
            unit * Math.Sqrt(within / size));
    }

    private double Bend(double value) =>
        Power == 1 ? value
        : value < Least ? Bend(Least) + ((value - Least) * Math.Pow(Least + Shift, Power - 1))
        : Power == 0 ? Math.Log(value + Shift)
        : 2 * Math.Sqrt(value + Shift);
}
