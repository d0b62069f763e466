using System.Numerics.Tensors;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The penalized logistic regression of one class against the rest, with the generative log odds as an offset. One Hessian, at the
/// offset, serves every Newton step. Each block's prior variance follows MacKay's (1992) evidence update.
/// </summary>
internal sealed class ResidualRegression
{
    private const int MaxEvidenceUpdates = 4, MaxNewtonSteps = 6;

    /// <summary>The range of a block's prior variance, in squared log odds.</summary>
    private const double MinVariance = 0.2, MaxVariance = 3;

    /// <summary>A correction is weighted by its posterior probability. Its prior odds are low where the markers seem to be noise.</summary>
    private const double MaxPriorLogOdds = 3;

    private readonly ResidualDesign _design;
    private readonly double[] _targets, _weights, _coefficients;

    // By row, at the coefficients. The loss leaves each row's weighted residual.
    private readonly double[] _predictors, _residuals, _workspace;
    private double _loss;

    private ResidualRegression(ResidualDesign design, double[] offsets, double[] targets, double[] weights)
    {
        (_design, _targets, _weights) = (design, targets, weights);
        (_coefficients, _predictors) = (new double[design.ColumnCount], [.. offsets]);
        (_residuals, _workspace) = (new double[offsets.Length], new double[offsets.Length]);
        _loss = ComputeLoss(offsets);
    }

    /// <returns>
    /// The coefficients up to the first nuisance column and each row's correction, both empty without evidence. Then the fraction of
    /// the gain in log-likelihood that new patients would show.
    /// </returns>
    public static (double[] Coefficients, double[] Terms, double RetainedGain) Fit(ResidualDesign full, HeldOutRows rows, int label, Workers workers)
    {
        double[] offsets = rows.ComputeOffsets(label), targets = Array.ConvertAll(rows.Labels, own => own == label ? 1.0 : 0);
        double[] curvatures = new double[offsets.Length];
        for (int i = 0; i < offsets.Length; i++)
        {
            curvatures[i] = rows.Weights[i] / (2 + (2 * Math.Cosh(Math.Min(Math.Abs(offsets[i]), 30))));
        }

        ResidualDesign design = full.Prune(curvatures, new ResidualRegression(full, offsets, targets, rows.Weights)._residuals);
        if (design.ColumnCount == 0)
        {
            return ([], [], 0);
        }

        var regression = new ResidualRegression(design, offsets, targets, rows.Weights);
        double[] information = design.ComputeInformation(curvatures, workers);
        double initialLoss = regression._loss, nuisanceEvidence = regression.ComputeNuisanceEvidence(information);
        (double penalizedLoss, double degrees) = regression.MaximizeEvidence(information);
        double priorLogOdds = Math.Min(MaxPriorLogOdds, rows.GenerativeGain - 2);
        double posterior = 1 / (1 + Math.Exp(-priorLogOdds - (initialLoss - penalizedLoss - nuisanceEvidence)));
        if (!(posterior >= 0.2))
        {
            return ([], [], 0);
        }

        double[] coefficients = new double[full.FirstNuisance], retained = new double[design.ColumnCount], terms = new double[offsets.Length];
        for (int column = 0; column < retained.Length && design.Columns[column] < coefficients.Length; column++)
        {
            coefficients[design.Columns[column]] = retained[column] = posterior * regression._coefficients[column];
        }

        AddDots(terms, retained, design.Values, retained.Length);
        return (coefficients, terms, Math.Clamp(1 - (1.5 * degrees / Math.Max(initialLoss - regression._loss, 1e-9)), 0, 1));
    }

    // Returns minus the log marginal likelihood, by Laplace's approximation, and the effective number of parameters.
    private (double Loss, double Degrees) MaximizeEvidence(double[] information)
    {
        int size = _design.ColumnCount;
        int[] blocks = [.. Enumerable.Range(0, size).Select(_design.GetBlock)];
        double[] unitPrior = _design.CreatePrior(), prior = GC.AllocateUninitializedArray<double>(size * size);
        double[] variances = new double[1 + _design.Basis.Lengths.Length], hessian = GC.AllocateUninitializedArray<double>(size * size);
        Array.Fill(variances, MinVariance);
        for (int update = 1; ; update++)
        {
            for (int j = 0; j < size; j++)
            {
                TensorPrimitives.Divide(unitPrior.AsSpan(j * size, size), blocks[j] < 0 ? 1 : variances[blocks[j]], prior.AsSpan(j * size, size));
            }

            TensorPrimitives.Add<double>(information, prior, hessian);
            if (GaussianCopula.TryCreate(hessian, size) is not { } inverse)
            {
                return (double.NaN, 0);
            }

            double penalty = Minimize(prior, inverse.Precision);

            // τ ← τ βᵀPβ / γ, where γ is the block's effective number of parameters.
            double[] degrees = new double[variances.Length], norms = new double[variances.Length];
            for (int j = 0; j < size && blocks[j] >= 0; j++)
            {
                degrees[blocks[j]] += 1 - Dot(prior.AsSpan(j * size, size), inverse.Precision.AsSpan(j * size));
                norms[blocks[j]] += _coefficients[j] * Dot(_coefficients, unitPrior.AsSpan(j * size));
            }

            bool hasConverged = true;
            for (int b = 0; b < variances.Length; b++)
            {
                double next = Math.Clamp(norms[b] / Math.Max(degrees[b], 1e-9), MinVariance, MaxVariance);
                hasConverged &= Math.Abs(Math.Log(next / variances[b])) < 0.3;
                variances[b] = next;
            }

            if (hasConverged || update == MaxEvidenceUpdates)
            {
                return (_loss + penalty + ((inverse.LogDeterminant - ComputeLogDeterminant(prior, blocks)) / 2), degrees.Sum());
            }
        }
    }

