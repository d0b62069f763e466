using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Distributions;

/// <summary>
/// One patient's normal scores under a copula, with each marker exact (E), censored (C) or missing:
/// log φ(z_E; Σ_EE) + log P(z_C in its intervals | z_E). The fit and the score both use it.
/// It downdates Ω = Σ⁻¹ by the unobserved markers U, so a row costs J² + |U|³. A reusable workspace, for one thread.
/// </summary>
internal sealed class LatentRow(int size)
{
    /// <summary>Relative to its place. Anything narrower would have no probability left after rounding.</summary>
    public const double NarrowestInterval = 1e-13;

    // Unobserved markers. The buffers grow for a row with more.
    private const int FirstCapacity = 16;

    private readonly int[] _unobserved = new int[size];
    private readonly int[] _censored = new int[size];
    private double[] _factor = Square(size), _priorCovariance = Square(size), _posteriorCovariance = Square(size);
    private double[] _gain =
        new double[Math.Min(size, FirstCapacity)], _unobservedMean = new double[Math.Min(size, FirstCapacity)];
    private GaussianCopula? _copula;
    private int _unobservedCount, _censoredCount;
    private double _logDeterminant;
    private bool _inverted;

    /// <summary>Input: z, or the lower end of its interval, or −∞.</summary>
    public double[] Lower { get; } = new double[size];

    /// <summary>Input: z, or the upper end of its interval, or +∞.</summary>
    public double[] Upper { get; } = new double[size];

    /// <summary>m = E[z | the row], after <see cref="ComputeMoments"/>.</summary>
    public double[] Mean { get; } = new double[size];

    /// <summary>Ωm, after <see cref="ComputeMoments"/>. At an exact marker it is −∂ℓ/∂z.</summary>
    public double[] Residual { get; } = new double[size];

    /// <summary>The censored markers' derivatives, in the order of the markers.</summary>
    public NormalBox Box { get; private set; } = new(0);

    public ReadOnlySpan<int> Unobserved => _unobserved.AsSpan(0, _unobservedCount);

    /// <summary>Cov[z_U | the row], after <see cref="ComputeMoments"/>.</summary>
    public ReadOnlySpan<double> Covariance =>
        (_censoredCount > 0 ? _posteriorCovariance : _priorCovariance).AsSpan(0, _unobservedCount * _unobservedCount);

    /// <summary>
    /// Whether <see cref="Covariance"/> is that of the row before: the same markers missing, and none censored in either.
    /// </summary>
    public bool HasPreviousCovariance { get; private set; }

    /// <summary>The number of exact markers in the last row.</summary>
    public int ExactCount => size - _unobservedCount;

    /// <summary>z_Eᵀ Σ_EE⁻¹ z_E of the last row.</summary>
    public double Form { get; private set; }

    /// <summary>With normal tails.</summary>
    public double LogLikelihood(GaussianCopula copula)
    {
        if (!TryReduce(copula))
        {
            return double.NegativeInfinity;
        }

        var logDensity = (-0.5 * (Form + _logDeterminant)) - (ExactCount * Normal.LogSqrtTwoPi);
        if (_censoredCount == 0)
        {
            return logDensity;
        }

        Condition();
        return logDensity + LogBoxProbability(1);
    }

    /// <summary>
    /// The sum over the parts of the tails.
    /// <paramref name="logParts"/>, unless empty, takes the log of each part's term, less a constant.
    /// For <see cref="ComputeMoments"/>, use the other overload.
    /// </summary>
    public double LogLikelihood(GaussianCopula copula, Tails tails, Span<double> logParts = default)
    {
        if (tails.IsNormal)
        {
            logParts.Clear();
            return LogLikelihood(copula);
        }

        if (!TryReduce(copula))
        {
            return double.NegativeInfinity;
        }

        if (_censoredCount > 0)
        {
            Condition();
        }

        var parts = logParts.IsEmpty ? stackalloc double[tails.Count] : logParts;
        for (var k = 0; k < parts.Length; k++)
        {
            parts[k] = tails.LogPart(k, Form, ExactCount) + (_censoredCount > 0 ? LogBoxProbability(tails.Widths[k]) : 0);
        }

        return Tails.LogSum(parts) - (0.5 * _logDeterminant) - (ExactCount * Normal.LogSqrtTwoPi);
    }

    /// <summary>Call once, after <see cref="LogLikelihood(GaussianCopula)"/>.</summary>
    public void ComputeMoments()
    {
        if (_censoredCount == 0)
        {
            Condition();
        }
        else
        {
            ConditionOnBox();
        }

        for (var u = 0; u < _unobservedCount; u++)
        {
            Mean[_unobserved[u]] = _unobservedMean[u];
            AddScaled(Residual, _unobservedMean[u], _copula!.Precision.AsSpan(_unobserved[u] * size));
        }
    }

