using System.Text.Json;

namespace Tda.Cli.Tests.Reading;

/// <summary>Simulated files of the kinds that mislead a reader. A twin has the same patients in a plain form.</summary>
public class MisreadTests : ToolTest
{
    private string Zip => PathOf("model.zip");

    [Theory]
    [InlineData("titre", "")]
    [InlineData("plus-grade", "")]
    [InlineData("nondetect-word", "--upper-limit|SEPT9 Ct=38")]
    public void A_file_gives_the_result_of_its_twin(string name, string flags)
    {
        double Auc(string file) =>
            Fit(file, [.. flags.Split('|', StringSplitOptions.RemoveEmptyEntries)]).GetProperty("inSampleAuc").GetDouble();
        Assert.Equal(Auc($"{name}-twin.csv"), Auc($"{name}.csv"), 0.01);
        Assert.Equal(4, Fit($"{name}.csv", [.. flags.Split('|', StringSplitOptions.RemoveEmptyEntries)]).GetProperty("markers").GetArrayLength());
    }

    [Theory]
    [InlineData("mangled-names", "")]
    [InlineData("code-decimal", "--adjust Site --categorical Site")]
    public void A_later_file_is_validated_as_its_twin(string name, string flags)
    {
        Fit($"{name}.csv", flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(Validate($"{name}-twin.csv").GetProperty("auc").GetDouble(),
            Validate($"{name}-new.csv").GetProperty("auc").GetDouble());
    }

    [Theory]
    [InlineData("stray-quote.tsv", "", "a quotation mark (\") opens a cell that runs over")]
    [InlineData("replicate-suffix.csv", "", "look like replicates")]
    [InlineData("repeats-pat.csv", "--label Dx --classes all", "which may be 'Pat'")]
    [InlineData("number-id.csv", "", "'Biobank nr'")]
    [InlineData("cases-only-flag.csv", "", "cases and no control")]
    [InlineData("nondetect-word.csv", "", "--upper-limit")]
    [InlineData("wrapped-lines.csv", "", "Each whole line")]
    [InlineData("somascan.adat", "", "SomaScan")]
    public void A_doubt_that_the_data_cannot_settle_stops_with_its_cause(string file, string flags, string cause) =>
        Assert.Contains(cause, Refusal(["fit", File(file), .. (flags == "" ? "--label Diagnosis" : flags).Split(' ')]));

    [Fact]
    public void Replicates_that_are_named_show_that_noise_is_noise()
    {
        Assert.InRange(
            Succeed("fit", File("replicate-suffix-twin.csv"), "--label", "Diagnosis", "--json").Json.GetProperty("outOfSampleAuc")
            .GetDouble(), 0, 0.7);
        Succeed("check", File("repeats-pat.csv"), "--label", "Dx", "--classes", "all", "--group", "Pat");
    }

    [Fact]
    public void The_model_knows_its_label_and_its_cases()
    {
        Succeed("fit", File("positive-forgotten.csv"), "--label", "Class", "--positive", "0", "--where",
            "Cohort=dev", "--no-refits", "--out", Zip);
        Assert.Equal(0.841, Validate("positive-forgotten.csv", "--where", "Cohort=val").GetProperty("auc").GetDouble(), 0.02);
        Assert.Contains("the cases were '0'", Refusal("validate", Zip, Save("Class,A\nyes,1\nno,2\n")));
    }

    [Fact]
    public void Another_unit_or_an_absent_column_stops_and_another_spelling_does_not()
    {
        Fit("unit-row.csv");
        Assert.All(["score", "validate"], command => Assert.Matches("mg/dL.*mg/L", Refusal(command, Zip, File("unit-row-new.csv"))));
        Assert.Matches("mg/dL.*mg/L", Refusal("score", Zip, Save("CRP (mg/dL),HE4,ALB\n5,40,40\n")));
        Assert.Equal(
            Succeed("score", Zip, Save("CRP,HE4,ALB\n50,40,40\n")).Column("Score"),
            Succeed("score", Zip, Save("crp (µg/mL),HE_4,A.L.B\n50,40,40\n")).Column("Score"));
        Assert.Contains("lacks the model's 'ALB'", Refusal("validate", Zip, Save("Diagnosis,CRP,HE4\nCancer,1,2\nControl,3,4\n")));
    }

    [Theory]
    [InlineData("NEUT#", "NEUT%")]
    [InlineData("CD4+", "CD4-")]
    [InlineData("CD4", "CD4-")]
    [InlineData("1.5", "15")]
    public void Names_that_differ_in_meaning_do_not_match(string known, string other) =>
        Assert.Null(new Tables.NameIndex([known], "column").Find(other));

    [Fact]
    public void A_class_is_one_however_its_number_is_written()
    {
        Succeed("fit", File("class-decimal.csv"), "--label", "Stage", "--classes", "all", "--no-refits", "--out", Zip);
        Assert.Equal(System.IO.File.ReadLines(File("class-decimal-new.csv")).Count() - 1,
            Validate("class-decimal-new.csv").GetProperty("rows").GetInt32());
    }

    [Fact]
    public void A_new_site_is_named_and_no_recalibration_is_advised()
    {
        Fit("new-category.csv", "--adjust", "Site");
        var warnings = Succeed("validate", Zip, File("new-category-new.csv")).Error;
        Assert.Matches(@"Site is '\w+' in \d+ rows, a category that the study did not have", warnings);
        Assert.DoesNotContain("Recalibrate", warnings);
    }

    [Fact]
    public void Controls_alone_give_a_specificity_and_no_auc()
    {
        Fit("one-class.csv", "--where", "Cohort=dev");
        var json = Validate("one-class.csv", "--where", "Cohort=val");
        Assert.Equal(JsonValueKind.Null, json.GetProperty("auc").ValueKind);
        Assert.Equal(
            Succeed("score", Zip, File("one-class.csv"), "--where", "Cohort=val").Column("PredictedLabel")
                .Average(label => label == "False" ? 1 : 0),
            json.GetProperty("cutoffs")[0].GetProperty("specificity").GetProperty("value").GetDouble(),
            1e-12);
    }

    [Fact]
    public void Percentages_bands_and_short_lines_are_read()
    {
        JsonElement Check(string file) => Succeed("check", File(file), "--label", "Diagnosis", "--json").Json;
        var column = Check("percent-text.csv").GetProperty("columns")[5];
        Assert.Equal(("marker", "%"), (column.GetProperty("role").GetString(), column.GetProperty("unit").GetString()));
        Assert.Equal(90, Check("short-lines.txt").GetProperty("patients").GetInt32());
        var shift = Fit("age-bands.csv", "--positive", "Cancer", "--adjust", "Age").GetProperty("covariates")
            .GetProperty("shifts")[0];
        Assert.Equal((">=50", "<50"), (shift.GetProperty("level").GetString(), shift.GetProperty("referenceLevel").GetString()));
    }

    [Fact]
    public void A_model_of_plus_grades_reads_a_dash_as_no_staining()
    {
        Fit("plus-grade.csv");
        var scores = Succeed("score", Zip, Save("CA125,HE2,HER2\n20,1,-\n20,1,0\n20,1,++\n20,1,2+\n20,1,\n")).Column("Score");
        Assert.Equal([scores[1], scores[3]], [scores[0], scores[2]]);
        Assert.NotEqual(scores[0], scores[4]);
    }

    [Fact]
    public void A_flag_is_never_taken_for_a_file_s_name() =>
        Assert.Contains("--out", Refusal("score", FitLiver("--no-refits"), Example("new-patients.csv"), "--out", "--details"));

    [Fact]
    public void A_negative_value_or_one_far_past_the_limit_is_flagged()
    {
        var zip = FitLiver("--no-refits", "--upper-limit", "AFP=1200");
        var scored = Succeed("score", zip, Save("AFP,PIV,OPN,DKK\n-412,20,50,400\n,20,50,400\n99999999,20,50,400\n"), "--details");
        Assert.Equal(scored.Column("Score")[1], scored.Column("Score")[0]);
        Assert.Equal(["AFP", "", "AFP"], scored.Column("OutOfRangeMarkers"));
        Assert.Contains("could hardly give, in 2 of 3 rows", scored.Error);
    }

    private static string File(string name) => Fixture("misread/" + name);

    private JsonElement Fit(string file, params string[] flags) =>
        Succeed(["fit", File(file), "--label", "Diagnosis", "--no-refits", "--json", "--out", Zip, .. flags]).Json;

    private JsonElement Validate(string file, params string[] flags) =>
        Succeed(["validate", Zip, File(file), "--json", .. flags]).Json;
}
