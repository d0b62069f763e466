using MathNet.Numerics.LinearAlgebra;
using Tda.Core.Distributions;
using Tda.Core.Numerics;
using Tda.MLNet;

namespace Tda.Core.Tests.Numerics;

public class KernelTests
{
    // From mpmath, at 40 digits.
    [Theory]
    [InlineData(-1000, -500007.82669481218)]
    [InlineData(-36, -652.5032275937984)]
    [InlineData(-34, -582.44616224687169)]
    [InlineData(-5, -15.064998393988726)]
    [InlineData(0.5, -0.36894641528865639)]
    [InlineData(7, -1.279812543886654e-12)]
    public void The_normal_log_cdf_and_its_inverse_hold_in_the_far_tails(double z, double logCdf)
    {
        Assert.Equal(1, Normal.LogCdf(z) / logCdf, 1e-12);
        Assert.Equal(z, z < 0 ? Normal.QuantileOfLog(logCdf) : Normal.Quantile(Math.Exp(logCdf)), z > 5 ? 1e-4 : 1e-9);
    }

    [Fact]
    public void The_vector_logarithm_agrees_with_the_plain_one()
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, 20_000)
            .Select(i => Math.Exp((random.NextDouble() - 0.5) * (i % 2 == 0 ? 1400 : 2)))
            .Concat([1, Math.Sqrt(0.5), Math.Sqrt(2), 1 - 1e-12]);

        Assert.All(values, x => Assert.Equal(Math.Log(x), VectorLog.Of(new(x))[0], 2e-15 * Math.Abs(Math.Log(x))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(38)]
    public void Cholesky_and_the_sweep_agree_with_MathNet(int size)
    {
        var random = Matrix<double>.Build.Random(size + 3, size, seed: 1);
        var matrix = random.TransposeThisAndMultiply(random);
        var (factor, inverse, solved) = (matrix.ToRowMajorArray(), new double[size * size], random.Row(0).ToArray());
        Assert.True(Cholesky.TryFactor(factor, size));
        Cholesky.Invert(factor, size, inverse);
        Cholesky.Solve(factor, solved);
        Assert.Equal(matrix.Cholesky().DeterminantLn, Cholesky.LogDeterminant(factor, size), 1e-9);
        Assert.Equal(matrix.Inverse().ToRowMajorArray(), inverse, Close);
        Assert.Equal(matrix.Solve(random.Row(0)).ToArray(), solved, Close);
        Assert.Equal(
            (matrix * matrix.Inverse() * matrix).ToRowMajorArray(),
            SquareMatrix.Sandwich(matrix.ToRowMajorArray(), inverse, size),
            Close);
        Assert.False(Cholesky.TryFactor((-matrix).ToRowMajorArray(), size));

        var swept = GaussianCopula.TryCreate(matrix.ToRowMajorArray(), size);
        Assert.Equal(matrix.Inverse().ToRowMajorArray(), swept.Precision, Close);
        Assert.Equal(matrix.Cholesky().DeterminantLn, swept.LogDeterminant, 1e-9);
        Assert.Null(GaussianCopula.TryCreate((-matrix).ToRowMajorArray(), size));
    }

    [Theory]
    [InlineData(TdaLink.Logit)]
    [InlineData(TdaLink.CLogLog)]
    public void A_link_gives_the_normal_score_of_its_own_distribution(TdaLink link) => Assert.All(new[] { -30, -3, -0.2, 0, 1, 2.5 }, h =>
    {
        var probability = link == TdaLink.Logit ? 1 / (1 + Math.Exp(-h)) : h < -25 ? Math.Exp(h) : 1 - Math.Exp(-Math.Exp(h));
        Assert.Equal(MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability), link.ToNormal(h), 1e-9);
        Assert.Equal(h, link.FromNormal(link.ToNormal(h)), 1e-9);
    });

    [Theory]
    [InlineData(-1)]
    [InlineData(-0.25)]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_scale_has_the_inverse_and_the_slope_that_it_states(double power) => Assert.All(new[] { 0.1, 0.7, 30, 500 }, value =>
    {
        var scale = new MarkerScale(power, 0.2, 0.5, 40);
        Assert.Equal(value, scale.Value(scale.Position(value)), 1e-8);
        Assert.Equal(
            Math.Log((scale.Position(value * 1.00001) - scale.Position(value * 0.99999)) / (0.00002 * value)),
            scale.LogSlope(value),
            1e-6);
    });

    private static bool Close(double x, double y) => Math.Abs(x - y) < 1e-9;
}
