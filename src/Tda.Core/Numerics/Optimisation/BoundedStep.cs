using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>
/// The Newton step that keeps every increment above its bound: the maximum of the quadratic model over the feasible set.
/// Neighbouring increments are nearly collinear, so clipping the free step would spoil it. This solves the dual problem
/// by the active-set method of Lawson and Hanson (1974), which needs one more solve per bound that is hit, and no new
/// factorisation.
/// </summary>
internal static class BoundedStep
{
    public static double[] Find(NewtonSystem system, double[] gradient, double[] point, double[] lowerBounds)
    {
        var free = (double[])gradient.Clone();
        system.Solve(free);
        var step = (double[])free.Clone();
        var active = new List<(int Index, double[] Column, double Force)>();
        var columns = new double[]?[point.Length];
        for (var round = 0; round < 2 * point.Length && MostViolated(step, point, lowerBounds) is >= 0 and var index; round++)
        {
            if (columns[index] is not { } column)
            {
                column = columns[index] = new double[point.Length];
                column[index] = 1;
                system.Solve(column);
            }

            active.Add((index, column, 0));
            if (!TryBalance(active, free, point, lowerBounds))
            {
                break;
            }

            free.CopyTo(step, 0);
            foreach (var bound in active)
            {
                AddScaled(step, bound.Force, bound.Column);
            }

            foreach (var bound in active)
            {
                step[bound.Index] = lowerBounds[bound.Index] - point[bound.Index];
            }
        }

        for (var i = 0; i < step.Length; i++)
        {
            step[i] = Math.Max(step[i], lowerBounds[i] - point[i]);
        }

        return step;
    }

    private static int MostViolated(double[] step, double[] point, double[] lowerBounds)
    {
        var (worst, shortfall) = (-1, 1e-12);
        for (var i = 0; i < step.Length; i++)
        {
            if (lowerBounds[i] - point[i] - step[i] > shortfall)
            {
                (worst, shortfall) = (i, lowerBounds[i] - point[i] - step[i]);
            }
        }

        return worst;
    }

    // Finds the forces that hold each active parameter on its bound, and releases any bound that would have to pull.
    private static bool TryBalance(
        List<(int Index, double[] Column, double Force)> active, double[] free, double[] point, double[] lowerBounds)
    {
        while (true)
        {
            var count = active.Count;
            var (coupling, forces) = (new double[count * count], new double[count]);
            for (var a = 0; a < count; a++)
            {
                var (index, column, _) = active[a];
                forces[a] = lowerBounds[index] - point[index] - free[index];
                for (var b = 0; b <= a; b++)
                {
                    coupling[(a * count) + b] = column[active[b].Index];
                }
            }

            if (!Cholesky.TryFactor(coupling, count))
            {
                return false;
            }

            Cholesky.Solve(coupling, forces);
            var (released, share) = (-1, 1.0);
            for (var a = 0; a < count; a++)
            {
                if (forces[a] < 0 && active[a].Force / (active[a].Force - forces[a]) is var reach && reach < share)
                {
                    (released, share) = (a, reach);
                }
            }

            for (var a = 0; a < count; a++)
            {
                active[a] = active[a] with { Force = active[a].Force + (share * (forces[a] - active[a].Force)) };
            }

            if (released < 0)
            {
                return true;
            }

            active.RemoveAt(released);
        }
    }
}
