using static System.Numerics.Tensors.TensorPrimitives;

namespace Tda.Core.Data;

/// <summary>
/// Some patients' values of one marker, in order. They are compared as floats, since one side may have been through ML.NET.
/// </summary>
internal sealed class WeightedValues
{
    private readonly double[] _values;
    private readonly double[] _weights;
    private readonly double _patientsPerRow;

    /// <param name="rows">Values that are not NaN, with weights above 0.</param>
    /// <param name="patientsPerRow">Less than 1 where patients gave several rows.</param>
    public WeightedValues(IReadOnlyCollection<(double Value, double Weight)> rows, double patientsPerRow)
    {
        _values = [.. rows.Select(row => row.Value)];

        // Only the weights' ratios matter, and a very small one could not be squared.
        var greatest = rows.Select(row => row.Weight).DefaultIfEmpty().Max();
        _weights = [.. rows.Select(row => row.Weight / greatest)];
        _patientsPerRow = patientsPerRow;
        Array.Sort(_values, _weights);
    }

    public int Count => _values.Length;

    public IReadOnlyList<double> Values => _values;

    /// <summary>
    /// The number of independent patients that these are worth (Kish 1965), counting a patient's rows as one.
    /// </summary>
    public double EffectiveSize =>
        Count == 0 ? 0 : _patientsPerRow * Math.Pow(_weights.Sum(), 2) / _weights.Sum(weight => weight * weight);

    public double ShareAtOrBelow(double cut) =>
        Count == 0 ? 0 : Sum<double>(_weights.AsSpan(0, CountAtOrBelow(cut))) / Sum<double>(_weights);

    /// <summary>The least value that this share is at or below. NaN if there are none.</summary>
    public double Quantile(double share)
    {
        var left = share * Sum<double>(_weights);
        var index = 0;
        while (index < Count - 1 && (left -= _weights[index]) > 0)
        {
            index++;
        }

        return Count == 0 ? double.NaN : _values[index];
    }

    public WeightedValues Above(double cut) => new([.. _values.Zip(_weights).Skip(CountAtOrBelow(cut))], _patientsPerRow);

    public WeightedValues Clamped(double? lower, double? upper)
    {
        var clamped = _values.Select(value => Math.Min(Math.Max(value, lower ?? value), upper ?? double.MaxValue));
        return new([.. clamped.Zip(_weights)], _patientsPerRow);
    }

    private int CountAtOrBelow(double cut)
    {
        var count = 0;
        while (count < Count && (float)_values[count] <= (float)cut)
        {
            count++;
        }

        return count;
    }
}