    private static double[] Square(int size) => new double[Math.Min(size, FirstCapacity) * Math.Min(size, FirstCapacity)];

    // Reduces the row to the form of its exact markers, and half of the conditional mean of the rest.
    private bool TryReduce(GaussianCopula copula)
    {
        var censoredBefore = _censoredCount;
        var samePattern = Classify() && ReferenceEquals(copula, _copula);
        HasPreviousCovariance = samePattern && censoredBefore + _censoredCount == 0;
        var count = _unobservedCount;
        if (!samePattern && !Downdate(copula))
        {
            return false;
        }

        Array.Clear(Residual);
        AddDots(Residual, Mean, copula.Precision, size);
        var quadratic = Dot(Mean, Residual);
        if (count > 0)
        {
            // E[z_U | z_E] = −Ω_UU⁻¹ Ω_UE z_E. Half of that solve already gives the quadratic form.
            var half = _unobservedMean.AsSpan(0, count);
            for (var u = 0; u < count; u++)
            {
                half[u] = -Residual[_unobserved[u]];
            }

            Cholesky.SolveLower(_factor, half);
            quadratic -= Dot(half, half);
        }

        Form = quadratic;
        return true;
    }

    // True if the unobserved markers are those of the row before.
    private bool Classify()
    {
        var (count, same) = (0, true);
        _censoredCount = 0;
        for (var j = 0; j < size; j++)
        {
            if (Lower[j] == Upper[j])
            {
                Mean[j] = Lower[j];
                continue;
            }

            if (double.IsFinite(Lower[j]) || double.IsFinite(Upper[j]))
            {
                _censored[_censoredCount++] = count;
            }

            same &= _unobserved[count] == j;
            (Mean[j], _unobserved[count++]) = (0, j);
        }

        same &= count == _unobservedCount;
        _unobservedCount = count;
        return same;
    }

    // det Σ_EE = det Σ · det Ω_UU.
    private bool Downdate(GaussianCopula copula)
    {
        var count = _unobservedCount;
        if (_unobservedMean.Length < count)
        {
            var capacity = Math.Min(size, 2 * count);
            (_factor, _priorCovariance, _posteriorCovariance) =
                (new double[capacity * capacity], new double[capacity * capacity], new double[capacity * capacity]);
            (_gain, _unobservedMean) = (new double[capacity], new double[capacity]);
        }

        SquareMatrix.Select(copula.Precision, size, Unobserved, _factor);
        var factored = Cholesky.TryFactor(_factor, count);
        (_copula, _inverted) = (factored ? copula : null, false);
        _logDeterminant = copula.LogDeterminant + (count > 0 ? Cholesky.LogDeterminant(_factor, count) : 0);
        return factored;
    }

    // z_U given z_E alone.
    private void Condition()
    {
        Cholesky.SolveUpper(_factor, _unobservedMean.AsSpan(0, _unobservedCount));
        if (!_inverted)
        {
            Cholesky.Invert(_factor, _unobservedCount, _priorCovariance);
            _inverted = true;
        }
    }

    // Widening the normal is narrowing the box.
    private double LogBoxProbability(double width)
    {
        if (Box.Lower.Length < _censoredCount)
        {
            Box = new(_unobservedMean.Length);
        }

        var censored = _censored.AsSpan(0, _censoredCount);
        SquareMatrix.Select(_priorCovariance, _unobservedCount, censored, Box.Covariance);
        for (var c = 0; c < censored.Length; c++)
        {
            var (marker, mean) = (_unobserved[censored[c]], _unobservedMean[censored[c]]);
            Box.Lower[c] = (Lower[marker] - mean) / width;
            Box.Upper[c] = Math.Max(
                (Upper[marker] - mean) / width,
                Box.Lower[c] + (NarrowestInterval * Math.Min(1 + Math.Abs(Box.Lower[c]), 1e100)));
        }

        return Box.Evaluate(censored.Length);
    }

    // With S the covariance given z_E, and γ and H the derivatives of log P in the mean: m += S_UC γ, and S += S_UC H S_CU.
    private void ConditionOnBox()
    {
        var count = _unobservedCount;
        var gain = _gain.AsSpan(0, count);
        _priorCovariance.AsSpan(0, count * count).CopyTo(_posteriorCovariance);
        for (var c = 0; c < _censoredCount; c++)
        {
            var row = _priorCovariance.AsSpan(_censored[c] * count, count);
            AddScaled(_unobservedMean.AsSpan(0, count), Box.Sides[c].MeanGradient, row);
            gain.Clear();
            for (var other = 0; other < _censoredCount; other++)
            {
                AddScaled(
                    gain, Box.MeanHessian[(c * _censoredCount) + other], _priorCovariance.AsSpan(_censored[other] * count));
            }

            for (var u = 0; u < count; u++)
            {
                AddScaled(_posteriorCovariance.AsSpan(u * count, count), row[u], gain);
            }
        }
    }
}
