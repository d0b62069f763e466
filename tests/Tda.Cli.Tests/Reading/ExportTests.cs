using System.Text.RegularExpressions;

namespace Tda.Cli.Tests.Reading;

/// <summary>One simulated study of 80 patients, as the exports of different labs and programs would have it.</summary>
public class ExportTests : ToolTest
{
    private const string Long = "--long SampleID,Assay,NPX";

    public static TheoryData<string, string, string, string> Twins => new()
    {
        { "long.csv", Long, "clean.csv", "3 tests in 'Assay' are gathered into 80 rows" },
        { "long-lod.csv", Long, "clean.csv", "name its column fourth in --long" },
        { "long-lod.csv", Long + ",LOD", "clean.csv", "" },
        { "transposed.csv", "", "clean.csv", "a column per patient" },
        { "rownames.tsv", "", "clean.csv", "row name" },
        { "rownames-space.txt", "", "clean.csv", "row name" },
        { "two-headers-conc-cv.xlsx", "", "clean.csv", "each name is joined" },
        { "two-headers-vmerge.xlsx", "", "clean.csv", "each name is joined" },
        { "merged-id.xlsx", "", "dup-patients.csv", "" },
        { "merged-label.xlsx", "", "clean.csv", "" },
        { "merged-label-blocks.xlsx", "", "clean.csv", "" },
        { "flag-H-most.csv", "", "clean.csv", "the lab's flags" },
        { "code-minus999.csv", "--missing -999", "twin-blank.csv", "" },
        { "code-9999.csv", "--missing 9999", "twin-blank.csv", "" },
        { "code-minus1.csv", "--missing AFP=-1", "twin-blank.csv", "" },
        { "code-null.csv", "", "twin-blank.csv", "" },
        { "code-UNK.csv", "", "twin-blank.csv", "" },
        { "code-stata.csv", "", "twin-blank.csv", "" },
        { "qc-rows.csv", "--where Diagnosis=case,control", "clean.csv", "Kept the 80 of" },
        { "redcap-complete.csv", "", "clean.csv", "" },
        { "olink-wide.csv", "", "clean.csv", "" },
        { "html.xls", "", "clean.csv", "" },
        { "hidden-rows.xlsx", "--skip-hidden", "clean.csv", "Left out 15 hidden rows" },
    };

    [Theory]
    [MemberData(nameof(Twins))]
    public void An_export_is_fitted_and_scored_as_its_twin(string file, string flags, string twin, string note)
    {
        var expected = Succeed(Fit(twin, "--out", PathOf("model.zip")));
        var fitted = Succeed(Fit(file, Words(flags)));
        Assert.All(["rows", "cases", "logLikelihood"], key =>
            Assert.Equal(expected.Json.GetProperty(key).GetDouble(), fitted.Json.GetProperty(key).GetDouble(), 8));
        Assert.DoesNotMatch(
            "Warning: (?!Column 'record_id' gives|Skipped line 8[23])",
            Regex.Replace(fitted.Error, "Warning: .*", said => expected.Error.Contains(said.Value) ? "" : said.Value));
        Assert.Contains(note, fitted.Error);
        Assert.Equal(Scores(twin), Scores(file, Words(flags)));
    }

    [Theory]
    [InlineData("long.csv", "Give --long SampleID,Assay,NPX to read it", true)]
    [InlineData("long-lod.csv", "Give --long SampleID,Assay,NPX to read it. Add ,LOD", true)]
    [InlineData("redcap-repeat.csv", "The labels and the markers are on different rows", false)]
    [InlineData("formula-uncached.xlsx", "'AFP', row 4: the cell is a formula with no saved value. Open the workbook", true)]
    [InlineData("dates-most.xlsx", "'CRP', row 3: \"2024-09-10\" is a date", true)]
    [InlineData("flag-star-most.csv", "'AFP', line 2: \"*30\" is not a number", true)]
    [InlineData("percent-mixed.xlsx", "cells formatted as a percentage (rows 2, 5,", true)]
    [InlineData("dates-serial.csv", "number for a date: 45297 on line 5 is 2024-01-06", false)]
    [InlineData("code-999-few.csv", "--missing \"AFP=999\"", false)]
    [InlineData("code-9999.csv", "--upper-limit \"AFP=9999\"", false)]
    public void An_export_that_would_be_misread_is_refused_with_the_cause(string file, string cause, bool inScore)
    {
        Assert.Contains(cause, Refusal(Fit(file)));
        if (inScore)
        {
            Assert.Contains(cause, Refusal("score", FitClean(), Export(file)));
        }
    }

    [Theory]
    [InlineData("hidden-rows.xlsx", "15 hidden rows.*--skip-hidden", "15 hidden rows")]
    [InlineData("code-minus999.csv", "'AFP' has -999 in 8 cells.*read as missing", "Warning: .*--missing -999")]
    [InlineData("code-minus999-few.csv", "-999 .*read as missing", "Warning: .*--missing -999")]
    [InlineData("code-minus1.csv", "-1 .*read as missing", "Warning: .*--missing -1")]
    [InlineData("dup-rows.csv", "160 rows are 80 patients", null)]
    [InlineData("qc-rows.csv", "Left out, as neither cases nor controls: 'QC'", null)]
    [InlineData("code-label-9.csv", "Left out, as neither cases nor controls: '9'", null)]
    [InlineData("code-label-UNK.csv", "Left out, as neither cases nor controls: 'UNK'", null)]
    public void What_the_data_settle_is_done_and_said(string file, string inFit, string? inScore)
    {
        Assert.Matches(inFit, Succeed(Fit(file)).Error);
        if (inScore is not null)
        {
            Assert.Matches(inScore, Succeed("score", FitClean(), Export(file)).Error);
        }
    }

