using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>Patients as a lab might report them at its worst.</summary>
internal static class RandomCells
{
    /// <summary>
    /// Of the exact cells, a tenth each become missing, below a limit, above one and an interval. Each still holds its value.
    /// </summary>
    public static TdaSample Blur(TdaSample sample, int seed)
    {
        var random = new Random(seed);
        return sample.WithCells((_, _, cell) =>
        {
            var margin = 0.01 + (Math.Abs(cell.Value) * random.NextDouble() / 2);
            return !cell.IsExact ? cell : random.Next(10) switch
            {
                0 => Observation.Missing,
                1 => Observation.Below(cell.Value + margin),
                2 => Observation.Above(cell.Value - margin),
                3 => Observation.Between(cell.Value - margin, cell.Value + (margin / 3)),
                _ => cell,
            };
        });
    }
}
