using MathNet.Numerics.Distributions;

namespace Tda.Reporting.Tests;

public class ValidationPageTests
{
    private static TdaReport Report => Studies.Validated;

    private static double[] Scores => Report.Model.Score(Studies.SecondCohort);

    [Fact]
    public void Sections_follow_the_readers_questions() => Assert.Equal(
        [
            "answer", "validation", "panels", "added-value", "data", "accuracy", "other-panels", "effects", "model", "data-details",
                "warnings", "methods", "formula", "repeat",
        ],
        Report.Page().QuerySelectorAll("section").Select(section => section.Id));

    [Fact]
    public void First_page_has_the_validations_figures_of_the_patients_with_a_result()
    {
        int[] tested = [.. Enumerable.Range(10, 190)];
        var scores = Scores;
        var ordered = tested.Where(row => row % 2 == 1)
            .SelectMany(_ => tested.Where(row => row % 2 == 0), (ill, well) => scores[ill] > scores[well] ? 1.0 : 0);

        Assert.Equal(ordered.Average(), Report.Tile("Validation AUC"), 0.00051);
        Assert.Contains("190 patients (95 cases, 95 controls)", Report.Text("#answer"));
        Assert.Contains("Another 10 patients (5 cases, 5 controls) had none", Report.Text("#answer"));
        Assert.Equal("Site = B", Assert.Single(Report.Model.Validations).Cohort);
    }

    [Fact]
    public void Table_and_flow_count_the_patients_at_the_locked_cutoff()
    {
        var scores = Scores;
        int Positives(int parity) =>
            Enumerable.Range(10, 190).Count(row => row % 2 == parity && scores[row] > Report.Model.Cutoff.Score);

        int Negatives(int parity) => Enumerable.Range(10, 190).Count(row => row % 2 == parity && scores[row] <= Report.Model.Cutoffs[1].Score);
        string FormatCounts(int parity) => $"{Positives(parity)} / {95 - Positives(parity) - Negatives(parity)} / {Negatives(parity)}";

        Assert.Equal(FormatCounts(1), Report.Row("validation", "Cases: Positive / Undecided / Negative")[0]);
        Assert.Equal(FormatCounts(0), Report.Row("validation", "Controls: Positive / Undecided / Negative")[0]);
        Assert.Subset(
            Report.Texts("#figure-flow text").ToHashSet(),
            (HashSet<string>)["447 rows", "7 excluded", "10 without a score", $"{Positives(0) + Positives(1)} Positive", $"{Negatives(0) + Negatives(1)} Negative"]);
    }

    [Fact]
    public void Cutoff_aims_at_the_users_specificity_in_the_development_patients_and_is_saved()
    {
        var controls = Report.Model.Score(Studies.FirstCohort.RowsWhere(row => row % 2 == 0));

        Assert.InRange(controls.Average(score => score <= Report.Model.Cutoff.Score ? 1 : 0), 0.94, 0.99);
        Assert.Equal(2, Report.Model.Cutoffs.Count);
        Assert.Equal(5, Reading.Number(Report.Row("accuracy", "Positive (rule in)")[1].Split(':')[1]), 3.0);
    }

    [Fact]
    public void Nothing_of_the_validation_cohort_reaches_the_locked_model()
    {
        var cohort = Studies.ValidatedOptions.Validation;
        var other = cohort with
        {
            Sample = cohort.Sample.WithValues((marker, value) => 100 / (value + marker)).WithLabels(row => row % 3 == 0),
        };

        var report = TdaReport.Create(Studies.FirstCohort, Studies.ValidatedOptions with { Validation = other });

        Assert.Equal(Report.Validation.Model.ToJson(), report.Validation.Model.ToJson());
        Assert.StartsWith("The validation does not show", report.Text(".verdict"));
    }

