using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Tda.Core.Distributions;
using Tda.Core.Fitting;
using Tda.Core.Numerics;
using Tda.Core.Preparation;
using Tda.MLNet;

namespace Tda.Core.Tests.Likelihood;

public class JointLikelihoodTests
{
    private static readonly KnownTruth Truth = KnownTruth.FourMarkers;
    private static readonly TdaSample Complete = Truth.Draw(301, seed: 1);

    public static TheoryData<string, string> ExactCases => Cases(
        "complete", "weighted", "missing", "logit", "cloglog", "penalised", "order 1", "order 12", "adjusted weighted",
        "adjusted penalised", "adjusted missing", "adjusted logit");

    public static TheoryData<string, string> CensoredCases => Cases(
        "censored", "intervals", "ordinal", "censored logit", "adjusted censored", "adjusted intervals", "adjusted ordinal");

    [Theory]
    [MemberData(nameof(ExactCases))]
    [MemberData(nameof(CensoredCases))]
    public void The_gradient_equals_finite_differences(string model, string data)
    {
        var (likelihood, point) = Problem(model, data);
        var (gradient, unused) = (new double[point.Length], new double[point.Length]);
        Assert.True(double.IsFinite(likelihood.Evaluate(point, gradient, null)));
        for (var i = 0; i < point.Length; i++)
        {
            var difference =
                (likelihood.Evaluate(Moved(point, i, 1e-5), unused, null) - likelihood.Evaluate(Moved(point, i, -1e-5), unused, null)) / 2e-5;
            Assert.Equal(difference, gradient[i], 1e-5 * (10 + Math.Abs(difference)));
        }
    }

    [Theory]
    [MemberData(nameof(ExactCases))]
    public void The_information_equals_finite_differences_of_the_gradient(string model, string data)
    {
        var (likelihood, point) = Problem(model, data);
        var (information, above, below) =
            (new double[point.Length * point.Length], new double[point.Length], new double[point.Length]);
        likelihood.Evaluate(point, above, information);
        Assert.True(likelihood.HasExactInformation);
        for (var i = 0; i < point.Length; i++)
        {
            likelihood.Evaluate(Moved(point, i, 1e-5), above, null);
            likelihood.Evaluate(Moved(point, i, -1e-5), below, null);
            for (var k = 0; k <= i; k++)
            {
                var difference = (below[k] - above[k]) / 2e-5;
                Assert.Equal(difference, information[(i * point.Length) + k], 1e-5 * (10 + Math.Abs(difference)));
            }
        }
    }

    [Theory]
    [InlineData("lstda", 6, 0)]
    [InlineData("stda-d", 3, 0)]
    [InlineData("tda-d", 20, 0)]
    [InlineData("lstda-d", 6, 0.3)]
    public void The_tuned_kernels_give_the_likelihood_of_the_plain_formula(string name, int order, double missing)
    {
        var sample = Complete.WithValues((_, value) => Math.Log(value))
            .WithMissing(missing, seed: 2)
            .WithWeights(row => order == 3 ? 1 + (row % 3) : 1);
        var model = TdaFitter.Fit(sample, NamedModels.Settings(name, TdaScale.None) with { Order = order });
        Assert.True(model.Training.Converged);
        Assert.Equal(
            Enumerable.Range(0, sample.RowCount)
                .Sum(row => sample.Weight(row) * PlainLogDensity(model, sample.Row(row), sample.IsCase(row))),
            model.LogLikelihood,
            1e-6);
    }

