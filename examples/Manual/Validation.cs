using Tda.MLNet;

namespace Manual;

internal sealed class Validation : ITopic
{
    public void Run()
    {
        var (development, later) = SimulatedStudy.Cohorts();
        double[] afp = [.. Enumerable.Range(0, later.RowCount).Select(row => later[row, 0].Value)];
        string?[] stages = [.. Enumerable.Range(0, later.RowCount).Select(row => !later.IsCase(row) ? null : row % 3 == 0 ? "early" : "late")];

        #region Validate
        var locked = TdaFitter.Fit(development).ChooseCutoffs(development, [new CutoffTarget(CutoffRule.Specificity, 0.95)]);
        var validation = locked.Validate(later, new TdaValidationOptions
        {
            Cohort = "the second hospital",
            References = [new TdaReference("AFP", afp)],
            Subgroups = [new TdaSubgroups("Stage", stages)],
        });

        Console.WriteLine(validation.Summary);
        Console.WriteLine($"Likelihood ratio of a positive result: {validation.Cutoffs[0].PositiveLikelihoodRatio}");
        Console.WriteLine($"AUC gained over AFP: {validation.References[0].AucDifference?.Estimate}");
        Console.WriteLine(string.Join(Environment.NewLine, validation.Warnings));

        var validated = locked.WithValidation(validation.Summary);
        var forThatSite = validation.Recalibrate();
        #endregion

        Console.WriteLine(validated.Cutoff);
        Console.WriteLine(forThatSite.Recalibration);
    }
}
