namespace Tda.Core.Inference;

/// <summary>Models drawn from the normal approximation of a fit, each kept inside the parameter space.</summary>
internal sealed class ParameterDraws
{
    private readonly TdaModel _model;
    private readonly ParameterLayout _layout;
    private readonly double[] _estimate;
    private readonly double[] _covariance;
    private readonly double[] _factor;

    private ParameterDraws(TdaModel model, double[] covariance, double[] factor) =>
        (_model, _layout, _estimate, _covariance, _factor) = (model, model.Layout, model.ParameterVector(), covariance, factor);

    /// <summary>Null if the model has no covariance, or one that is not positive definite.</summary>
    public static ParameterDraws? Of(TdaModel model)
    {
        if (model.Settings.IsAdaptive || !model.State.Classes.IsPlainPair || model.Training.Covariance.Value is not { } covariance)
        {
            return null;
        }

        // An increment on its bound has no variance.
        // It takes a stand-in, too small to move it, so that the matrix can be factored.
        var (factor, size) = ((double[])covariance.Clone(), model.Layout.Count);
        for (var i = 0; i < size; i++)
        {
            factor[i * (size + 1)] = Math.Max(factor[i * (size + 1)], 1e-100);
        }

        return Cholesky.TryFactor(factor, size) ? new(model, covariance, factor) : null;
    }

    public Refit Draw(Random random)
    {
        var (normals, vector) = (new double[_estimate.Length], (double[])_estimate.Clone());
        for (var i = 0; i < vector.Length; i++)
        {
            normals[i] = random.NextNormal();
            vector[i] += VectorKernels.Dot(normals.AsSpan(0, i + 1), _factor.AsSpan(i * vector.Length));
        }

        foreach (var j in _layout.Active)
        {
            AllowForSmallSample(vector, j);
            MakeIncreasing(vector, _layout.Start(j), _layout.Markers[j].Width);
            if (_layout.Markers[j].Margins == TdaMargins.PerClass)
            {
                MakeIncreasing(vector, _layout.LocationIndex(j), _layout.Markers[j].Width);
            }
        }

        var control = Copula(vector, false);
        var @case = _layout.CorrelationPerClass ? Copula(vector, true) : control;
        return control is null || @case is null
            ? new(null, "The drawn correlations are singular.")
            : new(ModelOf(new(_layout.UnpackMarkers(vector), [control, @case])), null);
    }

    private TdaModel ModelOf(ClassPair classes) =>
        new(new ModelState(ClassMixtures.Of(classes), _model.Settings with { NumberOfThreads = 1 }, _model.Training)
        {
            Adjustment = _model.Adjustment,
        });

    /// <summary>Gives the draws the bias and the spread that refits would have. A ratio of spreads has no such bias.</summary>
    private void AllowForSmallSample(double[] vector, int marker)
    {
        var shape = _layout.Markers[marker];
        var factor = SmallSample.Factor(_model, marker, shape.ParameterCount);
        for (var i = _layout.Start(marker); i < _layout.Start(marker) + shape.ParameterCount; i++)
        {
            var isSpread = shape.Margins == TdaMargins.LocationScale && i == _layout.LogSpreadIndex(marker);
            vector[i] = isSpread ? _estimate[i] + (factor * (vector[i] - _estimate[i])) : factor * vector[i];
        }
    }

    /// <summary>
    /// Moves each negative increment to its bound, and the others to their mean given that, as a constrained fit would.
    /// Neighbouring increments trade off strongly, so raising one alone would throw h far off.
    /// </summary>
    private void MakeIncreasing(double[] vector, int start, int width)
    {
        var increments = vector.AsSpan(start, width);
        var covariance = SquareMatrix.Select(_covariance, vector.Length, [.. Enumerable.Range(start, width)]);
        for (var round = 1; round < width; round++)
        {
            var (worst, violation) = (0, 0.0);
            for (var m = 1; m < width; m++)
            {
                var variance = covariance[(m * width) + m];
                if (increments[m] < 0 && variance > 0 && increments[m] * increments[m] / variance > violation)
                {
                    (worst, violation) = (m, increments[m] * increments[m] / variance);
                }
            }

            if (worst == 0)
            {
                return;
            }

            var row = covariance[(worst * width)..((worst + 1) * width)];
            VectorKernels.AddScaled(increments, (Transformation.SmallestIncrement - increments[worst]) / row[worst], row);
            for (var m = 0; m < width; m++)
            {
                VectorKernels.AddScaled(covariance.AsSpan(m * width, width), -row[m] / row[worst], row);
            }
        }
    }

    /// <summary>
    /// With E the drawn change, (Σ + E/2) Σ⁻¹ (Σ + E/2) is Σ + E to first order and, unlike it, positive definite.
    /// </summary>
    private GaussianCopula? Copula(double[] vector, bool isCase)
    {
        var size = _model.Markers.Count;
        var halfway = SquareMatrix.Identity(size);
        foreach (var j in _layout.Active)
        {
            foreach (var k in _layout.Active.TakeWhile(k => k < j))
            {
                var index = _layout.CorrelationIndex(j, k, isCase);
                halfway[(j * size) + k] = halfway[(k * size) + j] = (vector[index] + _estimate[index]) / 2;
            }
        }

        var covariance = SquareMatrix.Sandwich(halfway, _model.Copulas[isCase ? 1 : 0].Precision, size);
        return GaussianCopula.TryCreate(
            [.. covariance.Select((
                entry,
                at) => entry / Math.Sqrt(covariance[at / size * (size + 1)] * covariance[at % size * (size + 1)]))], size);
    }
}
