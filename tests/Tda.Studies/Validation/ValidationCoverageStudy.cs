using MathNet.Numerics;
using Tda.Core.Numerics;
using Tda.MLNet;
using Tda.Studies.Inference;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Studies.Validation;

/// <summary>A locked score and an equally good reference, both normal with the cases 1.5 standard deviations higher.</summary>
internal sealed class ValidationCoverageStudy : IStudy
{
    private const double Shift = 1.5;
    private const double Prevalence = 0.2;

    // Of a row's variance, this share is its patient's, and this share is common to the score and the reference.
    private const double OfPatient = 0.6;
    private const double Common = 0.5;

    private static readonly (
        int Cases, int Controls, int RowsEach)[] Designs = [(15, 120, 1), (50, 100, 1), (200, 400, 1), (30, 60, 3)];

    public string Name => "validation-coverage";

    public string Summary => "[STUDIES] How often a validation's 95% intervals hold the truth.";

    public void Trial(string folder) => Run(["1"]);

    public void Run(string[] arguments)
    {
        var studies = SimulatedStudies.Count(arguments, 0, 1000);
        var results = Array.ConvertAll(
            Designs, design => Enumerable.Range(0, studies).Select(study => Judge(design, study)).ToList());
        Markdown.Table(
            ["Interval",
                .. Designs.Select(
                    design =>
                        $"{design.Cases} + {design.Controls}"
                            + (design.RowsEach > 1 ? $", {design.RowsEach} rows each" : ""))],
            results[0][0].Select<(string Name, bool Holds), string[]>((figure, k) =>
                [figure.Name, .. results.Select(all => $"{100.0 * all.Count(study => study[k].Holds) / studies:F1}%")]));
    }

    private static (string Name, bool Holds)[] Judge((int Cases, int Controls, int RowsEach) design, int study)
    {
        var (scored, reference) = Draw(design, RandomStreams.Open(design.Cases, study));
        // Only the given predictions are evaluated. The model provides the cut-off of 0 and a prevalence.
        var validation = TdaFitter.Fit(scored.Sample, NamedModels.Settings("stda")).WithPrevalence(scored.AssumedPrevalence).Validate(scored.Sample, new()
        {
            Predictions = scored.Predictions,
            Prevalence = Prevalence,
            References = [reference],
            OperatingPoints = [new(CutoffRule.Specificity, 0.9)],
            Seed = study,
        });
        var (table, calibration, comparison, chosen) = (validation.Cutoffs[0], validation.Calibration, validation.References[0], validation.OperatingPoints[0]);

        // At a score of 0 sensitivity and specificity are equal, and the probability is the prevalence.
        var rate = Normal.CDF(0, 1, Shift / 2);
        static bool Holds(IntervalEstimate? interval, double truth) => interval?.Lower <= truth && truth <= interval?.Upper;
        return
        [
            ("AUC", Holds(validation.Auc, Normal.CDF(0, 1, Shift / Math.Sqrt(2)))),
            ("Sensitivity", Holds(table.Sensitivity, rate)),
            ("Specificity", Holds(table.Specificity, rate)),
            ("Positive likelihood ratio", Holds(table.PositiveLikelihoodRatio, rate / (1 - rate))),
            ("Negative likelihood ratio", Holds(table.NegativeLikelihoodRatio, (1 - rate) / rate)),
            ("Calibration slope", Holds(calibration.Slope, 1)),
            ("Calibration intercept", Holds(calibration.Intercept, 0)),
            ("Net benefit at 20%", Holds(scored.DecisionCurve(Prevalence)[19].Test, Prevalence * ((2 * rate) - 1))),
            ("Sensitivity at 90% specificity", Holds(chosen.Sensitivity, Normal.CDF(0, 1, Shift - Normal.InvCDF(0, 1, 0.9)))),
            ("Difference in AUC", Holds(comparison.AucDifference?.Estimate, 0)),
            ("Difference in sensitivity", Holds(comparison.SensitivityDifference?.Estimate, 0)),
        ];
    }

    private static (ScoredSample Scored, TdaReference Reference) Draw(
        (int Cases, int Controls, int RowsEach) design, Random random)
    {
        double[] Pair(double variance)
        {
            var common = Normal.Sample(random, 0, Math.Sqrt(variance * Common));
            return [.. Enumerable.Range(0, 2).Select(_ => Normal.Sample(random, common, Math.Sqrt(variance * (1 - Common))))];
        }

        var builder = new TdaSampleBuilder(["score", "reference"]);
        for (var patient = 0; patient < design.Cases + design.Controls; patient++)
        {
            var isCase = patient < design.Cases;
            var own = Pair(OfPatient);
            for (var visit = 0; visit < design.RowsEach; visit++)
            {
                builder.Add(
                    isCase,
                    Pair(1 - OfPatient).Zip(
                        own, (noise, level) => noise + level + (isCase ? Shift / 2 : -Shift / 2)).ToArray());
            }
        }

        var sample = builder.Build();
        var rows = Enumerable.Range(0, sample.RowCount);
        var share = (double)sample.CaseCount / sample.RowCount;
        var predictions = rows.Select(row => Shift * sample[row, 0].Value)
            .Select(score => new TdaPrediction(score, score + SpecialFunctions.Logit(share), score > 0));
        return (
            new(sample.WithPatients(rows.Select(row => $"{row / design.RowsEach}")), predictions, share),
            new("reference", [.. rows.Select(row => sample[row, 1].Value)]));
    }
}
