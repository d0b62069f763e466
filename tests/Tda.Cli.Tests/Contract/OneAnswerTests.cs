using System.Text.Json;
using Microsoft.ML;

namespace Tda.Cli.Tests.Contract;

/// <summary>Simulated studies in which a patient could get several answers, or be given away.</summary>
public class OneAnswerTests : ToolTest
{
    private static readonly string[] Three = ["--classes", "Healthy,Benign,Cancer"];

    private string Zip => PathOf("model.zip");

    [Fact]
    public void A_contrast_takes_no_credit_for_age()
    {
        var json = Succeed(
            [.. Fit("age-only"), .. Three, "--adjust", "Age,Sex", "--contrast", "Cancer", "--against", "Healthy", "--json"]).Json;
        Assert.InRange(json.GetProperty("contrast").GetProperty("auc").GetDouble(), 0.35, 0.68);
    }

    [Fact]
    public void A_marker_that_the_largest_class_lacks_still_tells_the_others_apart()
    {
        Succeed([.. Fit("no-piv-in-largest"), .. Three, "--exclude", "Age", "--no-refits"]);
        var cancer = Succeed("score", Zip, Fixture("routes/piv.csv")).Column("Probability.Cancer").Select(Number).ToList();
        Assert.InRange(cancer.Max() - cancer.Min(), 0.2, 1);
    }

    [Fact]
    public void The_alphabet_does_not_choose_the_case() => Assert.Contains(
        "which of", Refusal([.. Fit("two-valued"), "--classes", "all", "--exclude", "Age", "--rising", "AFP,PIV,DKK"]));

    [Fact]
    public void Several_diagnoses_are_told_of_their_own_training_patients_and_their_zip_checks_patients()
    {
        Succeed([.. Fit("three"), .. Three, "--no-refits"]);
        Assert.Contains("patients that the model was fitted to", Succeed("validate", Zip, Fixture("routes/three.csv")).Error);
        Assert.NotNull(new MLContext().Model.Load(Zip, out var schema).GetOutputSchema(schema).GetColumnOrNull("IsDoubtful"));
    }

    [Fact]
    public void A_covariate_s_code_is_missing()
    {
        Succeed([.. Fit("age-code"), "--positive", "Cancer", "--adjust", "Age,Sex", "--missing", "-999", "--no-refits"]);
        var scored = Succeed("score", Zip, Save("Age,Sex,AFP,PIV,OPN,DKK\n-999,F,9,9,9,9\n,F,9,9,9,9\n20,F,9,9,9,9\n"))
            .Column("Probability");
        Assert.Equal(scored[1], scored[0]);
        Assert.NotEqual(scored[2], scored[0]);
    }

    [Fact]
    public void Fit_and_report_save_one_model()
    {
        string[] flags = ["--positive", "Cancer", "--exclude", "Age", "--missing", "-999", "--specificity", "0.9"];
        Succeed([.. Fit("combo"), .. flags, "--where", "Site=North", "--no-refits"]);
        Succeed([.. Report("combo").Except(["--repeats", "1"]), .. flags, "--validate-on", "Site=South", "--require", "AFP,PIV,OPN,DKK"]);
        Assert.Equal(Succeed("score", Zip, Fixture("routes/combo.csv")).Output,
            Succeed("score", PathOf("report.zip"), Fixture("routes/combo.csv")).Output);
    }

    [Fact]
    public void A_contrast_has_cut_offs_references_subgroups_and_a_recalibration()
    {
        string[] contrast = ["--contrast", "Cancer", "--against", "Benign"];
        Succeed([.. Fit("three"), .. Three, "--markers", "AFP,PIV,OPN,DKK", "--where", "Sex=F", "--no-refits"]);
        string[] men = [Fixture("routes/three.csv"), "--where", "Sex=M"];
        var json = Succeed(["validate", Zip, .. men, .. contrast, "--reference", "AFP", "--by", "Age", "--recalibrate", PathOf("new.zip"), "--json"]).Json;
        Assert.Equal(
            Succeed(["validate", Zip, .. men, .. contrast, "--json"]).Json.GetProperty("contrast").GetProperty("auc").GetDouble(),
            json.GetProperty("auc").GetDouble(),
            1e-6);
        Assert.Equal(
            1, Succeed(["validate", PathOf("new.zip"), .. men, "--json"]).Json.GetProperty("calibrationSlope").GetDouble(), 1e-4);

        Succeed([.. Report("three"), .. Three, .. contrast, "--exclude", "Age", "--specificity", "0.9", "--reference", "AFP@20", "--by", "Sex"]);
        var page = File.ReadAllText(PathOf("page.html"));
        Assert.All(["Target: 90% specificity", "AFP &gt; 20", "Sex: M", "panel-sizes"], part => Assert.Contains(part, page));
        Assert.DoesNotContain("not shown.</b>", page);
        Assert.Equal(["Cancer"], new MLContext().Model.LoadTdaModel(PathOf("report.zip")).Settings.Contrast.Cases.Keys);
        Assert.Equal(
            json.GetProperty("rows").GetInt32(),
            Succeed(["validate", PathOf("report.zip"), .. men, "--json"]).Json.GetProperty("rows").GetInt32());
    }

    [Theory]
    [InlineData("id-twice", "--exclude Age")]
    [InlineData("privacy", "--adjust Age,Ethnicity --by Ethnicity,PatientID")]
    public void Nothing_that_is_passed_on_holds_an_identifier_a_row_or_a_lone_category(string name, string flags)
    {
        Succeed([.. Report(name), "--positive", "Cancer", .. flags.Split(' ')]);
        Succeed("calculator", PathOf("report.zip"), "--out", PathOf("calculator.html"));
        var json = new MLContext().Model.LoadTdaModel(PathOf("report.zip")).ToJson();
        string[][] rows = [.. File.ReadLines(Fixture($"routes/{name}.csv")).Select(line => line.Split(','))];
        var lone = rows.Skip(1).SelectMany(row => row).Where(cell => cell.Length > 3 && char.IsLetter(cell[0]))
            .GroupBy(cell => cell).Where(same => same.Count() < 5).Select(same => same.Key).ToList();
        Assert.NotEmpty(lone);
        Assert.All([json, File.ReadAllText(PathOf("page.html")), File.ReadAllText(PathOf("calculator.html"))], text =>
        {
            Assert.DoesNotContain(lone, text.Contains);
            Assert.DoesNotMatch(@"\b(row|line)s? \d|98,?765\.43", text);
        });
    }

    [Fact]
    public void Patients_do_not_validate_their_own_model()
    {
        string[] flags = ["--positive", "Cancer", "--validate-on", "Site=South"];
        Assert.Contains("cannot validate their own model", Refusal([.. Report("both-cohorts"), .. flags]));
        Assert.False(File.Exists(PathOf("page.html")));
    }

    private string[] Fit(string name) => ["fit", Fixture($"routes/{name}.csv"), "--label", "Diagnosis", "--out", Zip];

    private string[] Report(string name) =>
    [
        "report", Fixture($"routes/{name}.csv"), "--label", "Diagnosis", "--repeats", "1", "--methods",
        "lda", "--out", PathOf("page.html"),
        "--save-model", PathOf("report.zip"),
    ];
}
