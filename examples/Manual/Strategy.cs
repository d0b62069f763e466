using Tda.MLNet;

namespace Manual;

internal sealed class Strategy : ITopic
{
    public void Run()
    {
        (TdaSample development, TdaSample later) = SimulatedStudy.Cohorts();
        double[] afp = [.. Enumerable.Range(0, later.RowCount).Select(row => later[row, 0].Value)];
        TdaModel locked = TdaFitter.Fit(development).ChooseCutoffs(development, [new CutoffTarget(CutoffRule.Specificity, 0.9)]);

        #region Strategy
        var validation = locked.Validate(later, new TdaValidationOptions
        {
            First = ["AFP"],
            References = [new TdaReference("AFP", afp) { Cutoff = 20 }],
        });

        Console.WriteLine($"Need the second step: {validation.TwoStep?.SecondStepShare}");
        Console.WriteLine($"Enrol {locked.PlanValidation(width: 0.2).ToEnrol(prevalence: 0.05)}");
        #endregion
    }
}
