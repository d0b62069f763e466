using System.Numerics;
using System.Runtime.CompilerServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Scoring;

/// <summary>
/// The usual row, with several markers to a vector: one polynomial for both classes, and every value missing, held or
/// within the training range.
/// With u = h(y) complete, each class has a quadratic form c + bᵀu + uᵀAu, and with normal tails their difference is enough.
/// The contract test holds it to the plain formula.
/// </summary>
internal sealed class PlainRowKernel
{
    // Below this a number is not normal, which the logarithm here needs.
    private const double LeastLog = -700;

    private readonly int _size, _padded, _order;
    private readonly Lanes[] _lanes;
    private readonly Vector<double>[] _terms;
    private readonly double[] _lastValues, _transformed;
    private readonly double _logScaleRatio;
    private readonly Tails _tails;
    private readonly MissingRowKernel _missing;

    // With normal tails, the first is the whole score, and there is no second.
    private readonly PaddedForm _cases;
    private readonly PaddedForm? _controls;

    private PlainRowKernel(ClassPair classes)
    {
        var markers = classes.Markers;
        _size = markers.Length;
        _padded = _size + (-_size & (Width - 1));
        _order = markers[0].Control.Coefficients.Length - 1;
        _lastValues = new double[Width];
        _transformed = new double[_padded];
        _lanes = new Lanes[_padded / Width];
        _terms = new Vector<double>[_lanes.Length * (_order + 1)];
        for (var block = 0; block < _lanes.Length; block++)
        {
            // The last marker fills the spare lanes, where A and b are 0.
            var group = Enumerable.Range(block * Width, Width).Select(j => markers[Math.Min(j, _size - 1)]).ToArray();
            _lanes[block] = new(group);
            for (var m = 0; m <= _order; m++)
            {
                var binomial = BernsteinBasis.Binomials(_order)[m];
                _terms[(block * (_order + 1)) + m] =
                    new(Array.ConvertAll(group, marker => binomial * marker.Control.Coefficients[m]));
            }
        }

        Array.Fill(_lastValues, markers[^1].Coding.Scale!.Value(0.5));
        _tails = classes.Tails;
        _missing = new(classes, _padded);
        _logScaleRatio = classes.LogScaleRatio;
        if (_tails.IsNormal)
        {
            _cases = new PaddedForm(_size, _padded, _logScaleRatio).Add(classes.Cases, -0.5).Add(classes.Controls, 0.5);
        }
        else
        {
            _cases = new PaddedForm(_size, _padded).Add(classes.Cases, 1);
            _controls = new PaddedForm(_size, _padded).Add(classes.Controls, 1);
        }
    }

    /// <summary>u of the last row, with NaN for a missing marker.</summary>
    public ReadOnlySpan<double> Transformed => _transformed;

    private static int Width => Vector<double>.Count;

    /// <summary>Null for a model of another sort.</summary>
    public static PlainRowKernel? TryCreate(ClassPair classes) =>
        classes.Markers.All(marker => Takes(marker, classes.Markers[0].Control.Coefficients.Length)) ? new(classes) : null;

    /// <summary>
    /// NaN in is a missing marker.
    /// The result is not finite for a row that is not the usual one, such as one with a value past a limit.
    /// </summary>
    public double Score(ReadOnlySpan<double> values)
    {
        Vector<long> outside = default, present = Vector<long>.AllBitsSet;
        var (all, transformed, width) = (_lanes, _transformed, _order + 1);
        for (var j = _padded - Width; j < _size && _size < _padded; j++)
        {
            _lastValues[j & (Width - 1)] = values[j];
        }

        // Two short loops, so that the processor overlaps the blocks. Adding 0 · value carries a NaN over.
        for (var block = 0; block < all.Length; block++)
        {
            ref readonly var lanes = ref all[block];
            var value = (block + 1) * Width <= values.Length ? Load(values, block * Width) : Load(_lastValues, 0);
            outside |= Vector.LessThan(value, lanes.Least) | Vector.GreaterThan(value, lanes.Most);
            present &= Vector.Equals(value, value);
            var held = Vector.Min(Vector.Max(value, lanes.Lowest), lanes.Highest);
            Store(lanes.Position(held) + (0 * value), transformed, block * Width);
        }

        for (var block = 0; block < all.Length; block++)
        {
            Store(
                Polynomial(_terms.AsSpan(block * width, width), Load(transformed, block * Width)), transformed, block * Width);
        }

        return outside != default ? double.NaN
            : present == Vector<long>.AllBitsSet ? CompleteScore()
            : _missing.Score(_transformed);
    }

    private static bool Takes(MarkerModel marker, int coefficients) =>
        ScoreForms.ShareScale(marker.In(isCase: false), marker.In(isCase: true))
        && marker.Coding is { Levels: [], Scale: { Power: 0 or 1 or -1 or 2 or -2 or 0.5 or -0.5 or 0.25 or -0.25 } scale }
        && (scale.Power != 0 || scale.Origin > LeastLog)
        && marker.Control.Coefficients.Length == coefficients
        && marker.Coding.Codes.Numbers.All(code => code < (float)scale.Lower || code > (float)scale.Upper)
        && marker.Coding.Bins.All(bin => double.IsInfinity(bin.Upper - bin.Lower));