    [Theory]
    [InlineData("dup-patients.csv", "", "240 rows are 80 patients", 240)]
    [InlineData("merged-id.xlsx", "", "240 rows are 80 patients", 240)]
    [InlineData("two-headers-conc-cv.xlsx", "", "3 markers: 'AFP Conc', 'CRP Conc', 'IL6 Conc'", 80)]
    [InlineData("two-headers-conc-cv.xlsx", "--markers AFP,IL6 --lower-limit AFP=2", "2 markers: 'AFP Conc', 'IL6 Conc'", 80)]
    [InlineData("redcap-complete.csv", "", "(bookkeeping): 'labs_complete', 'redcap_repeat_instance'", 80)]
    [InlineData("olink-wide.csv", "", "(bookkeeping): 'QC Deviation from median Inc Ctrl', 'QC", 80)]
    [InlineData("idx-subset.csv", "--positive case --negative control", "(identifier): 'Idx'", 80)]
    [InlineData("code-label-9.csv", "--missing 9", "Left out 8 rows with no label", 72)]
    public void What_was_decided_for_the_user_is_said(string file, string flags, string note, int rows)
    {
        var outcome = Succeed(Fit(file, Words(flags)));
        Assert.Contains(note, outcome.Error);
        Assert.Equal(rows, outcome.Json.GetProperty("rows").GetInt32());
    }

    [Fact]
    public void An_XML_spreadsheet_of_half_the_patients_is_fitted_and_scored_as_those_rows()
    {
        var text = File.ReadAllText(Export("xml2003.xls"));
        var twin = Save(
            string.Join('\n', File.ReadLines(Export("clean.csv")).Where(line => text.Contains($">{line.Split(',')[0]}<"))));
        Assert.Equal(Succeed(Fit(twin, "--out", PathOf("model.zip"))).Output, Succeed(Fit("xml2003.xls")).Output);
        Assert.Equal(Scores(twin), Scores("xml2003.xls"));
    }

    [Fact]
    public void Codes_declared_at_the_fit_hold_when_the_model_scores()
    {
        Assert.Contains("--missing -999,9999", Succeed("score", FitClean(), Export("score-codes.csv")).Error);

        Succeed(Fit("code-minus999.csv", "--missing", "-999,9999", "--out", PathOf("model.zip")));
        var scores = Scores("score-codes.csv");
        Assert.Equal([scores[0], scores[2]], [scores[1], scores[3]]);

        var renamed = Save(File.ReadAllText(Export("score-codes.csv")).Replace("AFP", "alpha"));
        Assert.Equal(scores, Scores(renamed, "--markers", "alpha,CRP,IL6"));
    }

    [Fact]
    public void Codes_declared_at_the_fit_hold_for_the_markers_and_the_label_of_a_validation()
    {
        Succeed(Fit("code-minus999.csv", "--missing", "-999", "--out", PathOf("model.zip")));
        string Validated(string file, string label)
        {
            var path = Save(File.ReadAllText(Export(file)).Replace("P001,case", $"P001,{label}"));
            return Succeed("validate", PathOf("model.zip"), path, "--label", "Diagnosis", "--json").Output;
        }

        Assert.Equal(Validated("twin-blank.csv", ""), Validated("code-minus999.csv", "-999"));
    }

    [Fact]
    public void A_check_shows_each_column_and_every_refusal_at_once()
    {
        var path = Save(
            "ID,Diagnosis,AFP (ng/mL),CRP,IL6\nA1,case,<1.5,x,2.5\nA2,control,,2.5,3.5\nA3,QC,3.5,3.5,4.5\nA4,case,9.5,4.5,*5.5\n");
        var outcome = Run("check", path, "--label", "Diagnosis");
        Assert.Equal(2, outcome.Status);
        Assert.Matches(@"AFP \(ng/mL\) +marker +ng/mL +1.5 to 9.5 +33% +33%", outcome.Output);
        Assert.All(["'CRP', line 2", "'IL6', line 5"], error =>
            Assert.Matches("Error: .*" + error, outcome.Output));
    }

    [Fact]
    public void A_check_counts_patients_and_classes_and_needs_no_label()
    {
        var check = Succeed("check", Export("dup-patients.csv"), "--label", "Diagnosis", "--json").Json;
        Assert.Equal(
            [240, 80, 120, 120], "rows patients cases controls".Split(' ').Select(key => check.GetProperty(key).GetInt32()));
        Assert.Equal(
            ["patient", "label", "marker", "marker", "marker"],
            check.GetProperty("columns").EnumerateArray().Select(column => column.GetProperty("role").GetString()));
        Assert.Matches(@"(?s)^80 patients\..*It may be 'Diagnosis'.*No doubts\.", Succeed("check", Export("clean.csv")).Output);
    }

    private static string Export(string name) => Path.Combine(Fixture("exports"), name);

    private static string[] Words(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string[] Fit(string file, params string[] flags) =>
        ["fit", Export(file), "--label", "Diagnosis", "--model", "tda", "--json", .. flags];

    private string FitClean()
    {
        Succeed(Fit("clean.csv", "--out", PathOf("model.zip")));
        return PathOf("model.zip");
    }

    private string[] Scores(string file, params string[] flags) =>
        [.. Succeed(["score", PathOf("model.zip"), Export(file), .. flags]).Last(3).Select(cells => cells[0])];
}
