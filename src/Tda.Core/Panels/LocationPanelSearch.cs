using MathNet.Numerics.LinearAlgebra;

namespace Tda.Core.Panels;

/// <summary>
/// Branch and bound for a location model, whose AUC rises with D² = δᵀΣ⁻¹δ. The bound also counts what the budgets
/// force a branch to drop.
/// Dropping a set R loses β_Rᵀ Ω_RR⁻¹ β_R, which is at least Σ_R β_j² / (λ Ω_jj) when Ω ⪯ λ diag(Ω): a knapsack.
/// </summary>
internal sealed class LocationPanelSearch
{
    /// <summary>A branch is kept for each depth, so memory grows as the cube of this.</summary>
    public const int MostMarkers = 200;

    private readonly TdaModel _model;
    private readonly PanelProblem _problem;
    private readonly PanelMerit _merit;
    private readonly PanelArchive _archive;
    private readonly List<int> _panel = [];
    private readonly LocationBranch?[] _branches;
    private readonly double[] _lossRates;
    private readonly Func<double, double> _bound;

    // The chosen markers' Cholesky factor, and their δ whitened by it.
    private readonly double[] _factor;
    private readonly double[] _whitened;

    // For the branch in hand, by budget: its open markers in the order of loss per cost, and the cost of the whole branch.
    private readonly double[][] _ratios;
    private readonly int[][] _order;
    private readonly double[] _totals;
    private LocationBranch _branch;

    public LocationPanelSearch(TdaModel model, PanelProblem problem, int[] markers, PanelMerit merit, PanelArchive archive)
    {
        (_model, _problem, _merit, _archive, _bound) = (model, problem, merit, archive, Bound);
        var (size, precision) = (markers.Length, model.Copulas[0].Select(markers).Precision);
        (_branches, _factor, _whitened, _totals) =
            (new LocationBranch?[size + 1], new double[size * size], new double[size], new double[problem.Limits.Length]);
        (_ratios, _order) = (Array.ConvertAll(_totals, _ => new double[size]), Array.ConvertAll(_totals, _ => new int[size]));
        _branch = LocationBranch.Of(markers, precision, Array.ConvertAll(markers, j => model.MarkerModels[j].Location));

        // Dropping markers only lowers Ω, so the λ of the start holds in every branch.
        var scaled = Matrix<double>.Build.Dense(
            size, size, (j, k) => precision[(j * size) + k] / Math.Sqrt(precision[j * (size + 1)] * precision[k * (size + 1)]));
        var largest = scaled.Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real);
        _lossRates = new double[model.Markers.Count];
        for (var j = 0; j < size; j++)
        {
            _lossRates[markers[j]] = 1 / (largest * precision[j * (size + 1)]);
        }
    }

    /// <summary>False if the work ran out first.</summary>
    public bool Run()
    {
        var distance = 0.0;
        foreach (var marker in _problem.Required)
        {
            _branch.Choose(_branch.Markers.IndexOf(marker));
            distance += Push(marker);
        }

        return Visit(_branch, _problem.Cost(_panel), distance);
    }

    private bool Visit(LocationBranch branch, double[] spent, double distance)
    {
        for (var position = branch.Count - 1; position >= 0; position--)
        {
            if (!_problem.Fits(spent, branch.Markers[position]))
            {
                _merit.Spend(branch.Count * (10 + (branch.Count / 4)));
                branch.Drop(position);
            }
        }

        while (branch.Count > 0 && Prepare(branch, spent) is var strongest && _archive.CanGain(spent[0], _bound))
        {
            _merit.Spend(500 + (branch.Count * (50 + branch.Count)));
            var marker = branch.Markers[strongest];
            var (cost, reached) = (_problem.Add(spent, marker), distance + Push(marker));
            _archive.Offer(_panel, QuadraticScore.LinearAuc(reached), cost[0]);
            if (_merit.ShareSpent > 1 || (Extend(branch, strongest, cost) is { } next && !Visit(next, cost, reached)))
            {
                return false;
            }

            _panel.RemoveAt(_panel.Count - 1);
            branch.Drop(strongest);
        }

        return true;
    }

    /// <summary>The branch in which a marker is chosen. Null if no other can then be afforded.</summary>
    private LocationBranch? Extend(LocationBranch branch, int chosen, double[] spent)
    {
        for (var position = 0; position < branch.Count; position++)
        {
            if (position != chosen && _problem.Fits(spent, branch.Markers[position]))
            {
                var next = _branches[_panel.Count] ??= new(_whitened.Length);
                branch.CopyTo(next);
                next.Choose(chosen);
                return next;
            }
        }

        return null;
    }

    /// <summary>Adds a marker to the panel, and returns the gain in D².</summary>
    private double Push(int marker)
    {
        var (depth, size) = (_panel.Count, _whitened.Length);
        var row = _factor.AsSpan(depth * size, depth + 1);
        for (var k = 0; k < depth; k++)
        {
            row[k] = (_model.Copulas[0].Correlation[(marker * _model.Markers.Count) + _panel[k]] - VectorKernels.Dot(row[..k], _factor.AsSpan(k * size))) / _factor[k * (size + 1)];
        }

        row[depth] = Math.Sqrt(1 - VectorKernels.Dot(row[..depth], row));
        _whitened[depth] = (_model.MarkerModels[marker].Location - VectorKernels.Dot(row[..depth], _whitened)) / row[depth];
        _panel.Add(marker);
        return _whitened[depth] * _whitened[depth];
    }

    /// <summary>
    /// Readies <see cref="Bound"/> for a branch, and returns the position of the marker that it would miss most.
    /// </summary>
    private int Prepare(LocationBranch branch, double[] spent)
    {
        var strongest = 0;
        _branch = branch;
        spent.CopyTo(_totals, 0);
        for (var position = 0; position < branch.Count; position++)
        {
            var marker = branch.Markers[position];
            var loss = branch.Coefficient(position) * branch.Coefficient(position) * _lossRates[marker];
            strongest = branch.Loss(position) > branch.Loss(strongest) ? position : strongest;
            for (var b = 0; b < _totals.Length; b++)
            {
                var cost = _problem.Costs[b][marker];
                (_ratios[b][position], _order[b][position]) = (cost > 0 ? loss / cost : 0, marker);
                _totals[b] += cost;
            }
        }

        for (var b = 0; b < _totals.Length; b++)
        {
            if (b == 0 || _totals[b] > _problem.Limits[b])
            {
                Array.Sort(_ratios[b], _order[b], 0, branch.Count);
            }
        }

        return strongest;
    }

    private double Bound(double firstLimit)
    {
        double most = 0;
        for (var b = 0; b < _totals.Length; b++)
        {
            var (excess, loss) = (_totals[b] - (b == 0 ? Math.Min(firstLimit, _problem.Limits[0]) : _problem.Limits[b]), 0.0);
            for (var k = 0; k < _branch.Count && excess > 0; k++)
            {
                var saved = Math.Min(excess, _problem.Costs[b][_order[b][k]]);
                (excess, loss) = (excess - saved, loss + (saved * _ratios[b][k]));
            }

            most = Math.Max(most, loss);
        }

        return QuadraticScore.LinearAuc(Math.Max(0, _branch.SquaredDistance - most));
    }
}
