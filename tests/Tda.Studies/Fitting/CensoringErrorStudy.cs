using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tda.Core.Distributions;

namespace Tda.Studies.Fitting;

internal sealed class CensoringErrorStudy : IStudy
{
    public string Name => "censoring-error";

    public string Summary =>
        "The error of the probability that several markers are all censored, against numerical integration.";

    public void Trial(string folder) => Measure(boxes: 1);

    public void Run(string[] arguments) => Measure(boxes: 500);

    private static void Measure(int boxes) => Markdown.Table(
        ["Censored at once", "Correlation", "Median error of log P", "Largest", "Median error of the score", "Largest"],
        from size in new[] { 2, 3, 5, 10, 15 }
        from correlation in new[] { 0.2, 0.5, 0.8 }
        select Row(
            size, correlation, boxes));

    // Each limit censors 5% to 50% of controls, and cases lie 0 to 1.5 standard deviations higher.
    private static string[] Row(int size, double correlation, int boxes)
    {
        var random = new Random(size);
        var errors = Enumerable.Range(0, boxes).Select(_ =>
        {
            var limits = Enumerable.Range(0, size)
                .Select(_ => Normal.InvCDF(0, 1, 0.05 + (0.45 * random.NextDouble())))
                .ToArray();
            var control = Error(limits, correlation);
            return (LogP: Math.Abs(control),
                Score: Math.Abs(
                    Error(Array.ConvertAll(limits, limit => limit - (1.5 * random.NextDouble())), correlation) - control));
        }).ToList();
        double[] figures =
        [
            errors.Select(error => error.LogP).Median(),
            errors.Max(error => error.LogP),
            errors.Select(error => error.Score).Median(),
            errors.Max(error => error.Score),
        ];
        return [$"{size}", $"{correlation}", .. figures.Select(figure => figure < 5e-5 ? $"{figure:0e0}" : $"{figure:.0000}")];
    }

    private static double Error(double[] limits, double correlation)
    {
        var box = new NormalBox(limits.Length);
        Array.Fill(box.Lower, double.NegativeInfinity);
        limits.CopyTo(box.Upper, 0);
        for (var i = 0; i < box.Covariance.Length; i++)
        {
            box.Covariance[i] = i % (limits.Length + 1) == 0 ? 1 : correlation;
        }

        return box.Evaluate(limits.Length) - Integral(limits, correlation);
    }

    // Equally correlated variables are independent given their common factor, which leaves one integral.
    private static double Integral(double[] limits, double correlation) =>
        Math.Log(Enumerable.Range(-600, 1201).Select(i => i / 50.0).Sum(factor =>
        limits.Aggregate(Normal.PDF(0, 1, factor) / 50, (product, limit) =>
            product * Normal.CDF(Math.Sqrt(correlation) * factor, Math.Sqrt(1 - correlation), limit))));
}
