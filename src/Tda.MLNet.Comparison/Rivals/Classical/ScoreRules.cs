using System.Numerics.Tensors;
using System.Text.Json.Serialization;

namespace Tda.MLNet.Comparison;

/// <summary>A fitted classical method: the log odds of being a case, from prepared markers. It is saved as JSON.</summary>
[JsonDerivedType(typeof(LinearRule), "linear")]
[JsonDerivedType(typeof(QuadraticRule), "quadratic")]
[JsonDerivedType(typeof(MixtureRule), "mixture")]
[JsonDerivedType(typeof(MinMaxRule), "min-max")]
[JsonDerivedType(typeof(VoteRule), "vote")]
internal abstract record ScoreRule
{
    public abstract double LogOdds(double[] x);
}

internal sealed record LinearRule(double[] Weights, double Intercept) : ScoreRule
{
    public static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    public override double LogOdds(double[] x) => Dot(Weights, x) + Intercept;
}

/// <summary>xᵀ Form x, plus a linear rule.</summary>
internal sealed record QuadraticRule(double[][] Form, LinearRule Linear) : ScoreRule
{
    public override double LogOdds(double[] x)
    {
        var sum = Linear.LogOdds(x);
        for (var j = 0; j < x.Length; j++)
        {
            sum += x[j] * LinearRule.Dot(Form[j], x);
        }

        return sum;
    }
}

/// <summary>Normal subclasses with one covariance, each with its linear discriminant function.</summary>
internal sealed record MixtureRule(LinearRule[] Controls, LinearRule[] Cases) : ScoreRule
{
    public static double LogSumExp(LinearRule[] subclasses, double[] x)
    {
        var sum = subclasses[0].LogOdds(x);
        foreach (var subclass in subclasses.AsSpan(1))
        {
            var term = subclass.LogOdds(x);
            sum = Math.Max(sum, term) + Math.Log(1 + Math.Exp(-Math.Abs(sum - term)));
        }

        return sum;
    }

    public override double LogOdds(double[] x) => LogSumExp(Cases, x) - LogSumExp(Controls, x);
}

/// <summary>
/// A linear rule in the largest and the smallest marker, after each is given the sign that makes it rise in cases.
/// </summary>
internal sealed record MinMaxRule(double[] Signs, LinearRule Linear) : ScoreRule
{
    public static (double Max, double Min) Extremes(double[] signs, double[] x)
    {
        var (max, min) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var j = 0; j < x.Length; j++)
        {
            (max, min) = (Math.Max(max, signs[j] * x[j]), Math.Min(min, signs[j] * x[j]));
        }

        return (max, min);
    }

    public override double LogOdds(double[] x)
    {
        var (max, min) = Extremes(Signs, x);
        return (Linear.Weights[0] * max) + (Linear.Weights[1] * min) + Linear.Intercept;
    }
}

/// <summary>
/// Reads FastForest's score, the sum of the trees' votes from −1 to 1, as a share of cases. Half a tree a side keeps it finite.
/// </summary>
internal sealed record VoteRule(int Trees) : ScoreRule
{
    public override double LogOdds(double[] x) => 2 * Math.Atanh(Math.Clamp(x[0], -Trees, Trees) / (Trees + 1));
}
