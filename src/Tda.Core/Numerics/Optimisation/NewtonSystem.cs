using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>
/// Turns a gradient into a Newton step over the parameters that are not held at a bound. Where the information is only
/// approximate (censored cells, or a model too large for its full matrix), the last few steps correct it, as in
/// limited-memory BFGS (Nocedal 1980).
/// </summary>
internal sealed class NewtonSystem(IObjective objective)
{
    private const int Memory = 20;

    private readonly int _size = objective.InformationSize;
    private readonly int[] _free = new int[objective.InformationSize];
    private readonly double[] _factor = new double[objective.InformationSize * objective.InformationSize];
    private readonly double[] _packed = new double[objective.InformationSize];
    private readonly List<(double[] Step, double[] Change)> _history = [];
    private readonly List<(double[] Step, double[] Change, double Reciprocal)> _corrections = [];
    private Action<double[]>? _stepOfRest;
    private int _freeCount;

    /// <summary>The multiple of its diagonal that was added to the information to make it positive definite.</summary>
    public double Damping { get; private set; }

    public bool TryFactor(double[] information, bool[] held, double leastDamping)
    {
        _freeCount = 0;
        for (var i = 0; i < _size; i++)
        {
            _free[_freeCount] = i;
            _freeCount += held[i] ? 0 : 1;
        }

        var previous = Damping;
        for (Damping = leastDamping; !TryFactor(information); Damping = Math.Max(
            Math.Max(10 * Damping, previous / 10), Damping == 0 ? 1e-10 : 1e-5))
        {
            if (Damping > 1e8)
            {
                return false;
            }
        }

        _stepOfRest = objective.StepOfRest();
        return true;
    }

    /// <summary>Notes that a step lowered the gradient by <paramref name="change"/>.</summary>
    public void Remember(double[] step, double[] change)
    {
        _history.Add((step, change));
        _history.RemoveRange(0, Math.Max(0, _history.Count - Memory));
    }

    public bool Forget()
    {
        var remembered = _history.Count > 0;
        _history.Clear();
        return remembered;
    }

    /// <summary>Restricts the remembered steps to the free parameters. Call before <see cref="Solve"/>.</summary>
    public void PrepareCorrections(bool[] held)
    {
        _corrections.Clear();
        foreach (var (step, change) in _history)
        {
            var (freeStep, freeChange) = ((double[])step.Clone(), (double[])change.Clone());
            for (var i = 0; i < held.Length; i++)
            {
                (freeStep[i], freeChange[i]) = held[i] ? (0, 0) : (step[i], change[i]);
            }

            // A step that moved a held parameter much says little of the curvature in the others.
            if (Dot(freeStep, freeChange) is > 0 and var product && Math.Abs(product - Dot(step, change)) < product / 2)
            {
                _corrections.Add((freeStep, freeChange, 1 / product));
            }
        }
    }

    /// <summary>x ← I⁻¹x over the free parameters, and 0 at the held ones.</summary>
    public void Solve(double[] x)
    {
        Span<double> shares = stackalloc double[_corrections.Count];
        for (var k = shares.Length - 1; k >= 0; k--)
        {
            shares[k] = _corrections[k].Reciprocal * Dot(_corrections[k].Step, x);
            AddScaled(x, -shares[k], _corrections[k].Change);
        }

        var packed = _packed.AsSpan(0, _freeCount);
        for (var i = 0; i < packed.Length; i++)
        {
            packed[i] = x[_free[i]];
        }

        Cholesky.Solve(_factor, packed);
        Array.Clear(x, 0, _size);
        for (var i = 0; i < packed.Length; i++)
        {
            x[_free[i]] = packed[i];
        }

        _stepOfRest?.Invoke(x);
        for (var k = 0; k < shares.Length; k++)
        {
            AddScaled(x, shares[k] - (_corrections[k].Reciprocal * Dot(_corrections[k].Change, x)), _corrections[k].Step);
        }
    }

    private bool TryFactor(double[] information)
    {
        var free = _free.AsSpan(0, _freeCount);
        for (var i = 0; i < free.Length; i++)
        {
            var source = information.AsSpan(free[i] * _size, _size);
            var target = _factor.AsSpan(i * free.Length, i + 1);
            for (var j = 0; j < target.Length; j++)
            {
                target[j] = source[free[j]];
            }

            target[i] += Damping * (Math.Abs(target[i]) + 1e-6);
        }

        return Cholesky.TryFactor(_factor, free.Length);
    }
}
