using System.Text.Json;
using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class HonestFiguresTests : ToolTest
{
    [Fact]
    public void Fit_leads_with_the_AUC_that_compare_gives_and_a_flag_skips_it()
    {
        string[] study = [Example("liver-study.csv"), "--label", "Diagnosis", "--markers", "OPN,DKK"];
        var fit = Succeed(["fit", .. study, "--model", "tda", "--json"]).Json;
        var entry = Succeed(["compare", .. study, "--methods", "tda", "--json"]).Json.GetProperty("results")[0];
        Assert.Equal((Of(entry, "auc"), Of(entry, "aucLower")), (Of(fit, "outOfSampleAuc"), Of(fit, "outOfSampleAucLower")));
        Assert.StartsWith("Out-of-sample AUC", Succeed(["fit", .. study, "--model", "tda"]).Output.Split('\n')[1]);
        Assert.Equal(
            JsonValueKind.Null,
            Succeed(["fit", .. study, "--no-refits", "--json"]).Json.GetProperty("outOfSampleAuc").ValueKind);
    }

    [Fact]
    public void The_first_cutoff_is_saved_and_each_is_judged_out_of_sample()
    {
        var json = Succeed(
            ["fit", .. Liver, "--model", "tda", "--specificity", "0.9", "--sensitivity", "0.95", "--out", PathOf(
                "model.zip"), "--json"]).Json;
        var cutoffs = json.GetProperty("cutoffs");
        Assert.Equal(0.9, Of(cutoffs[0].GetProperty("specificity"), "value"), 0.03);
        Assert.Equal(0.95, Of(cutoffs[1].GetProperty("sensitivity"), "value"), 0.03);
        Assert.Equal(140, Of(cutoffs[0], "truePositives") + Of(cutoffs[0], "falseNegatives"), 1e-6);
        Assert.Equal(Of(cutoffs[0], "cutoff"), new MLContext().Model.LoadTdaModel(PathOf("model.zip")).Cutoff.Score);
    }

    [Fact]
    public void A_study_too_small_to_split_still_gets_its_model()
    {
        var outcome = Succeed(
            "fit",
            Save("y,A\n0,1\n0,2\n0,4\n0,3.5\n1,3\n1,5\n"),
            "--label",
            "y",
            "--order",
            "1",
            "--out",
            PathOf("model.zip"));
        Assert.Contains("There is no out-of-sample AUC", outcome.Error);
        Assert.True(File.Exists(PathOf("model.zip")));
    }

    [SharedFact]
    public void No_interval_of_pure_noise_excludes_one_half()
    {
        var outcome = Succeed(
            "fit", Path.Combine(SharedData.Folder, "traps", "noise.csv"), "--label", "y", "--intervals", "--json");
        Assert.InRange(0.5, Of(outcome.Json, "aucLower"), Of(outcome.Json, "aucUpper"));
        Assert.InRange(0.5, Of(outcome.Json, "outOfSampleAucLower"), Of(outcome.Json, "outOfSampleAucUpper"));
        Assert.Contains("do not show that the model does better than chance", outcome.Error);
    }

    [SharedFact]
    public void Compare_WithTwoGroups_GivesNoIntervalAndNamesNoGroup()
    {
        var outcome = Succeed(
            "compare", Data("raw/pancreas_urine.csv"), "--label", "diagnosis", "--positive", "3", "--markers",
            "creatinine,LYVE1,REG1B,TFF1",
            "--group", "patient_cohort", "--folds", "2", "--methods", "auto,lr");
        Assert.Matches(@"\n *(auto|lr) +0\.\d{3} +−?0\.\d{3} +0\.\d{3} ", outcome.Output);
        Assert.DoesNotContain("Cohort2", outcome.Output, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("Tested on 199 cases and 391 controls.", outcome.Output);
        Assert.Contains("has no interval", outcome.Error);
    }

    [SharedFact]
    public void Two_splits_of_five_thousand_patients_give_the_width_of_five_thousand_patients()
    {
        var results = Succeed(
            "compare",
            Data("more/ibd_thiopurine.csv"),
            "--label",
            "disease",
            "--group",
            "none",
            "--holdout",
            "2",
            "--methods",
            "lda,qda",
            "--json").Json.GetProperty("results");

        // Hanley and McNeil's width for the 3,900 patients who are tested is 0.03.
        Assert.InRange(Of(results[0], "aucUpper") - Of(results[0], "aucLower"), 0.028, 0.045);
        Assert.InRange(Of(results[1], "differenceUpper") - Of(results[1], "differenceLower"), 0.01, 0.05);
    }

    [SharedFact]
    public void A_correlation_with_an_interval_is_the_data_s_own()
    {
        var json = Succeed(
            "fit",
            Data("ovarian.csv"),
            "--label",
            "disease",
            "--markers",
            "HE4,CA125",
            "--intervals",
            "--no-refits",
            "--json").Json;
        var correlation = json.GetProperty("parameters")
            .EnumerateArray()
            .Single(parameter => parameter.GetProperty("kind").GetString() == "caseCorrelation");
        Assert.Equal(0.71, Of(correlation, "value"), 0.05);
        Assert.False(json.GetProperty("parametersAreShrunk").GetBoolean());
    }

    private static string Data(string path) => Path.Combine(SharedData.Folder, "data", path);

    private static double Of(JsonElement element, string key) => element.GetProperty(key).GetDouble();
}
