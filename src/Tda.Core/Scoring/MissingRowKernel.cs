using System.Numerics;
using System.Runtime.Intrinsics;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Scoring;

/// <summary>
/// The LLR of a <see cref="PlainRowKernel"/> row with some markers U missing. With z = 0 at U, and r = Ωz, each class
/// has the quadratic form zᵀr − r_Uᵀ Ω_UU⁻¹ r_U and the determinant det Σ · det Ω_UU. Both classes share one
/// elimination, a lane each.
/// The contract test holds it to the plain formula.
/// </summary>
internal sealed class MissingRowKernel
{
    private const int MostMissing = 24;

    private readonly int _size, _padded;
    private readonly double[] _controlPrecision, _casePrecision, _locations, _inverseSpreads, _logSpreads;
    private readonly double[] _controlScores, _caseScores, _controlResiduals, _caseResiduals;
    private readonly int[] _missing;
    private readonly Vector128<double>[] _system;
    private readonly double _constant;
    private readonly Tails _tails;

    public MissingRowKernel(ClassPair classes, int padded)
    {
        var markers = classes.Markers;
        var copulas = classes.Copulas;
        _tails = classes.Tails;
        (_size, _padded, _missing) = (markers.Length, padded, new int[markers.Length]);
        (_controlPrecision, _casePrecision) = (copulas[0].Precision, copulas[1].Precision);
        (_locations, _inverseSpreads) = (Padded(marker => marker.Location), Padded(marker => 1 / marker.SpreadRatio));
        _logSpreads = Padded(marker => Math.Log(marker.SpreadRatio));
        (_controlScores, _caseScores, _controlResiduals, _caseResiduals) =
            (new double[padded], new double[padded], new double[padded], new double[padded]);
        _system = new Vector128<double>[Math.Min(_size, MostMissing) * (Math.Min(_size, MostMissing) + 1)];
        _constant = classes.LogScaleRatio;

        double[] Padded(Func<MarkerModel, double> part) => [.. markers.Select(part), .. new double[padded - markers.Length]];
    }

    /// <summary>
    /// From u, padded, with NaN for a missing marker. NaN if too many are missing, or rounding leaves no answer.
    /// </summary>
    public double Score(double[] transformed)
    {
        var count = 0;
        for (var j = 0; j < _size; j++)
        {
            _missing[count] = j;
            count += double.IsNaN(transformed[j]) ? 1 : 0;
        }

        return count == _size ? 0 : count > MostMissing ? double.NaN : Eliminate(_missing.AsSpan(0, count), Forms(transformed));
    }

    // Fills in z and r, and returns the controls' and the cases' forms as if z = 0 had been measured at U.
    private Vector128<double> Forms(double[] transformed)
    {
        var width = Vector<double>.Count;
        for (var first = 0; first < _padded; first += width)
        {
            var u = Load(transformed, first);
            var present = Vector.AsVectorDouble(Vector.Equals(u, u));
            Store(u & present, _controlScores, first);
            Store(((u - Load(_locations, first)) * Load(_inverseSpreads, first)) & present, _caseScores, first);
        }

        return Vector128.Create(
            Form(_controlPrecision, _controlScores, _controlResiduals), Form(_casePrecision, _caseScores, _caseResiduals));
    }

    private double Form(double[] precision, double[] z, double[] residuals)
    {
        var (width, first) = (Vector<double>.Count, 0);
        Vector<double> total = default;
        for (; first + width <= _size; first += width)
        {
            Vector<double> sum = default;
            for (var j = 0; j < _size; j++)
            {
                sum += z[j] * Load(precision, (j * _size) + first);
            }

            Store(sum, residuals, first);
            total += sum * Load(z, first);
        }

        var form = Vector.Sum(total);
        for (; first < _size; first++)
        {
            form += z[first] * (residuals[first] = Dot(z.AsSpan(0, _size), precision.AsSpan(first * _size)));
        }

        return form;
    }

    // Ω_UU = LDLᵀ, with r_U as one more row. Returns the LLR with U integrated out.
    private double Eliminate(ReadOnlySpan<int> missing, Vector128<double> forms)
    {
        var (count, logSpreads) = (missing.Length, 0.0);
        for (var i = 0; i < count; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                var index = (missing[i] * _size) + missing[k];
                _system[(i * count) + k] = Vector128.Create(_controlPrecision[index], _casePrecision[index]);
            }

            _system[(count * count) + i] = Vector128.Create(_controlResiduals[missing[i]], _caseResiduals[missing[i]]);
            logSpreads += _logSpreads[missing[i]];
        }

        var (explained, determinants, least) = (Vector128<double>.Zero, Vector128<double>.One, Vector128<double>.One);
        for (var k = 0; k < count; k++)
        {
            var (pivot, residual) = (_system[(k * count) + k], _system[(count * count) + k]);
            var inverse = Vector128<double>.One / pivot;
            (explained, determinants, least) =
                (explained + (residual * residual * inverse), determinants * pivot, Vector128.Min(least, pivot));
            for (var i = k + 1; i < count; i++)
            {
                var factor = _system[(i * count) + k] * inverse;
                for (var below = i; below <= count; below++)
                {
                    _system[(below * count) + i] -= factor * _system[(below * count) + k];
                }
            }
        }

        // A pivot is the reciprocal of a conditional variance, so at least 1 but for rounding.
        if (!(Math.Min(least[0], least[1]) > 0.5))
        {
            return double.NaN;
        }

        forms -= explained;
        return _constant + logSpreads + (Math.Log(determinants[0] / determinants[1]) / 2)
            + _tails.LogKernelRatio(forms[1], forms[0], _size - count);
    }
}
