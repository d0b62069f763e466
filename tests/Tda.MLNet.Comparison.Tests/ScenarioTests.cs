using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Tda.MLNet.Comparison.Tests;

public class ScenarioTests
{
    public static TheoryData<string> Names => [.. Scenario.All.Select(scenario => scenario.Name)];

    // Only the true likelihood ratio is calibrated: logit P(case | score) = score + logit(share of cases).
    [Theory, MemberData(nameof(Names))]
    public void True_scores_are_calibrated_on_the_scenarios_own_draws(string name)
    {
        var scenario = Scenario.Named(name);
        var sample = scenario.Draw(12_000, seed: 1);
        var odds = (double)sample.CaseCount / sample.ControlCount;
        var line = EmpiricalAccuracy.Calibration(
            [.. scenario.TrueScores(sample).Select(score => 1 / (1 + (Math.Exp(-score) / odds)))], sample.Classes());
        Assert.InRange(line.Slope.Value.Value, 0.94, 1.06);
        Assert.InRange(line.Intercept.Value.Value, -0.04, 0.04);
    }

    [Fact]
    public void Scenario_A_scores_are_the_linear_discriminant()
    {
        var covariance = Matrix<double>.Build.DenseOfArray(
            new[,] { { 1, 0.17, 0.36, 0.32 }, { 0.17, 1, 0.41, 0.45 }, { 0.36, 0.41, 1, 0.82 }, { 0.32, 0.45, 0.82, 1 } });
        var shift = Vector<double>.Build.Dense([-0.2, 0.3, 0.7, -0.1]);
        var scenario = Scenario.Named("A-Normal");
        var sample = scenario.Draw(20, seed: 2);
        var expected = Enumerable.Range(0, 20)
            .Select(i => covariance.Solve(shift) * (Vector<double>.Build.Dense(4, j => sample[i, j].Value) - (shift / 2)));
        Assert.Equal(expected, scenario.TrueScores(sample), (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal(0.850, Normal.CDF(0, 1, Math.Sqrt(covariance.Solve(shift) * shift / 2)), 0.001);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void Archimedean_densities_are_the_fourth_difference_of_the_copula(bool gumbel)
    {
        const double Theta = 1.4, Step = 0.002;
        double[] point = [0.2, 0.5, 0.7, 0.9];
        var difference = Enumerable.Range(0, 16).Sum(corner =>
        {
            var u = point.Select((value, j) => value + (((corner >> j) & 1) == 1 ? Step : -Step)).ToArray();
            var cdf = gumbel
                ? Math.Exp(-Math.Pow(u.Sum(v => Math.Pow(-Math.Log(v), Theta)), 1 / Theta))
                : Math.Pow(u.Sum(v => Math.Pow(v, -Theta)) - 3, -1 / Theta);
            return int.PopCount(corner) % 2 == 0 ? cdf : -cdf;
        });
        Assert.Equal(
            Math.Log(difference / Math.Pow(2 * Step, 4)),
            (gumbel ? Copula.Gumbel(Theta) : Copula.Clayton(Theta)).LogDensity(point),
            0.001);
    }

    [Theory, InlineData("d-gumbel", 1 - (1 / 1.3170)), InlineData("d-clayton", 0.4146 / 2.4146)]
    public void Tail_dependent_draws_have_their_copulas_Kendall_tau(string name, double tau)
    {
        var sample = Scenario.Named(name).Draw(6000, seed: 3);
        var (x, y) = (sample.Column(0), sample.Column(3));
        var pairs = from i in Enumerable.Range(0, 3000) from lag in Enumerable.Range(1, 50) select (i, k: (i + lag) % 3000);
        Assert.Equal(tau, pairs.Average(pair => Math.Sign((x[pair.i] - x[pair.k]) * (y[pair.i] - y[pair.k]))), 0.03);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void Only_paired_cases_are_shifted_copies_of_the_controls(bool paired)
    {
        var third = Scenario.Named("a-normal").Draw(40, seed: 4, paired).Column(2);
        Assert.Equal(paired, Enumerable.Range(0, 20).All(i => Math.Abs(third[20 + i] - third[i] - 0.7) < 1e-8));
    }

    [Fact]
    public void Unknown_scenarios_and_foreign_samples_are_refused()
    {
        Assert.Contains("b-lognormal", Assert.Throws<TdaDataException>(() => Scenario.Named("f")).Message);
        Assert.Contains("cannot come from scenario b-lognormal", Assert.Throws<TdaDataException>(
            () => Scenario.Named("b-lognormal").TrueScores(Studies.Shifted(9, 1, 0, 0, 0, 0))).Message);
    }
}
