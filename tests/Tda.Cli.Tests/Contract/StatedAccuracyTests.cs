using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Contract;

/// <summary>What a command states is true of the zip that it saves. Expected counts are those of <c>tda score</c>.</summary>
public class StatedAccuracyTests : ToolTest
{
    private static readonly string[] GreyZone = ["--specificity", "0.9", "--sensitivity", "0.95"];
    private static readonly string[] Decisions = ["Positive", "Undecided", "Negative"];

    private static string NewPatients => Fixture("evaluation/new-patients-3000.csv");

    private string Zip => PathOf("model.zip");

    [Fact]
    public void Report_WithPanelLimit_SavesAZipWithTheStatedSpecificity()
    {
        // A panel's marginal of 30 correlated markers is on another scale than a fit of the panel alone.
        var truth = new KnownTruth([.. Enumerable.Range(0, 30).Select(j => 2.4 / (1 + (j / 6.0)))], [.. Enumerable.Repeat(1.3, 30)], 0.7);
        var (study, later) = (truth.Draw(560, seed: 1), truth.Draw(8000, seed: 2));
        Report(SampleCsv.Format(study), "--max-markers", "3", "--specificity", "0.9");
        var model = new MLContext().Model.LoadTdaModel(Zip);
        var scores = model.Score(later);

        Assert.InRange(model.Markers.Count, 1, 3);
        Assert.Equal(0.9, scores.Where((_, row) => !later.IsCase(row)).Average(score => score <= model.Cutoff.Score ? 1 : 0), 0.04);
        Assert.Equal(0.9, model.HonestAuc(study, repeats: 2).Evaluation.Cutoffs[0].Specificity.Value, 0.04);
        Assert.Equal(0.9, model.LeaveSitesOut(study, [.. Enumerable.Range(0, 560).Select(row => $"{row / 280}")]).Sites.Average(site => site.Specificity.Value.Value), 0.05);
    }

    [Theory]
    [InlineData("cutoff-never-positive.csv", "--specificity", "0.9", "1", "Positive", 0.3, 0.7)]
    [InlineData("cutoff-never-negative.csv", "--sensitivity", "0.95", "0", "Negative", 0.1, 0.5)]
    public void Fit_InSmallStudy_HasAUsefulCutoffAtEverySeed(string file, string flag, string target, string label, string decision, double min, double max)
    {
        foreach (var seed in Enumerable.Range(0, 8))
        {
            Succeed("fit", Fixture("evaluation/" + file), "--label", "y", flag, target, "--seed", $"{seed}", "--out", Zip);

            Assert.InRange(CountDecisions(NewPatients, label)[Array.IndexOf(Decisions, decision)] / 1500.0, min, max);
        }
    }

    [Theory]
    [InlineData("ids-in-report.csv")]
    [InlineData("paired-as-sites.csv")]
    public void Outputs_WithRepeatedSamples_HoldNoIdentifier(string file)
    {
        string path = Fixture("evaluation/" + file);
        string[] study = [path, "--label", File.ReadLines(path).First().Split(',')[1]];
        string[] texts =
        [
            Succeed(["fit", .. study]).Output,
            Succeed(["fit", .. study, "--json"]).Output,
            Succeed(["report", .. study, "--out", PathOf("report.html"), "--save-model", Zip]).Output,
            Succeed(["validate", Zip, .. study, "--out", PathOf("validation.html")]).Output,
            .. Directory.GetFiles(Folder, "*.html").Select(File.ReadAllText),
        ];

        Assert.All(texts, text => Assert.DoesNotContain(File.ReadLines(path).Skip(1).Select(line => line.Split(',')[0]), text.Contains));
        Assert.All(texts, text => Assert.DoesNotContain("table-sites", text));
    }

    [Fact]
    public void Fit_WithMarkersThatReflectTheSite_StatesTheAucWithinSites()
    {
        string[] fit = ["fit", Fixture("evaluation/site-batch.csv"), "--label", "y"];
        var within = Succeed([.. fit, "--json"]).Json.GetProperty("stratifiedAuc");

        Assert.Equal(0.5, within.GetProperty("auc").GetDouble(), 0.1);
        Assert.Matches(@"AUC  0\.7.*\r?\nWithin the levels of Site it is 0\.[45]", Succeed(fit).Output);
    }

