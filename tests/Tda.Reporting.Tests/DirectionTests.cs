using MathNet.Numerics.Distributions;
using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests;

public class DirectionTests
{
    private static readonly ReportOptions Quick = new() { Rivals = [], Resampling = Resampling.KFold(3, 2) };

    [Fact]
    public void Each_markers_direction_is_told_in_words_and_drawn()
    {
        var sample = Studies.LogNormal(400, [1.2, -1.2, 0], ["Up", "Down", "Both"])
            .WithMarker(2, (row, value) => Math.Log(value) * (row % 2 == 1 ? 3 : 1));

        var report = TdaReport.Create(sample, Quick);

        Assert.All(
            (string[])
            [
                "Higher values of Up speak for disease",
                "Lower values of Down speak for disease",
                "Both low and high values of Both",
            ],
            sentence => Assert.Contains(sentence, report.Text("#panels li")));
        Assert.Subset(
            report.Texts("#figure-marker-effects text").ToHashSet(),
            (HashSet<string>)["Up", "Down", "Both", "Probability of disease"]);
        Assert.DoesNotContain("Middling", report.Text("#panels li"));
        Assert.DoesNotContain(report.Warnings, warning => warning.Contains("opposite direction"));
    }

    [Fact]
    public void Marker_that_acts_against_its_own_direction_is_named_on_the_first_page()
    {
        // With shifts 1.5 and 0.5 and a correlation of 0.8, the best weights are 3.1 and −1.9.
        var builder = new TdaSampleBuilder(["Main", "Corrector"]);
        var random = new Random(1);
        for (var row = 0; row < 400; row++)
        {
            var main = Normal.Sample(random, 0, 1);
            builder.Add(row % 2 == 1, [main + (1.5 * (row % 2)), (0.8 * main) + Normal.Sample(random, 0.5 * (row % 2), 0.6)]);
        }

        var report = TdaReport.Create(builder.Build(), Quick);

        Assert.Contains(report.Warnings, warning => warning.Contains("Corrector acts in the opposite direction"));
        Assert.Contains("Higher values of Corrector", report.Text("#panels li"));
    }

    [Fact]
    public void Marker_that_is_narrower_in_cases_has_its_middle_speak_for_disease()
    {
        var sample = Studies.LogNormal(400, [0], ["M"]).WithMarker(0, (row, value) => Math.Log(value) * (row % 2 == 1 ? 1 : 3));

        Assert.StartsWith("Middling values of M", TdaReport.Create(sample, Quick).Text("#panels li"));
    }

    [Fact]
    public void Useless_marker_is_not_said_to_speak_for_disease() =>
        Assert.Contains(
        "By itself, OPN shows no clear direction", TdaReport.Create(Studies.FirstCohort, Quick with { Panels = new() { Required = ["OPN"] } }).Text("#panels li"));

    [SharedFact]
    public void Turn_of_a_named_model_that_the_patients_do_not_show_leads_the_warnings()
    {
        var named = new TdaSettings { Margins = TdaMargins.LocationScale, Correlation = TdaCorrelation.Shared };

        var report = TdaReport.Create(SharedData.Study("hcc", "OPN"), Quick with { Settings = named });

        Assert.Matches(@"'OPN' is higher in cases, yet below \d\d\S* its score turns round", report.Warnings[0]);
    }
}