    [Fact]
    public void Reference_that_falls_with_disease_gets_its_direction_from_development_and_both_curves()
    {
        var index = Studies.ValidatedOptions.Validation.References[0].Values;
        var lower = from ill in Enumerable.Range(5, 95)
                    from well in Enumerable.Range(5, 95)
                    select index[(2 * ill) + 1] < index[2 * well]
            ? 1.0
            : 0;
        var row = Report.Rows("validation-added-value")[0];

        Assert.Equal(["Index (lower in disease)", "AUC"], row[..2]);
        Assert.Equal(Normal.CDF(0, 1, 1.5), Reading.Number(row[4]), 0.04);
        Assert.Equal(lower.Average(), Reading.Number(row[5]), 0.00051);
        Assert.Contains("The panel does better than Index", Report.Text("#answer"));
        Assert.Equal(3, Report.Page().QuerySelectorAll("#figure-validation-added-value .wide path[stroke='#d55e00']").Length);
    }

    [Fact]
    public void Required_marker_is_compared_with_the_whole_panel_in_both_cohorts() =>
        Assert.All(
            (string[])[Report.Rows("validation-added-value").First(row => row[0] == "AFP alone")[6], Report.Texts("#added-value li")[^1].Split("a difference of")[1]],
            gain => Assert.Equal(Normal.CDF(0, 1, 1.5) - Normal.CDF(0, 1, 1.5 / Math.Sqrt(2)), Reading.Number(gain), 0.04));

    [Fact]
    public void Reference_that_does_worse_than_chance_is_not_said_to_be_beaten()
    {
        var wrong = Studies.ValidatedOptions.References[0] with { Direction = ReferenceDirection.Stated };

        var report = TdaReport.Create(Studies.FirstCohort, Studies.Quick with { References = [wrong], Rivals = [] });

        Assert.Contains("No fair comparison with Index", report.Text("#answer"));
        Assert.DoesNotContain("does better than", report.Text("#answer, #added-value"));
    }

    [Fact]
    public void First_page_of_a_validation_says_that_the_panel_lost_in_development()
    {
        // The reference tells the development cohort's classes apart perfectly, and is noise in the second cohort.
        var options = Studies.Quick with
        {
            Rivals = [],
            References = [new("Biopsy", [.. Enumerable.Range(0, 240).Select(row => (100.0 * (row % 2)) + (row % 11))])],
            Validation = new("Site = B", Studies.SecondCohort)
            {
                References = [new("Biopsy", [.. Enumerable.Range(0, 200).Select(row => row % 11.0)])],
            },
        };

        var report = TdaReport.Create(Studies.FirstCohort, options);

        Assert.Contains("In the development cohort, the panel did worse than Biopsy.", report.Text("#answer"));
        Assert.DoesNotContain("did worse", Report.Text("#answer"));
    }

    [Fact]
    public void Stage_that_only_cases_have_gives_sensitivities_in_a_forest_plot()
    {
        var scores = Scores;
        int[] early = [.. Enumerable.Range(10, 190).Where(row => row % 4 == 1)];
        var row = Report.Row("validation", "Stage: I");

        Assert.Equal([$"{early.Length}", "0"], row[..2]);
        Assert.Equal(
            early.Average(patient => scores[patient] > Report.Model.Cutoff.Score ? 100 : 0), Reading.Number(row[3]), 0.51);
        Assert.Equal("–", row[4]);
        Assert.DoesNotContain("Controls Negative", Report.Texts("#figure-validation-subgroups text"));
        Assert.Equal(["–", "–", "–", "50 (50%)"], Report.Row("data", "Stage: I"));
    }

    [Fact]
    public void Report_of_a_validation_alone_describes_no_fitting()
    {
        var report = Studies.ValidationAlone;

        Assert.Equal(Report.Tile("Validation AUC"), report.Tile("Validation AUC"));
        Assert.DoesNotContain("Out-of-sample", report.Html);
        Assert.DoesNotContain("split", report.Text("#methods"));
        Assert.Equal(2, report.Rows("validation-differences").Length);
    }

    [Fact]
    public void Command_and_checksum_stand_in_the_appendix_and_nowhere_else()
    {
        Assert.Equal([Studies.ValidatedOptions.Command, "abc123"], Report.Texts("#repeat pre"));
        Assert.DoesNotContain("--", Report.Text("section:not(#repeat)"));
        Assert.DoesNotContain("/home/", Report.Html);
    }

    [Fact]
    public void Units_follow_the_markers_into_tables_and_axes()
    {
        Assert.Contains("AFP (ng/mL)", Report.Texts("#table-markers tbody th"));
        Assert.Contains("AFP (ng/mL)", Report.Texts("#figure-look-up text"));
    }
}