    [Fact]
    public void Fit_WithRisk_NeedsAPrevalence()
    {
        string[] fit = ["fit", Fixture("evaluation/study-300.csv"), "--label", "y", "--risk", "0.1", "--out", Zip];

        Assert.Contains("--prevalence", Refusal(fit));
        Succeed([.. fit, "--prevalence", "0.02"]);
        Assert.InRange(Succeed("score", Zip, Fixture("evaluation/clinic-2pct.csv")).Column("Decision").Count(each => each == "Positive"), 50, 100);
    }

    [Fact]
    public void Validate_OfContrastWithPrevalences_CountsPatients()
    {
        string[] contrast = ["--contrast", "cancer", "--prevalences", "healthy=0.9,benign=0.09,cancer=0.01"];
        Succeed(["fit", Save(SampleCsv.Format(KnownClasses.Three.Draw(1, 100, 200, 100))), "--label", "y", "--classes", "all", .. contrast, "--specificity", "0.9", "--out", Zip]);
        string later = Save(SampleCsv.Format(KnownClasses.Three.Draw(2, 27, 300, 150)), "later.csv");
        var outcome = Succeed("validate", Zip, later, "--by", "y", "--json");
        var healthy = outcome.Json.GetProperty("subgroups").EnumerateArray().Single(each => each.GetProperty("level").GetString() == "healthy").GetProperty("specificity");
        int[] cases = CountDecisions(later, "cancer"), controls = CountDecisions(later, "healthy", "benign");

        Assert.Equal(
            [cases[0], cases[2], controls[0], controls[2]],
            Array.ConvertAll(["truePositives", "falseNegatives", "falsePositives", "trueNegatives"], key => outcome.Json.GetProperty(key).GetInt32()));
        Assert.Equal(ComputeWilsonLower(CountDecisions(later, "healthy")[2], 27), healthy.GetProperty("lower").GetDouble(), 1e-4);
        Assert.DoesNotContain("state the prevalences", outcome.Error);
    }

    [Fact]
    public void PairAuc_DependsOnNoPrevalence_AndEqualsThatOfTheContrast()
    {
        string[] fit = ["fit", Save(SampleCsv.Format(KnownClasses.Three.Draw(3, 150, 40, 30))), "--label", "y", "--classes", "healthy,benign,cancer", "--json"];
        double[] GetPairs(params string[] flags) => [.. Succeed([.. fit, .. flags]).Json.GetProperty("pairs").EnumerateArray().Select(pair => pair.GetProperty("auc").GetDouble())];

        Assert.Equal(GetPairs(), GetPairs("--prevalences", "healthy=0.98,benign=0.01,cancer=0.01"));
        Assert.Equal(GetPairs()[2], Succeed([.. fit, "--contrast", "cancer", "--against", "benign"]).Json.GetProperty("contrast").GetProperty("auc").GetDouble(), 1e-12);
    }

