namespace Tda.Core.Preparation;

/// <summary>Puts a marker's cells on its polynomial's axis.</summary>
internal static class CellPositions
{
    private const double Narrowest = 1e-8;

    public static double End(MarkerCoding coding, double end) =>
        !double.IsFinite(end) ? end : coding.Scale is null ? coding.Position(end) : Math.Clamp(coding.Position(end), 0, 1);

    /// <summary>An interval's positions. It stays an interval, however small it is beside the range.</summary>
    public static Observation Locate(MarkerCoding coding, Observation cell)
    {
        (double lower, double upper) = (End(coding, cell.Lower), End(coding, cell.Upper));
        return upper - lower > Narrowest ? new(lower, upper) : new(Math.Max(lower - Narrowest, 0), Math.Min(upper + Narrowest, 1));
    }

    /// <summary>Turns the column's values into positions, and returns the log Jacobian.</summary>
    public static double Overwrite(MarkerColumn column, MarkerCoding coding, double[]? weights)
    {
        var (lowers, uppers) = column;
        var logJacobian = coding.Scale is { } scale ? ScaleKernel.MapExact(scale, column, weights) : 0;
        for (var i = 0; i < lowers.Length && column.HasIntervals; i++)
        {
            if (lowers[i] < uppers[i])
            {
                Observation positions = Locate(coding, column[i]);
                (lowers[i], uppers[i]) = (positions.Lower, positions.Upper);
            }
        }

        return logJacobian;
    }
}