    [Fact]
    public void The_inverse_Fisher_step_undoes_the_Fisher_information()
    {
        var copula = GaussianCopula.TryFromPairs([0.3, 0.5, 0.8, -0.2, 0.1, 0.0], 4);
        var precision = Matrix<double>.Build.DenseOfRowMajor(4, 4, copula.Precision);
        var change = Matrix<double>.Build.Dense(4, 4, (j, k) => j == k ? 0 : 0.01 * (j + k - 2.5));
        (int, int)[] pairs = [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)];
        var gradient = pairs.Select(pair => 50 * (precision * change * precision)[pair.Item1, pair.Item2]).ToArray();
        new CorrelationFisher(copula, 50).Solve(gradient);
        Assert.Equal(pairs.Select(pair => change[pair.Item1, pair.Item2]), gradient, (x, y) => Math.Abs(x - y) < 1e-12);
    }

    // The paper's formula, with Math.NET's matrices and the Bernstein basis written out.
    private static double PlainLogDensity(TdaModel model, Observation[] cells, bool isCase)
    {
        var measured = Enumerable.Range(0, cells.Length).Where(j => !cells[j].IsMissing).ToArray();
        var (z, logSlopes) = (new List<double>(), 0.0);
        foreach (var j in measured)
        {
            var (theta, scale) = ((isCase ? model.MarkerModels[j].Case : model.MarkerModels[j].Control).Coefficients,
                model.MarkerModels[j].Coding.Scale);
            var (t, order) = ((cells[j].Value - scale.Lower) / (scale.Upper - scale.Lower), theta.Length - 1);
            double Basis(int m, int of) => SpecialFunctions.Binomial(of, m) * Math.Pow(t, m) * Math.Pow(1 - t, of - m);
            z.Add(theta.Select((coefficient, m) => coefficient * Basis(m, order)).Sum());
            logSlopes += Math.Log(
                Enumerable.Range(0, order)
                    .Sum(m => order * (theta[m + 1] - theta[m]) * Basis(m, order - 1)) / (scale.Upper - scale.Lower));
        }

        if (measured.Length == 0)
        {
            return 0;
        }

        var correlation = Matrix<double>.Build.Dense(
            z.Count, z.Count, (a, b) => model.Copulas[isCase ? 1 : 0].Correlation[(measured[a] * cells.Length) + measured[b]]);
        var vector = Vector<double>.Build.DenseOfEnumerable(z);
        return logSlopes
            - (((vector * correlation.Solve(vector)) + Math.Log(correlation.Determinant()) + (z.Count * Math.Log(2 * Math.PI))) / 2);
    }

    private static TheoryData<string, string> Cases(params string[] kinds)
    {
        var cases = new TheoryData<string, string>();
        foreach (var (kind, index) in kinds.Select((kind, index) => (kind, index)))
        {
            foreach (var model in NamedModels.All.Where((_, m) => index == 0 || (m + index) % 3 == 0))
            {
                cases.Add(model, kind);
            }
        }

        return cases;
    }

    private static (JointLikelihood, double[]) Problem(string model, string data)
    {
        var isAdjusted = data.StartsWith("adjusted", StringComparison.Ordinal);
        data = data.Replace("adjusted ", "", StringComparison.Ordinal);
        var small = Complete.RowsWhere(row => row < 80);
        var sample = data switch
        {
            "weighted" => Complete.WithWeights(row => 0.5 + (row % 4)),
            "missing" => Complete.WithMissing(0.3, seed: 3),
            "logit" or "cloglog" => small.WithMissing(0.2, seed: 3),
            "censored" or "censored logit" => Truth.Censor(small, 0.35).WithMissing(0.1, seed: 4),
            "intervals" => small.WithCells((row, j, cell) =>
                (row + j) % 3 == 0 || row % 7 == 0 ? Observation.Between(0.7 * cell.Value, 1.2 * cell.Value) : cell),
            "ordinal" =>
                small.WithValues((j, value) => j == 0 ? value > 1 ? 1 : 0 : j == 1 ? Math.Min(Math.Floor(value), 3) : value),
            _ => Complete,
        };
        var settings = NamedModels.Settings(model) with
        {
            Link = data.EndsWith("logit", StringComparison.Ordinal) ? TdaLink.Logit
                : data == "cloglog" ? TdaLink.CLogLog
                : TdaLink.Probit,
            Order = data == "order 1" ? 1 : data == "order 12" ? 12 : 4,
            Markers = data == "ordinal"
                ? [new("A") { Kind = TdaMarkerKind.Ordinal }, new("B") { Kind = TdaMarkerKind.Ordinal }]
                : [],
        };
        var rows = Enumerable.Range(0, sample.RowCount);
        sample = isAdjusted
            ? sample.WithCovariate("X", rows.Select(row => Math.Sin(row)))
                .WithCovariate("Site", rows.Select(row => $"{row % 3}"))
            : sample;
        var workers = new Workers(1, default);
        var prepared = new PreparedSample(sample.Data, settings, workers);
        var likelihood = new JointLikelihood(
            prepared.Markers, prepared.Order, settings.Link, settings.Correlation == TdaCorrelation.PerClass, workers)
        {
            Penalty = data == "penalised"
                ? new(Ridge: 0.01, Bending: 3, Spread: 2) { Effects = isAdjusted ? [2, 0, 0, 0, 3, -1, 0, -1, 3] : null }
                : default,
        };
        var random = new Random(5);
        return (likelihood,
            [.. StartingPoint.Of(prepared.Markers, prepared.Order, likelihood.Layout)
                .Select(value => (isAdjusted && value == 0 ? 0.2 : value) * ContinuousUniform.Sample(random, 0.85, 1.05))]);
    }

    private static double[] Moved(double[] point, int index, double by) =>
        [.. point.Select((value, i) => i == index ? value + by : value)];
}
