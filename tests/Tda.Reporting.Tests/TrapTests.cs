using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests;

/// <summary>Studies on which a report once misled. The truths were worked out apart from this software.</summary>
public class TrapTests
{
    private static readonly ReportOptions Plain = new() { Rivals = [], Resampling = Resampling.KFold(5, 2) };

    [SharedFact]
    public void Gain_over_a_marker_that_some_lack_is_judged_in_those_who_have_it()
    {
        var sample = SharedData.Study("pancreas_urine", "plasma_CA19_9", "creatinine", "LYVE1", "REG1B", "TFF1");

        var report = TdaReport.Create(sample, Plain with { Panels = new() { Required = ["plasma_CA19_9"] } });

        // Among the 350 tested, CA19-9 has an AUC of .924 alone and .950 with LYVE1.
        var alone = report.Row("other-panels", "plasma_CA19_9");
        Assert.Equal(["350", "350"], [alone[0], $"{Reading.Number(report.Rows("added-value")[0][2]) + Reading.Number(report.Rows("added-value")[0][3])}"]);
        Assert.Equal(0.924, Reading.Number(alone[1]), 0.01);
        Assert.Equal(0.950, Reading.Number(report.Rows("added-value")[0][4]), 0.01);
        Assert.InRange(Reading.Number(report.Rows("added-value")[0][6]), 0.01, 0.045);
        Assert.Contains(
            report.Warnings, warning => warning.StartsWith("Being tested depends on the diagnosis", StringComparison.Ordinal));
    }

    [SharedFact]
    public void Untested_patients_are_not_counted_as_missed_and_correlations_are_the_datas()
    {
        var report = TdaReport.Create(
            SharedData.Study("ovarian", "CA125", "CEA", "HE4"),
            Plain with { Panels = new() { Excluded = ["CA125", "CEA"] } });

        // HE4 finds 71% of the cases in whom it was measured, and in cases it correlates .71 with CA125.
        Assert.Equal(71, report.Tile("Sensitivity"), 4.0);
        Assert.Contains("Another 20 patients (20 cases, 0 controls) had none", report.Text("#answer"));
        Assert.Equal(0.71, Reading.Number(report.Row("model", "HE4 and CA125")[1]), 0.06);
        Assert.Contains("In the score (shrunk)", report.Texts("#table-correlations th"));
    }

    [SharedFact]
    public void Cutoff_near_a_likelihood_ratio_of_one_neither_rules_in_nor_is_called_balanced()
    {
        var report = TdaReport.Create(SharedData.Study("hcc"), Plain with { Settings = new() { Prevalence = 0.03 } });

        Assert.DoesNotContain("balanced", report.Html, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotMatch(@"(?i)rules? (the disease )?(in|out)\b", report.Text("main"));
        Assert.Contains("from 3%", report.Texts("#answer th"));
    }

    [SharedFact]
    public void Marker_that_loses_much_is_not_recommended_alone_in_a_small_study()
    {
        var builder = new TdaSampleBuilder(["AFP", "CRP", "IL6"]);
        foreach (var cells in File.ReadLines(Path.Combine(SharedData.Folder, "files", "clean.csv"))
            .Skip(1)
            .Select(line => line.Split(',')))
        {
            builder.Add(cells[1] == "case", Array.ConvertAll(cells[2..], Reading.Number));
        }

        var report = TdaReport.Create(builder.Build(), new() { Rivals = [] });

        // AFP alone has .647, and all three .776.
        Assert.Equal(0.776, report.Tile("Out-of-sample AUC"), 0.035);
        Assert.True(report.Model.Markers.Count > 1);
    }

    [Fact]
    public void Twelve_useless_markers_get_no_panel_no_look_up_and_no_model_based_interval()
    {
        var report = TdaReport.Create(Studies.LogNormal(60, new double[12], seed: 2), Plain with { Replicates = 10 });

        Assert.StartsWith("No panel can be recommended", report.Summary);
        Assert.DoesNotContain(report.Figures, figure => figure.Name == "look-up");
        Assert.DoesNotContain("interval", report.Figures.Single(figure => figure.Name == "model-based-roc").Caption);
    }

    [Fact]
    public void Two_sites_get_an_auc_each_and_no_interval()
    {
        var sites = Enumerable.Range(0, 160).Select(row => row < 80 ? "North" : "South").ToArray();

        var report = TdaReport.Create(
            Studies.LogNormal(160, [1.5, 1]).WithSites(sites), Studies.Quick with { Groups = sites, Resampling = Resampling.KFold(2, 5) });

        Assert.StartsWith("Candidate panel", report.Summary);
        Assert.DoesNotContain("95% CI", report.Text(".tiles"));
        Assert.Equal(["North", "South"], report.Rows("sites").Select(row => row[0]));
        Assert.DoesNotContain(" to ", report.Text("#table-methods td, #table-panels td, #table-cut-offs td"));
    }

    [Fact]
    public void Three_samples_of_each_patient_are_counted_as_samples_and_add_no_certainty()
    {
        var once = Studies.LogNormal(80, [1.2]);
        int[] rows = [.. Enumerable.Range(0, 240).Select(row => row % 80)];
        static double Width(TdaReport report) =>
            report.Texts(".tiles dd")[0].Split("CI ")[1].Split(" to ")
                .Select(Reading.Number)
                .Aggregate((low, high) => high - low);

        var report = TdaReport.Create(once.SelectRows(rows).WithPatients(rows.Select(row => $"P{row}")), Plain);

        Assert.Contains("240 samples from 80 patients", report.Text("#answer"));
        Assert.DoesNotContain("240 patients", report.Html);
        Assert.Equal(1, Width(report) / Width(TdaReport.Create(once, Plain)), 0.2);
    }

    [Fact]
    public void Slips_in_a_panels_marker_are_counted_on_the_first_page_and_not_quoted()
    {
        var sample = Studies.LogNormal(200, [1.5], ["AFP"])
            .WithMarker(0, (row, value) => row is 10 or 51 ? 7000 + row : Math.Sqrt(value));

        var warning = TdaReport.Create(sample, Plain).Warnings[0];

        Assert.Contains("'AFP' has 2 values far from all others", warning);
        Assert.DoesNotMatch("7010|row 11", warning);
    }
}