    // The prior is block diagonal, and only a joint block has entries off the diagonal.
    private static double ComputeLogDeterminant(double[] prior, int[] blocks)
    {
        double sum = 0;
        for (int start = 0, count; start < blocks.Length; start += count)
        {
            count = blocks[start] > 0 ? Array.LastIndexOf(blocks, blocks[start]) - start + 1 : 1;
            double[] block = SquareMatrix.Select(prior, blocks.Length, [.. Enumerable.Range(start, count)]);
            sum += Cholesky.TryFactor(block, count) ? Cholesky.LogDeterminant(block, count) : double.NaN;
        }

        return sum;
    }

    // What the nuisance columns alone would gain.
    private double ComputeNuisanceEvidence(double[] information)
    {
        int[] indices = [.. Enumerable.Range(0, _design.ColumnCount).Where(column => _design.Columns[column] >= _design.FirstNuisance)];
        if (indices is [])
        {
            return 0;
        }

        double[] hessian = SquareMatrix.Select(information, _design.ColumnCount, indices), prior = SquareMatrix.Identity(indices.Length);
        AddScaled(hessian, 1, prior);
        double[] values = new double[indices.Length * _predictors.Length];
        for (int i = 0; i < _predictors.Length; i++)
        {
            _design.GetRow(i)[indices[0]..].CopyTo(values.AsSpan(i * indices.Length));
        }

        var alone = new ResidualRegression(_design with { Values = values, Columns = indices }, _predictors, _targets, _weights);
        GaussianCopula inverse = GaussianCopula.TryCreate(hessian, indices.Length)!;
        return _loss - alone.Minimize(prior, inverse.Precision) - alone._loss - (inverse.LogDeterminant / 2);
    }

    // Newton's step diverges where the offset is far off, so it is halved until it helps. Returns the penalty.
    private double Minimize(double[] prior, double[] covariance)
    {
        int size = _design.ColumnCount;
        double[] trial = new double[_predictors.Length];
        double penalty = 0, promise = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxNewtonSteps && promise > 0.2; iteration++)
        {
            double[] priorGradient = new double[size], descent = new double[size], direction = new double[size], curvature = new double[size];
            double[] change = new double[trial.Length];
            AddDots(priorGradient, _coefficients, prior, size);
            AddScaled(descent, -1, priorGradient);
            for (int i = 0; i < trial.Length; i++)
            {
                AddScaled(descent, _residuals[i], _design.GetRow(i));
            }

            AddDots(direction, descent, covariance, size);
            AddDots(curvature, direction, prior, size);
            AddDots(change, direction, _design.Values, size);
            (penalty, promise) = (Dot(priorGradient, _coefficients) / 2, Dot(descent, direction));
            for (double step = 1; ; step /= 2)
            {
                TensorPrimitives.MultiplyAdd<double>(change, step, _predictors, trial);
                double loss = ComputeLoss(trial), next = penalty + (step * (Dot(priorGradient, direction) + (step * Dot(curvature, direction) / 2)));
                if (loss + next <= _loss + penalty - (0.25 * step * promise) || step < 1e-4)
                {
                    trial.CopyTo(_predictors, 0);
                    AddScaled(_coefficients, step, direction);
                    (_loss, penalty) = (loss, next);
                    break;
                }
            }
        }

        return penalty;
    }

    // A row's loss is log(1 + exp η) − target · η.
    private double ComputeLoss(double[] predictors)
    {
        TensorPrimitives.Min<double>(predictors, 300, _residuals);
        TensorPrimitives.Max<double>(_residuals, -300, _residuals);
        TensorPrimitives.Exp<double>(_residuals, _residuals);
        TensorPrimitives.Add<double>(_residuals, 1, _workspace);
        TensorPrimitives.Divide<double>(_residuals, _workspace, _residuals);
        TensorPrimitives.Subtract<double>(_targets, _residuals, _residuals);
        Multiply(_residuals, _residuals, _weights);
        TensorPrimitives.Log<double>(_workspace, _workspace);
        double loss = Dot(_workspace, _weights);
        Multiply(_workspace, _targets, predictors);
        return loss - Dot(_workspace, _weights);
    }
}
