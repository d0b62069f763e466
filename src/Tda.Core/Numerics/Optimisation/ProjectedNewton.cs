using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>Where the optimiser stopped, and why. The objective was last evaluated there.</summary>
internal sealed record Optimum(double[] Parameters, int Iterations, TdaStopReason Reason)
{
    /// <summary>The step that promised too little to be worth trying. Null if the search ended otherwise.</summary>
    public double[]? LastStep { get; init; }
}

/// <summary>
/// Maximises an objective under its lower bounds by Newton steps with a backtracking line search (Bertsekas 1982).
/// </summary>
internal sealed class ProjectedNewton
{
    // Per unit of weight: the fit ends when a full step promises less than this, about 1e-4 standard errors at 400 rows.
    private const double Tolerance = 1e-10;

    // When no step helps, a promise this small is taken for the objective's own rounding error.
    private const double RoundingTolerance = 1e-7;

    // Once a step promises less than this, the information has stopped changing, and the last one serves.
    private const double Settled = 1e-4;

    private const double KeptShare = 0.3;

    private readonly IObjective _objective;
    private readonly NewtonSystem _system;
    private readonly double[] _information, _floors, _keptShares;
    private readonly bool[] _held;
    private double[] _point, _gradient, _trial, _trialGradient;
    private double _value;

    private ProjectedNewton(IObjective objective, double[] start)
    {
        (_objective, _system, _held) = (objective, new(objective), new bool[start.Length]);
        (_floors, _keptShares) =
            ((double[])objective.LowerBounds.Clone(), Array.ConvertAll(objective.EndIncrements, _ => KeptShare));
        _information = new double[objective.InformationSize * objective.InformationSize];
        (_point, _gradient, _trial, _trialGradient) =
            ((double[])start.Clone(), new double[start.Length], new double[start.Length], new double[start.Length]);
    }

    /// <summary><paramref name="giveUp"/> is asked after each step, and ends the search with no progress.</summary>
    public static Optimum Maximise(IObjective objective, double[] start, int mostIterations, Func<bool>? giveUp = null) =>
        new ProjectedNewton(objective, start).Run(mostIterations, giveUp);

    private Optimum Run(int mostIterations, Func<bool>? giveUp)
    {
        _value = _objective.Evaluate(_point, _gradient, _information);
        var (age, damping, isLarge) = (0, 0.0, _objective.InformationSize < _point.Length);
        for (var iteration = 0; ; iteration++)
        {
            if (double.IsInfinity(_value) || giveUp?.Invoke() == true
                || ((HoldBounds() || age == 0) && !_system.TryFactor(_information, _held, damping)))
            {
                return new(_point, iteration, TdaStopReason.NoProgress);
            }

            _system.PrepareCorrections(_held);
            var step = FindStep();
            var promise = Dot(_gradient, step) / _objective.Weight;
            if (Math.Abs(promise) < Tolerance && damping == 0)
            {
                return new(_point, iteration, TdaStopReason.Converged) { LastStep = step };
            }

            if (iteration == mostIterations)
            {
                return new(_point, iteration, TdaStopReason.IterationLimit);
            }

            var refresh = age >= (isLarge && promise < 0.1 ? 8 : 4) || (!isLarge && _system.Damping > 0)
                || promise > (isLarge ? 0.1 : Settled);
            var length = promise > 0 ? Search(step, promise * _objective.Weight, refresh) : 0;
            if (length == 0)
            {
                // Try again with fresh information and no memory, and then with ever shorter, safer steps.
                _value = _objective.Evaluate(_point, _gradient, _information);
                var wasStale = _system.Forget() || age > 0;
                if (!wasStale && (Math.Abs(promise) < RoundingTolerance || damping >= 1))
                {
                    return new(_point, iteration, Math.Abs(promise) < RoundingTolerance && damping < 1e-3
                        ? TdaStopReason.Converged
                        : TdaStopReason.NoProgress);
                }

                (age, damping) = (0, wasStale ? damping : Math.Max(1e-6, 100 * damping));
                continue;
            }

            Learn(step, length, keep: isLarge || (promise < 30 * Settled && !(refresh && _objective.HasExactInformation)));
            age = refresh ? 0 : age + 1;
            if (damping > 0 && age == 0)
            {
                damping = damping > 1e-6 ? damping / 10 : 0;
            }
        }
    }

    // h′ at an end of the range is the end increment itself, under a logarithm. A step that overshoots it to the bound
    // takes twenty more to double back. So one step may take only part of it, and more each time that it asks again.
    private double[] FindStep()
    {
        var ends = _objective.EndIncrements;
        for (var k = 0; k < ends.Length; k++)
        {
            _floors[ends[k]] = Math.Max(_objective.LowerBounds[ends[k]], _keptShares[k] * _point[ends[k]]);
        }

        var step = BoundedStep.Find(_system, _gradient, _point, _floors);
        for (var k = 0; k < ends.Length; k++)
        {
            _keptShares[k] = _point[ends[k]] + step[ends[k]] < 1.001 * _floors[ends[k]]
                ? _keptShares[k] * _keptShares[k]
                : KeptShare;
        }

        return step;
    }

    // Holds the parameters that sit on a bound and press against it. True if that set has changed.
    private bool HoldBounds()
    {
        var changed = false;
        for (var i = 0; i < _held.Length; i++)
        {
            var held = _point[i] <= _objective.LowerBounds[i] && _gradient[i] < 0;
            (changed, _held[i]) = (changed || held != _held[i], held);
        }

        return changed;
    }

    // Moves along the step as far as the objective rises enough (Armijo). Returns the share of the step taken, or 0.
    private double Search(double[] step, double promise, bool refresh)
    {
        for (var length = 1.0; length > 1e-7; length *= length > 0.1 ? 0.6 : 0.25)
        {
            for (var i = 0; i < step.Length; i++)
            {
                var bound = _objective.LowerBounds[i];
                var moved = _point[i] + (length * step[i]);
                _trial[i] = moved < bound + 1e-12 ? bound : moved;
            }

            var value = _objective.Evaluate(_trial, _trialGradient, refresh && length == 1 ? _information : null);
            if (value - _value >= 0.05 * length * promise)
            {
                (_point, _trial, _gradient, _trialGradient) = (_trial, _point, _trialGradient, _gradient);
                _value = refresh && length < 1 ? _objective.Evaluate(_point, _gradient, _information) : value;
                return length;
            }
        }

        return 0;
    }

    private void Learn(double[] step, double length, bool keep)
    {
        if (!keep)
        {
            _system.Forget();
            return;
        }

        var change = (double[])_trialGradient.Clone();
        AddScaled(change, -1, _gradient);
        _system.Remember(Array.ConvertAll(step, part => part * length), change);
    }
}
