using System.Globalization;
using CsCheck;
using Tda.Core.Numerics;

namespace Tda.Core.Tests.Accuracy;

public class GeneralizedChiSquareTests
{
    // Sizes from 1e-8 to 100 of either sign, and exact zeros.
    private static readonly Gen<double> Coefficient = Gen.Frequency(
        (1, Gen.Const(0.0)),
        (3, Gen.Double[-2, 2]),
        (4, Gen.Select(Gen.Double[-8, 2], Gen.Bool, (power, negative) => Math.Pow(10, power) * (negative ? -1 : 1))));

    public static TheoryData<string> References =>
        [.. File.ReadLines(Path.Combine(
            SharedData.Repository, "tests", "Tda.Core.Tests", "Accuracy", "generalized-chi-square.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(References))]
    public void Both_tails_match_high_precision_values_to_1e_9_of_their_size(string line)
    {
        var cells = line.Split(',')
            .Skip(1)
            .Select(cell => Array.ConvertAll(cell.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
            .ToArray();
        var (distribution, x) = (new GeneralizedChiSquare(0, cells[0], cells[1]), cells[2][0]);

        Assert.Equal(1, distribution.Cdf(x) / cells[3][0], 1e-9);
        Assert.Equal(1, distribution.Survival(x) / cells[4][0], 1e-9);
    }

    [Fact]
    public void Any_two_terms_match_the_integral_of_one_over_the_other()
    {
        var random = new Random(1);
        double Size() =>
            Math.Pow(10, random.Next(2) == 0 ? random.NextDouble() - 1 : (8 * random.NextDouble()) - 7) * ((2 * random.Next(2)) - 1);
        for (var trial = 0; trial < 100; trial++)
        {
            // The wider term has the closed form, so that the integrand is smooth between its kinks.
            var terms = new[] { (Size(), Size()), (Size(), Size()) }.OrderBy(term => Math.Abs(term.Item1) + Math.Abs(term.Item2))
                .ToArray();
            var ((w2, b2), (w1, b1)) = (terms[0], terms[1]);
            var x = w1 + w2 + (((6 * random.NextDouble()) - 3) * (Math.Abs(w1) + Math.Abs(b1)));
            double[] ends =
            [
                .. Roots(w2, b2, x + (b1 * b1 / (4 * w1))).Where(u => Math.Abs(u) < 9).Concat([-9, -3, 0, 3, 9]).Order(),
            ];
            var expected = ends.Zip(ends.Skip(1), (from, to) => MathNet.Numerics.Integrate.DoubleExponential(
                u => MathNet.Numerics.Distributions.Normal.PDF(0, 1, u) * OneTermSurvival(w1, b1, x - (w2 * u * u) - (b2 * u)),
                from,
                to,
                1e-12)).Sum();

            Assert.Equal(expected, new GeneralizedChiSquare(0, [w1, w2], [b1, b2]).Survival(x), 1e-9);
        }
    }

    [Fact]
    public void Upper_and_lower_contours_meet_at_the_mean_for_any_terms()
    {
        Gen.Select(Coefficient, Coefficient).Array[1, 30].Where(terms => terms.Any(
            term => Math.Abs(term.Item1) + Math.Abs(term.Item2) > 1e-9)).Sample(
            terms =>
            {
                var distribution = new GeneralizedChiSquare(
                    0, [.. terms.Select(term => term.Item1)], [.. terms.Select(term => term.Item2)]);
                Assert.Equal(distribution.Cdf(distribution.Mean), distribution.Cdf(Math.BitDecrement(distribution.Mean)), 1e-9);
            },
            iter: 1000,
            threads: 1);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.05)]
    [InlineData(0.5)]
    [InlineData(0.999)]
    public void Quantiles_of_equal_weights_are_those_of_the_chi_square(double p)
    {
        var quantile = new GeneralizedChiSquare(2, [1, 1, 1], [0, 0, 0]).Quantile(p);

        Assert.Equal(1, MathNet.Numerics.Distributions.ChiSquared.CDF(3, quantile - 2) / p, 1e-8);
    }

    [Fact]
    public void Nothing_lies_beyond_the_edge_of_the_support()
    {
        Assert.Equal(0, new GeneralizedChiSquare(0, [1, 2], [2, 0]).Cdf(-1.001));
        Assert.Equal(0, new GeneralizedChiSquare(0, [-1, -2], [2, 0]).Survival(1.001));
        Assert.Equal(0, new GeneralizedChiSquare(0, [0, -0.564415681438714], [-2e-30, -0.5184425034180482]).Survival(
            0.5184425034180482 * 0.5184425034180482 / 4 / 0.564415681438714), 1e-8);
    }

    [Fact]
    public void A_cutoff_too_large_to_square_has_an_empty_tail()
    {
        Assert.Equal(0, new GeneralizedChiSquare(0, [1, -2], [2, 0]).Survival(1e200));
        Assert.Equal(0, new GeneralizedChiSquare(0, [1, -2], [2, 0]).Cdf(-1e200));
    }

    private static double OneTermSurvival(double w, double b, double x)
    {
        var between = Roots(w, b, x) is [var one, var other]
            ? Math.Abs(
                MathNet.Numerics.Distributions.Normal.CDF(0, 1, one) - MathNet.Numerics.Distributions.Normal.CDF(0, 1, other))
            : 0;
        return w > 0 ? 1 - between : between;
    }

    private static double[] Roots(double w, double b, double x) =>
        (b * b) + (4 * w * x) > 0 && -(b + Math.CopySign(Math.Sqrt((b * b) + (4 * w * x)), b)) / 2 is var q
            ? [q / w, -x / q]
            : [];
}
