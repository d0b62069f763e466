using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The copula's part of the likelihood for rows that a Gram matrix cannot hold: those with a missing or censored
/// marker, and all under another link.
/// It streams them in blocks. Each row gives ∂ℓ/∂h per marker, and the sums over a block are dot products with the bases.
/// </summary>
internal sealed class RowTerm
{
    private readonly MarkerBlock[] _markers;
    private readonly TdaLink _link;
    private readonly int[] _rows;
    private readonly double[]? _weights;
    private readonly LatentRow _latent;
    private readonly RowBlock _block;
    private readonly double[] _upperBasis, _upperTransformed;
    private RowInformation? _information;

    public RowTerm(MarkerBlock[] markers, TdaLink link, int[] rows, double[]? weights)
    {
        (_markers, _link, _rows, _weights) = (markers, link, rows, weights);
        _latent = new(markers.Length);
        _block = new(markers, rows.Length);
        (_upperBasis, _upperTransformed) = (new double[markers.Sum(marker => marker.Width)], new double[markers.Length]);
    }

    public void Add(ReadOnlySpan<double> parameters, GaussianCopula copula, ClassTerms terms)
    {
        var information = terms.Information is null ? null : _information ??= new(_markers, _block);
        for (var first = 0; first < _rows.Length; first += _block.Capacity)
        {
            var rows = _rows.AsSpan(first, Math.Min(_block.Capacity, _rows.Length - first));
            _block.Load(rows, _weights, parameters);
            for (var i = 0; i < rows.Length; i++)
            {
                Place(rows[i], i, parameters);
                var value = _latent.LogLikelihood(copula);
                if (!double.IsFinite(value))
                {
                    terms.Value = double.NegativeInfinity;
                    return;
                }

                _latent.ComputeMoments();
                terms.Value += _block.Weights[i] * (value + Differentiate(rows[i], i, terms));
                AddCovariance(_block.Weights[i], terms.Scatter);
                information?.Record(i, _latent, copula);
            }

            _block.AddGradientAndScatter(terms);
            information?.Add(terms);
        }
    }

    private void Place(int row, int i, ReadOnlySpan<double> parameters)
    {
        var (lowers, uppers) = (_latent.Lower, _latent.Upper);
        for (var j = 0; j < _markers.Length; j++)
        {
            ref readonly var marker = ref _markers[j];
            var (lower, upper) = (marker.Positions.Lower[row], marker.Positions.Upper[row]);
            if (double.IsNaN(lower))
            {
                (lowers[j], uppers[j]) = (double.NegativeInfinity, double.PositiveInfinity);
                continue;
            }

            var h = _block.Transformed[_block.Index(j, i)];
            var z = _link == TdaLink.Probit ? h : _link.ToNormal(h);
            (lowers[j], uppers[j]) = (double.IsInfinity(lower) ? lower : z, double.IsInfinity(upper) ? upper : z);
            if (lower < upper && double.IsFinite(upper - lower))
            {
                var basis = UpperBasis(j);
                marker.Basis(new(in upper), basis, 1);
                marker.CovariateBasis(new(in row), basis, 1);
                _upperTransformed[j] = Dot(basis, parameters[marker.Start..]);
                uppers[j] = Math.Max(_link.ToNormal(_upperTransformed[j]), Math.BitIncrement(z));
            }
        }
    }

    // Records the row's derivatives in the block, and returns Σ log(dz/dh) over its exact cells.
    private double Differentiate(int row, int i, ClassTerms terms)
    {
        var (weight, logSlopes, censored) = (_block.Weights[i], 0.0, 0);
        for (var j = 0; j < _markers.Length; j++)
        {
            var (index, lower, upper) = (_block.Index(j, i), _latent.Lower[j], _latent.Upper[j]);
            _block.Means[index] = _latent.Mean[j];
            if (lower == upper && _link == TdaLink.Probit)
            {
                _block.SetDerivatives(index, -weight * _latent.Residual[j], 1, 0);
            }
            else if (lower == upper)
            {
                var h = _block.Transformed[index];
                var logSlope = _link.LogSlope(h, lower);
                var slope = Math.Exp(logSlope);
                var (first, second) = _link.LogSlopeDerivatives(h, lower, slope);
                var pull = _latent.Residual[j] * slope;
                _block.SetDerivatives(index, weight * (first - pull), slope, weight * ((pull * first) - second));
                logSlopes += logSlope;
            }
            else if (double.IsNaN(_markers[j].Positions.Lower[row]))
            {
                _block.SetDerivatives(index, 0, 0, 0);
            }
            else
            {
                DifferentiateCensored(j, i, _latent.Box.Sides[censored++], terms);
            }
        }

        return logSlopes;
    }

    // To second order an interval moves as one point does, and its width adds a term like that of log h′.
    private void DifferentiateCensored(int j, int i, BoxSide side, ClassTerms terms)
    {
        var (index, weight, lower, upper) = (_block.Index(j, i), _block.Weights[i], _latent.Lower[j], _latent.Upper[j]);
        var slope = Slope(_block.Transformed[index], double.IsFinite(lower) ? lower : upper);
        if (double.IsInfinity(upper - lower))
        {
            _block.SetDerivatives(index, -weight * side.MeanGradient * slope, slope, 0);
            return;
        }

        var (start, upperSlope) = (_markers[j].Start, Slope(_upperTransformed[j], upper));
        var width = UpperBasis(j);
        for (var m = 0; m < width.Length; m++)
        {
            ref var basis = ref _block.Basis(j)[(m * _block.Capacity) + i];
            var (atLower, atUpper) = (slope * basis, upperSlope * width[m]);
            terms.Gradient[start + m] += weight * ((side.LowerGradient * atLower) + (side.UpperGradient * atUpper));
            (basis, width[m]) = ((side.LowerShare * atLower) + ((1 - side.LowerShare) * atUpper), atUpper - atLower);
        }

        _block.SetDerivatives(index, 0, 1, 0);
        for (var m = 0; m < width.Length && terms.Information is not null; m++)
        {
            AddScaled(terms.InformationRow(start + m, start, m + 1), weight * side.WidthCurvature * width[m], width);
        }
    }

    private double Slope(double h, double z) => _link == TdaLink.Probit ? 1 : Math.Exp(_link.LogSlope(h, z));

    private Span<double> UpperBasis(int j) => _upperBasis.AsSpan(_markers[j].Start - _markers[0].Start, _markers[j].Width);

    private void AddCovariance(double weight, double[] scatter)
    {
        var unobserved = _latent.Unobserved;
        var covariance = _latent.Covariance;
        for (var u = 0; u < unobserved.Length; u++)
        {
            for (var v = 0; v <= u; v++)
            {
                scatter[(unobserved[u] * _markers.Length) + unobserved[v]] += weight * covariance[(u * unobserved.Length) + v];
            }
        }
    }
}
