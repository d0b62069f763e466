namespace Tda.Core.Panels;

/// <summary>
/// The markers still open in a branch of a location model's search. For S, those together with the ones chosen, it
/// holds D² = δᵀΣ_S⁻¹δ, and the open markers' parts of Ω = Σ_S⁻¹ and β = Ωδ. Dropping one is a rank-one update
/// (Furnival and Wilson 1974).
/// </summary>
internal sealed class LocationBranch(int capacity)
{
    private readonly int[] _markers = new int[capacity];
    private readonly double[] _coefficients = new double[capacity];
    private readonly double[] _precision = new double[capacity * capacity];

    public int Count { get; private set; }

    public double SquaredDistance { get; private set; }

    public ReadOnlySpan<int> Markers => _markers.AsSpan(0, Count);

    /// <summary>Starts with every marker open.</summary>
    public static LocationBranch Of(int[] markers, double[] precision, double[] locations)
    {
        var branch = new LocationBranch(markers.Length) { Count = markers.Length };
        markers.CopyTo(branch._markers, 0);
        precision.CopyTo(branch._precision, 0);
        Numerics.VectorKernels.AddDots(branch._coefficients, locations, precision, markers.Length);
        branch.SquaredDistance = Numerics.VectorKernels.Dot(locations, branch._coefficients);
        return branch;
    }

    public double Coefficient(int position) => _coefficients[position];

    /// <summary>What D² loses without the marker at a position.</summary>
    public double Loss(int position) =>
        _coefficients[position] * _coefficients[position] / _precision[position * (capacity + 1)];

    public void CopyTo(LocationBranch other)
    {
        (other.Count, other.SquaredDistance) = (Count, SquaredDistance);
        Markers.CopyTo(other._markers);
        _coefficients.AsSpan(0, Count).CopyTo(other._coefficients);
        _precision.AsSpan(0, Count * capacity).CopyTo(other._precision);
    }

    /// <summary>Leaves a marker out of every panel of the branch. The last marker takes its position.</summary>
    public void Drop(int position)
    {
        SquaredDistance -= Loss(position);
        var pivot = _precision.AsSpan(position * capacity, Count);
        for (var i = 0; i < Count; i++)
        {
            if (i != position)
            {
                var factor = -pivot[i] / pivot[position];
                _coefficients[i] += factor * _coefficients[position];
                Numerics.VectorKernels.AddScaled(_precision.AsSpan(i * capacity, Count), factor, pivot);
            }
        }

        Choose(position);
    }

    /// <summary>Puts a marker in every panel of the branch. The last marker takes its position.</summary>
    public void Choose(int position)
    {
        var last = --Count;
        (_markers[position], _coefficients[position]) = (_markers[last], _coefficients[last]);
        _precision.AsSpan(last * capacity, last + 1).CopyTo(_precision.AsSpan(position * capacity));
        for (var i = 0; i < last; i++)
        {
            _precision[(i * capacity) + position] = _precision[(i * capacity) + last];
        }
    }
}