    private double CompleteScore() => _controls is null
        ? _cases.Of(_transformed)
        : _logScaleRatio + _tails.LogKernelRatio(_cases.Of(_transformed), _controls.Of(_transformed), _size);

    // Σ terms[m] tᵐ (1 − t)^(M−m), two terms to a step of Horner's rule, which halves the chain that one row waits for.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Polynomial(ReadOnlySpan<Vector<double>> terms, Vector<double> t)
    {
        var rest = Vector<double>.One - t;
        var (restSquared, squared, m) = (rest * rest, t * t, terms.Length & 1);
        var (sum, power) = m == 1 ? (terms[0], t) : (default, Vector<double>.One);
        for (; m + 1 < terms.Length; m += 2)
        {
            (sum, power) = ((sum * restSquared) + (power * ((terms[m] * rest) + (terms[m + 1] * t))), power * squared);
        }

        return sum;
    }

    // The scales of one vector's markers. Each lane takes its power from square roots, a square and a reciprocal.
    private readonly struct Lanes
    {
        private readonly Vector<double> _shift, _unit, _origin, _factor;
        private readonly Vector<long> _isLog, _isRoot, _isQuarter, _isSquare, _isInverse;
        private readonly bool _anyPower, _anyLog;

        public Lanes(MarkerModel[] markers)
        {
            var scales = Array.ConvertAll(markers, marker => marker.Coding.Scale!);
            Least = new(Array.ConvertAll(markers, marker => LeastTaken(marker.Coding)));
            Most = new(Array.ConvertAll(markers, marker => MostTaken(marker.Coding)));
            Lowest = new(Array.ConvertAll(markers, marker => marker.Coding.Hold.Lowest));
            Highest = new(Array.ConvertAll(markers, marker => marker.Coding.Hold.Highest));
            (_shift, _unit) =
                (Of(scale => scale.Power == 1 ? -scale.Lower : scale.Shift), Of(scale => scale.Power == 1 ? 1 : scale.Unit));
            (_origin, _factor) = (Of(scale => scale.Origin), Of(scale => scale.Factor));
            (_isLog, _isInverse) = (Where(power => power == 0), Where(power => power < 0));
            (_isRoot, _isQuarter, _isSquare) = (Where(power => Math.Abs(power) == 0.5),
                Where(power => Math.Abs(power) == 0.25), Where(power => Math.Abs(power) == 2));
            (_anyPower, _anyLog) = (scales.Any(scale => scale.Power is not (0 or 1)), scales.Any(scale => scale.Power == 0));

            Vector<double> Of(Func<MarkerScale, double> part) => new(Array.ConvertAll(scales, scale => part(scale)));
            Vector<long> Where(Func<double, bool> holds) =>
                new(Array.ConvertAll(scales, scale => holds(scale.Power) ? -1L : 0));
        }

        public Vector<double> Least { get; }

        public Vector<double> Most { get; }

        /// <summary>The ends of the holds.</summary>
        public Vector<double> Lowest { get; }

        public Vector<double> Highest { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Position(Vector<double> value)
        {
            var x = (value + _shift) * _unit;
            var log = _anyLog ? VectorLog.Of(x) : default;
            if (_anyPower)
            {
                var root = Vector.SquareRoot(x);
                x = Vector.ConditionalSelect(
                    _isQuarter,
                    Vector.SquareRoot(root),
                    Vector.ConditionalSelect(_isRoot, root, Vector.ConditionalSelect(_isSquare, x * x, x)));
                x = Vector.ConditionalSelect(_isInverse, Vector<double>.One / x, x);
            }

            return (Vector.ConditionalSelect(_isLog, log, x) - _origin) * _factor;
        }

        // A value is taken if it is in no bin, short of every code, and within the scale's range once it is held.
        private static double LeastTaken(MarkerCoding coding) => coding.Bins
            .Where(bin => double.IsInfinity(bin.Lower))
            .Select(bin => Math.BitIncrement(bin.Upper))
            .Concat(coding.Codes.Numbers.Where(code => code < coding.Scale!.Lower).Select(code => (double)MathF.BitIncrement(code)))
            .Append(coding.Hold.Highest < coding.Scale!.Lower ? double.MaxValue
                : coding.Hold.Lowest < coding.Scale.Lower ? coding.Scale.Lower
                : double.MinValue)
            .Max();

        private static double MostTaken(MarkerCoding coding) => coding.Bins
            .Where(bin => double.IsInfinity(bin.Upper))
            .Select(bin => Math.BitDecrement(bin.Lower))
            .Concat(coding.Codes.Numbers.Where(code => code > coding.Scale!.Upper).Select(code => (double)MathF.BitDecrement(code)))
            .Append(coding.Hold.Lowest > coding.Scale!.Upper ? double.MinValue
                : coding.Hold.Highest > coding.Scale.Upper ? coding.Scale.Upper
                : double.MaxValue)
            .Min();
    }
}