    [Fact]
    public void Report_WithGreyZoneAndMissingMarkers_PrintsTheZipsDecisionsAndRule()
    {
        var page = Report(CreateTwoCohorts(), [.. GreyZone, "--validate-on", "Cohort=2", "--require", "A,B", "--first", "B", "--prevalence", "0.05"]);
        string later = Save(string.Join('\n', CreateTwoCohorts().Split('\n').Where(line => !line.EndsWith(",1", StringComparison.Ordinal))), "later.csv");
        int[] cases = CountDecisions(later, "1"), controls = CountDecisions(later, "0");
        var scored = Succeed("score", Zip, later);
        var rule = ReadTable("validation-decision-rule").ToDictionary(row => row[0], row => (Negative: Number(row[1]), Positive: Number(row[2])));

        foreach (var k in Enumerable.Range(0, 3))
        {
            var row = ReadTable("validation-decisions").Single(row => row[0].StartsWith(Decisions[k], StringComparison.Ordinal));
            Assert.Equal([$"{cases[k]}", $"{controls[k]}"], row[1..3].Select(cell => cell.Split(':')[0]));
            Assert.Equal(100 / (1 + (19.0 * controls[k] / cases[k])), Number(row[4].Split('%')[0]), 0.51);
            Assert.Contains($">{cases[k] + controls[k]} {Decisions[k]}<", page);
        }

        Assert.Equal(
            scored.Column("Decision"),
            scored.Column("Score").Select(Number).Zip(scored.Column("A"), (score, a) => rule[a == "" ? "A" : "None"] is var (negative, positive) && score > positive ? "Positive" : score > negative ? "Undecided" : "Negative"));
        Assert.Contains($"Controls Negative</dt><dd><b>{Math.Round(controls[2] / 2.0, MidpointRounding.AwayFromZero)}%", page);
        Assert.Contains("Without A (n = 120)", page.Split("id=\"contents\"")[0]);

        // Both strategies are of the 140 cases who have every marker.
        Assert.All(ReadTable("validation-two-steps")[0][1..], counts => Assert.Equal(140, counts.Split('/').Sum(Number)));
    }

    [Fact]
    public void Report_WithCovariatesAndGreyZone_HasOneValueOfEachFigure()
    {
        var page = Report(CreateTwoCohorts(), [.. GreyZone, "--adjust", "Age", "--require", "A,B"]);
        var undecided = ReadTable("decisions").Single(row => row[0] == "Undecided")[1..3].Sum(cell => Number(cell.Split(':')[0]));
        string auc = Regex.Match(page, @"AUC</dt><dd><b>([\d.]+)").Groups[1].Value;

        Assert.Equal(undecided, ReadTable("subgroups").Sum(row => Number(row[3])));
        Assert.Equal(undecided, ReadTable("cut-offs")[1..3].Sum(row => Number(row[1].Split('/')[1])));
        Assert.Contains($">{undecided} Undecided<", page);
        Assert.Contains($"unadjusted {auc} ", page);
    }

    [Theory]
    [InlineData("--group", 0)]
    [InlineData("--site", 3)]
    public void Report_WithThreeSites_NeedsNoFoldsAndStatesNoRange(string flag, int siteCount)
    {
        var page = Report(SampleCsv.Format(KnownTruth.FourMarkers.Draw(300, seed: 1), ("Cohort", row => $"Cohort{row / 100}")), flag, "Cohort");

        Assert.DoesNotMatch("class=\"omitted|new site, expect|A new site \\(", page);
        Assert.Matches(@"AUC</dt><dd><b>0\.[78]", page);
        Assert.Equal(siteCount, Regex.Count(page, @">Cohort\d<"));
    }

    [Fact]
    public void Report_WithFormulasAsNames_WritesThemAsText()
    {
        Report(SampleCsv.Format(KnownTruth.FourMarkers.Draw(120, seed: 1), ("=Stage", row => row % 4 < 2 ? "=1+1" : "@SUM(A1)")).Replace("y,A,", "y,+cmd|A,"), "--by", "=Stage");
        string[] cells = [.. Directory.GetFiles(PathOf("parts"), "*.csv").SelectMany(File.ReadLines).SelectMany(line => line.Split(',')).Select(cell => cell.TrimStart('"'))];

        Assert.Subset(cells.ToHashSet(), (HashSet<string>)["'=Stage: =1+1", "'+cmd|A"]);
        Assert.DoesNotContain(cells, cell => cell is ['=' or '+' or '@', ..]);
    }

    [Fact]
    public void Fit_WithLimitsThatFollowTheClass_GivesThemNoCredit()
    {
        // The marker is noise. Most cases were measured in a batch with a higher detection limit.
        TdaSample Draw(int seed) => new KnownTruth([0], [1], 0).Draw(400, seed).WithCells((row, _, cell) =>
            (row % 2 == 1 == (row % 10 > 1) ? 1.5 : 0.3) is var limit && cell.Value < limit ? Observation.Below(limit) : cell);
        var json = Succeed("fit", Save(SampleCsv.Format(Draw(1))), "--label", "y", "--out", Zip, "--json").Json;

        Assert.InRange(0.5, json.GetProperty("outOfSampleAucLower").GetDouble(), json.GetProperty("outOfSampleAucUpper").GetDouble());
        Assert.Equal(0.5, Succeed("validate", Zip, Save(SampleCsv.Format(Draw(2))), "--json").Json.GetProperty("auc").GetDouble(), 0.06);
    }

