namespace Tda.Core.Evaluation;

/// <summary>A two-way analysis of variance of per-row values, by unit and by split. It has a cell wherever a split tested a unit.</summary>
internal sealed class VarianceComponents
{
    /// <summary>Alternate centring converges in a few sweeps, because folds are assigned at random.</summary>
    private const int SweepCount = 6;

    private const int MinDegreesOfFreedom = 10;

    private readonly List<Cell> _cells = [];
    private readonly int _splitCount;

    /// <summary>By unit: the factor from the variance of its value to the variance of the weighted mean.</summary>
    private readonly double[] _leverages;

    public VarianceComponents(Dataset data, IReadOnlyList<SplitValues> splits, Func<int, bool> includesRow)
    {
        int unitCount = data.Units?.Count ?? data.RowCount;
        double[] weights = new double[unitCount];
        int[] latestCells = new int[unitCount];
        Array.Fill(latestCells, -1);
        _splitCount = splits.Count;
        _leverages = new double[unitCount];
        for (int s = 0; s < splits.Count; s++)
        {
            int firstCell = _cells.Count;
            for (int i = 0; i < splits[s].Rows.Length; i++)
            {
                int row = splits[s].Rows[i], unit = data.GetUnit(row);
                if (!includesRow(row))
                {
                    continue;
                }

                if (latestCells[unit] < firstCell)
                {
                    latestCells[unit] = _cells.Count;
                    _cells.Add(new(unit, s, 0, 0, 0));
                }

                Cell cell = _cells[latestCells[unit]] = _cells[latestCells[unit]].Add(data.Weight(row), splits[s].Values[i], splits[s].Noise[i]);
                weights[unit] = Math.Max(weights[unit], cell.Weight);
                _leverages[unit] = 1 / data.GetMultiplicity(row);
            }
        }

        double total = weights.Sum();
        UnitCount = weights.Count(weight => weight > 0);
        PatientCount = _leverages.Sum(reciprocal => reciprocal > 0 ? 1 / reciprocal : 0);
        for (int unit = 0; unit < unitCount; unit++)
        {
            _leverages[unit] *= Math.Pow(weights[unit] / total, 2);
        }
    }

    public int UnitCount { get; }

    /// <summary>The units, each counted by its multiplicity.</summary>
    public double PatientCount { get; }

    /// <summary>Kish's effective number of independent patients.</summary>
    public double EffectiveSize => 1 / _leverages.Sum();

    /// <summary>The variance of the mean, had one model been tested on every unit.</summary>
    public double ComputeTestVariance(double mean) => _cells.Sum(cell => _leverages[cell.Unit] * Math.Pow(cell.Value - mean, 2)) * UnitCount / _cells.Count;

    /// <summary>
    /// The variance that is due to the training sample. Two training sets that each hold a fraction f of the study differ by 1 − f
    /// of what independent ones would. So it is a unit's variance between splits, less the noise of small folds, over 1 − f.
    /// It is at most the total variance, which replaces it if no unit was tested twice.
    /// </summary>
    public double ComputeTrainingVariance(double trainingFraction)
    {
        int degrees = _cells.Count - _splitCount, withinDegrees = degrees - UnitCount + 1;
        if (degrees < MinDegreesOfFreedom)
        {
            return ComputeTestVariance(_cells.Average(cell => cell.Value));
        }

        double noise = SumSquaredResiduals(cell => cell.Noise, bySplit: true, byUnit: false) * UnitCount / degrees;
        double total = Math.Max(0, (SumSquaredResiduals(cell => cell.Value, bySplit: true, byUnit: false) * UnitCount / degrees) - noise);
        if (withinDegrees < MinDegreesOfFreedom)
        {
            return total;
        }

        double within = SumSquaredResiduals(cell => cell.Value, bySplit: true, byUnit: true) * UnitCount / withinDegrees;
        return Math.Clamp((within - (trainingFraction * noise)) / (1 - trainingFraction), 0, total);
    }

    /// <summary>The variance between the splits' models in their mean for the same units. It is 0 if no unit was tested twice.</summary>
    public double ComputeModelVariance()
    {
        int repeatCount = _cells.Count - UnitCount, degrees = repeatCount - _splitCount + 1;
        double ComputeMeanSquare(bool bySplit) => SumSquaredResiduals(cell => cell.Value, bySplit, byUnit: true) / (bySplit ? degrees : repeatCount);
        return degrees < MinDegreesOfFreedom ? 0 : Math.Max(0, (ComputeMeanSquare(false) - ComputeMeanSquare(true)) * UnitCount * EffectiveSize);
    }

    private double SumSquaredResiduals(Func<Cell, double> getValue, bool bySplit, bool byUnit)
    {
        double[] residuals = [.. _cells.Select(getValue)];
        for (int sweep = 0; sweep < (bySplit && byUnit ? SweepCount : 1); sweep++)
        {
            Centre(residuals, cell => byUnit ? cell.Unit : cell.Split, Math.Max(_leverages.Length, _splitCount));
            if (bySplit && byUnit)
            {
                Centre(residuals, cell => cell.Split, _splitCount);
            }
        }

        return residuals.Select((residual, i) => _leverages[_cells[i].Unit] * residual * residual).Sum();
    }

    private void Centre(double[] values, Func<Cell, int> getKey, int keyCount)
    {
        double[] sums = new double[keyCount], counts = new double[keyCount];
        for (int i = 0; i < values.Length; i++)
        {
            sums[getKey(_cells[i])] += values[i];
            counts[getKey(_cells[i])]++;
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] -= sums[getKey(_cells[i])] / counts[getKey(_cells[i])];
        }
    }

    /// <summary>The weighted means of a unit's rows in one split.</summary>
    private readonly record struct Cell(int Unit, int Split, double Weight, double Value, double Noise)
    {
        public Cell Add(double weight, double value, double noise) =>
            new(Unit, Split, Weight + weight, double.Lerp(Value, value, weight / (Weight + weight)), double.Lerp(Noise, noise, weight / (Weight + weight)));
    }
}
