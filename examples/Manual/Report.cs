using Tda.MLNet;
using Tda.MLNet.Comparison;
using Tda.Reporting;

namespace Manual;

internal sealed class Report : ITopic
{
    public void Run()
    {
        var study = SimulatedStudy.Sample();
        var development = study.SelectRows([.. Enumerable.Range(0, study.RowCount).Where(row => row % 3 > 0)]);
        var validation = study.SelectRows([.. Enumerable.Range(0, study.RowCount).Where(row => row % 3 == 0)]);

        #region Report
        var prices = new Dictionary<string, double> { ["AFP"] = 12, ["PIV"] = 35, ["OPN"] = 28, ["DKK"] = 40 };
        var report = TdaReport.Create(development, new ReportOptions
        {
            Title = "Simulated liver cancer study",
            Settings = new TdaSettings { Prevalence = 0.05 },
            Panels = new PanelOptions { Required = ["AFP"], Budgets = [new PanelBudget("price", prices, Limit: 80)] },
            Cutoffs = [new CutoffTarget(CutoffRule.Specificity, 0.9)],
            Rivals = [Contender.Named("lr")],
            Validation = new ValidationCohort("second hospital", validation),
        });

        Console.WriteLine(report.Summary);
        File.WriteAllText("report.html", report.Html);
        foreach (var figure in report.Figures)
        {
            File.WriteAllText(figure.Name + ".svg", figure.Svg);
        }

        foreach (var table in report.Tables)
        {
            File.WriteAllText(table.Name + ".csv", table.Csv);
        }
        #endregion
    }
}
