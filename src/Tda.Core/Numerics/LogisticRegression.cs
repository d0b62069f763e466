using System.Numerics.Tensors;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Numerics;

/// <summary>Where a <see cref="LogisticRegression"/> ended.</summary>
/// <param name="Coefficients">An intercept for each class after the first, and then one for each column.</param>
/// <param name="Loss">The weighted log loss, with the penalty.</param>
/// <param name="Information">The loss's Hessian before the last step, row by row.</param>
/// <param name="Converged">
/// False if the steps ran out or the information is singular, as when the classes are separated.
/// </param>
internal sealed record LogisticFit(double[] Coefficients, double Loss, double[] Information, bool Converged);

/// <summary>
/// Minimises Σ w · log loss + ½ Σ λ β² by Newton's method, halving a step that does not help. It serves one thread.
/// </summary>
/// <param name="targets">
/// Each row's class as 0 or 1, or its share of cases. With more classes, those after the first follow each other, here and in
/// every column, and share the columns' coefficients.
/// </param>
/// <param name="weights">Each row's weight.</param>
internal sealed class LogisticRegression(double[] targets, double[] weights)
{
    private readonly int _rows = weights.Length;
    private readonly int _intercepts = targets.Length / weights.Length;
    private readonly double[] _logOdds = new double[targets.Length];
    private readonly double[] _probabilities = new double[targets.Length];
    private readonly double[] _scratch = new double[targets.Length];
    private readonly double[] _greatest = new double[weights.Length];
    private readonly double[] _sums = new double[weights.Length];

    /// <summary>It ends with a step that promises to lower the loss by less than this.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public int MostSteps { get; init; } = 100;

    /// <param name="columns">The predictors, without the intercept. Centre any that hardly varies.</param>
    /// <param name="start">The first coefficients, the intercept's first.</param>
    /// <param name="penalties">λ for each coefficient, the intercept's first. Null for none.</param>
    /// <param name="offsets">A fixed part of each row's log odds. Null for none.</param>
    public LogisticFit Fit(double[][] columns, double[] start, double[]? penalties = null, double[]? offsets = null)
    {
        var size = start.Length;
        var coefficients = (double[])start.Clone();
        var step = new double[size];
        var information = new double[size * size];
        var least = double.PositiveInfinity;
        for (var attempt = 0; attempt < MostSteps; attempt++)
        {
            var loss = Evaluate(columns, coefficients, penalties, offsets);
            if (!(loss <= least + (1e-12 * least)))
            {
                TensorPrimitives.Multiply(step, 0.5, step);
                AddScaled(coefficients, -1, step);
                continue;
            }

            least = loss;
            var descent = Derivatives(columns, coefficients, penalties, information);
            var factor = (double[])information.Clone();
            if (!Cholesky.TryFactor(factor, size))
            {
                return new(coefficients, loss, information, Converged: false);
            }

            descent.CopyTo(step, 0);
            Cholesky.Solve(factor, step);
            AddScaled(coefficients, 1, step);
            var promise = Dot(step, descent) / 2;
            if (promise < Tolerance)
            {
                return new(coefficients, loss - promise, information, Converged: true);
            }
        }

        AddScaled(coefficients, -1, step);
        return new(coefficients, least, information, Converged: false);
    }

    private Span<double> Of(double[] values, int @class) => values.AsSpan(@class * _rows, _rows);

    // A row's loss is log(1 + Σ exp η) − Σ target · η. The greatest exponent is taken out, so that nothing overflows.
    private double Evaluate(double[][] columns, double[] coefficients, double[]? penalties, double[]? offsets)
    {
        Array.Clear(_greatest);
        for (var k = 0; k < _intercepts; k++)
        {
            Of(_logOdds, k).Fill(coefficients[k]);
        }

        AddScaled(offsets is null ? [] : _logOdds, 1, offsets);
        for (var j = 0; j < columns.Length; j++)
        {
            AddScaled(_logOdds, coefficients[_intercepts + j], columns[j]);
        }

        Multiply(_scratch, targets, _logOdds);
        var loss = 0.0;
        for (var k = 0; k < _intercepts; k++)
        {
            TensorPrimitives.Max<double>(_greatest, Of(_logOdds, k), _greatest);
            loss -= Dot(Of(_scratch, k), weights);
        }

        TensorPrimitives.Negate<double>(_greatest, _sums);
        Exponentiate(_sums);
        for (var k = 0; k < _intercepts; k++)
        {
            TensorPrimitives.Subtract<double>(Of(_logOdds, k), _greatest, Of(_probabilities, k));
            Exponentiate(Of(_probabilities, k));
            AddScaled(_sums, 1, Of(_probabilities, k));
        }

        for (var k = 0; k < _intercepts; k++)
        {
            TensorPrimitives.Divide<double>(Of(_probabilities, k), _sums, Of(_probabilities, k));
        }

        TensorPrimitives.Log<double>(_sums, _sums);
        loss += Dot(weights, _sums) + Dot(weights, _greatest);
        for (var j = 0; j < penalties?.Length; j++)
        {
            loss += penalties[j] * coefficients[j] * coefficients[j] / 2;
        }

        return loss;

        static void Exponentiate(Span<double> exponents)
        {
            TensorPrimitives.Max<double>(exponents, -700, exponents);
            TensorPrimitives.Exp<double>(exponents, exponents);
        }
    }

    // Returns minus the gradient, and writes the Hessian: the predictors' covariance under each row's probabilities.
    private double[] Derivatives(double[][] columns, double[] coefficients, double[]? penalties, double[] information)
    {
        var size = coefficients.Length;
        var descent = new double[size];
        var weighted = _logOdds;
        for (var k = 0; k < _intercepts; k++)
        {
            Multiply(Of(weighted, k), Of(_probabilities, k), weights);
            Multiply(Of(_scratch, k), Of(targets, k), weights);
            AddScaled(Of(_scratch, k), -1, Of(weighted, k));
            descent[k] = TensorPrimitives.Sum<double>(Of(_scratch, k));
            TensorPrimitives.Subtract<double>(1, Of(_probabilities, k), _sums);
            for (var m = 0; m <= k; m++)
            {
                information[(k * size) + m] = m == k ? Dot(Of(weighted, k), _sums) : -Dot(Of(weighted, k), Of(_probabilities, m));
            }
        }

        for (var j = 0; j < columns.Length; j++)
        {
            descent[_intercepts + j] = Dot(_scratch, columns[j]);
        }

        for (var j = 0; j < columns.Length; j++)
        {
            var row = information.AsSpan((_intercepts + j) * size, size);
            Array.Clear(_sums);
            for (var k = 0; k < _intercepts; k++)
            {
                AddProducts(_sums, Of(_probabilities, k), Of(columns[j], k));
            }

            for (var k = 0; k < _intercepts; k++)
            {
                TensorPrimitives.Subtract<double>(Of(columns[j], k), _sums, Of(_scratch, k));
                Multiply(Of(_scratch, k), Of(_scratch, k), Of(weighted, k));
                row[k] = TensorPrimitives.Sum<double>(Of(_scratch, k));
            }

            for (var other = 0; other <= j; other++)
            {
                row[_intercepts + other] = Dot(_scratch, columns[other]);
            }
        }

        for (var j = 0; j < penalties?.Length; j++)
        {
            descent[j] -= penalties[j] * coefficients[j];
            information[j * (size + 1)] += penalties[j];
        }

        SquareMatrix.MirrorLower(information, size);
        return descent;
    }
}
