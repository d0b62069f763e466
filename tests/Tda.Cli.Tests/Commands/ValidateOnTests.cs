using System.Text.Json.Nodes;
using Microsoft.ML;
using Tda.MLNet;

namespace Tda.Cli.Tests.Commands;

public class ValidateOnTests : ToolTest
{
    [Fact]
    public void Changing_every_value_of_the_validation_rows_leaves_the_locked_model_the_same_to_the_bit()
    {
        var lines = File.ReadAllLines(Example("two-cohorts.csv"));
        var random = new Random(1);

        // Other labels, other limits, repeated patients, and a perfect marker where there was a useless one.
        string Changed(string line, int row)
        {
            var cells = line.Split(',');
            var isCase = cells[4] != "HCC";
            string[] markers = [row % 3 == 0 ? "<5" : $"{random.Next(2000, 9000)}.05", row % 7 == 0 ? ">9" : "0.25",
                $"-{row}", isCase ? "1e6" : "1"];
            return string.Join(
                ',',
                [$"Q{row / 2}", "South", $"{100 + row}", row % 2 == 0 ? "X" : "Y", isCase ? "HCC" : "Hepatitis", "IV",
                    .. markers]);
        }

        var original = Lock(Example("two-cohorts.csv"));
        var changed = Lock(
            Save(string.Join('\n', lines.Select((line, row) => line.Contains(",South,") ? Changed(line, row) : line))));

        Assert.NotEqual(original.Validations.Single().Auc, changed.Validations.Single().Auc);
        Assert.Equal(WithoutHeadline(original), WithoutHeadline(changed));
        Assert.Equal(CutoffRule.Specificity, original.Cutoff.Target.Rule);
    }

    private static string WithoutHeadline(TdaModel model)
    {
        var json = JsonNode.Parse(model.ToJson()).AsObject();
        json.Remove("validations");
        return json.ToJsonString();
    }

    private TdaModelParameters Lock(string data)
    {
        Succeed(
            "report", data, "--label", "Diagnosis", "--positive", "HCC", "--validate-on", "Hospital=South",
            "--specificity", "0.9", "--reference", "DKK",
            "--methods", "lda", "--folds", "3", "--repeats", "1", "--out", PathOf("report.html"), "--save-model",
            PathOf("locked.zip"));
        return new MLContext().Model.LoadTdaModel(PathOf("locked.zip"));
    }
}
