using Microsoft.ML;
using Tda.MLNet;

namespace Manual;

internal sealed class Covariates : ITopic
{
    public void Run()
    {
        var ml = new MLContext(seed: 1);
        var data = ml.Data.LoadFromEnumerable(Simulate());

        #region Adjusted
        var trainer = ml.BinaryClassification.Trainers.Tda(new TdaBinaryTrainer.Options
        {
            CovariateColumnNames = ["Age", "Sex"],
            Prevalence = 0.05,
        });
        var pipeline = ml.Transforms.Concatenate("Features", "AFP", "PIV").Append(trainer).Fit(data);

        var model = pipeline.GetTdaModel();
        foreach (var shift in model.CovariateShifts())
        {
            Console.WriteLine($"{shift.Marker}, {shift.Comparison}: {shift.Estimate}");
        }

        // The same results mean different things at 35 and at 75.
        foreach (var age in new[] { 35, 75 })
        {
            CovariateValue[] patient = [new("Age", age), new("Sex", "F")];
            var own = model.For(patient);
            var score = own.Score([8.0, 40.0]);
            var usual = model.ReferenceRange("AFP", patient);
            Console.WriteLine($"At {age}: AFP is usually below {usual.Upper.Value:F1}. Score {score:F2}, risk {own.Probability(score):P0}.");
        }
        #endregion
    }

    // Cases are older, AFP rises with age, and PIV is higher in men.
    private static List<Visit> Simulate()
    {
        var random = new Random(1);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        return [.. Enumerable.Range(0, 400).Select(row =>
        {
            var ill = row % 2;
            var age = 50 + (10 * ill) + (12 * Normal());
            var male = random.Next(2);
            var afp = Math.Exp(1 + (0.02 * (age - 55)) + (0.6 * ill) + (0.6 * Normal()));
            var piv = Math.Exp(3 + (0.3 * male) + (0.5 * ill) + (0.5 * Normal()));
            return new Visit(ill == 1, (float)age, male == 1 ? "M" : "F", (float)afp, (float)piv);
        })];
    }

    private sealed record Visit(bool Label, float Age, string Sex, float AFP, float PIV);
}