    [Fact]
    public void Validate_WithRiskCutoffAtAnotherPrevalence_HasTheCountsOfScore()
    {
        string path = Save(CreateTwoCohorts());
        Succeed("fit", path, "--label", "y", "--markers", "A,B", "--risk", "0.2", "--prevalence", "0.3", "--out", Zip);
        var scored = Succeed("score", Zip, path, "--prevalence", "0.05");
        var json = Succeed("validate", Zip, path, "--prevalence", "0.05", "--json").Json;

        Assert.Equal(
            scored.Column("y").Zip(scored.Column("PredictedLabel")).Count(row => row.First == "1" && bool.Parse(row.Second)),
            json.GetProperty("cutoffs")[0].GetProperty("truePositives").GetDouble());
    }

    [Fact]
    public void Validate_WithIdentifierInAFlag_DoesNotPrintIt()
    {
        string path = Save(SampleCsv.Format(new KnownTruth([1.6], [1], 0).Draw(200, seed: 4), ("Who", row => $"ZQ{row % 100:D3}")));
        Succeed("fit", path, "--label", "y", "--markers", "A", "--out", Zip);

        Assert.DoesNotContain("ZQ0", Succeed("validate", Zip, path, "--group", "Who", "--where", "Who!=ZQ007", "--json").Output);
        Assert.Contains("identifies patients", Run("validate", Zip, path, "--group", "Who", "--site", "Who").Error);
    }

    [Fact]
    public void Recalibrate_WithStatedPrevalence_PrintsTheLineThatItSaves()
    {
        var truth = new KnownTruth([1.6], [1], 0);
        var model = TdaFitter.Fit(truth.Draw(200, seed: 1), new() { Prevalence = 0.05 });
        var recalibrated = model.Validate(new KnownTruth([1.0], [1], 0).Draw(300, seed: 2)).Recalibrate();

        Assert.Equal(
            recalibrated.Recalibration.Intercept + (recalibrated.Recalibration.Slope * model.Predict([Observation.Exact(2)]).LogOdds),
            recalibrated.Predict([Observation.Exact(2)]).LogOdds,
            1e-6);
    }

    private static double ComputeWilsonLower(double count, double total)
    {
        double z = Normal.InvCDF(0, 1, 0.975);
        return (count + (z * z / 2) - (z * Math.Sqrt((count * (total - count) / total) + (z * z / 4)))) / (total + (z * z));
    }

    // Three patients in ten lack the strong marker, A.
    private static string CreateTwoCohorts() => SampleCsv.Format(
        new KnownTruth([1.6, 0.8], [1, 1], 0.2).Draw(800, seed: 4).WithCells((row, marker, cell) => marker == 0 && row % 20 < 6 ? Observation.Missing : cell),
        ("Age", row => 40 + (row * 7 % 31)),
        ("Cohort", row => 1 + (row / 400)));

    private string Report(string csv, params string[] flags)
    {
        string[] markers = csv.Contains("Age,Cohort") ? ["--markers", "A,B"] : [];
        Succeed(["report", Save(csv), "--label", "y", .. markers, .. flags, "--out", PathOf("report.html"), "--figures", PathOf("parts"), "--save-model", Zip]);
        return File.ReadAllText(PathOf("report.html"));
    }

    private string[][] ReadTable(string name) => [.. File.ReadLines(PathOf($"parts/{name}.csv")).Skip(1).Select(line => line.Split(','))];

    private int[] CountDecisions(string path, params string[] labels)
    {
        var scored = Succeed("score", Zip, path);
        return Array.ConvertAll(Decisions, decision => scored.Column("y").Zip(scored.Column("Decision")).Count(row => labels.Contains(row.First) && row.Second == decision));
    }
}
