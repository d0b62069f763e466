using Microsoft.ML.Transforms;

namespace Tda.MLNet.Tests;

/// <summary>A model that is taken out of a pipeline gives that pipeline's answers, or no new pipeline is made of it.</summary>
public class ExtractedModelTests : PluginTest
{
    // No cell of the study is missing, so only new patients show what a step fills in.
    private IDataView Study => View(Visits(gap: 0));

    private IDataView Later => View(Visits(gap: 4));

    public static TheoryData<string, string> Changes => new()
    {
        { "normalised covariate", "'Age'" },
        { "covariate from an expression", "'Age'" },
        { "filled covariate", "'Age'" },
        { "renamed categories", "'Sex'" },
        { "filled marker", "'A'" },
        { "filled marker, then columns selected", "'A'" },
        { "one marker for another", "'A'" },
        { "another column for a covariate", "'Age'" },
        { "covariate capped beyond the study", "'Age'" },
        { "filled vector", "the markers" },
        { "filled vector under a new name", "the markers" },
    };

    [Theory]
    [MemberData(nameof(Changes))]
    public void A_step_that_changes_a_marker_or_a_covariate_is_named_in_a_refusal(string step, string changed)
    {
        var pair = Before(step).Append(Adjusted).Fit(Study);
        var several = Before(step).Append(Several).Fit(Study);

        Assert.All([pair, Reload(pair)], pipeline =>
        {
            var model = TdaModel.FromJson(pipeline.GetTdaModel().WithPrevalence(0.1).ToJson());
            AssertRefused(() => Ml.Model.CreateTdaPipeline(model, out _), changed, "whole pipeline");
            AssertRefused(() => Ml.Model.CreateCensoredTdaPipeline(model, ["A"], out _), changed);
            AssertRefused(() => model.ToCalculatorHtml(), changed);
        });
        Assert.All([several, Reload(several)], pipeline =>
            AssertRefused(() => Ml.Model.CreateTdaMulticlassPipeline(pipeline.GetTdaMulticlassModel(), out _), changed));
    }

    [Theory]
    [InlineData("normalised covariate")]
    [InlineData("filled marker")]
    public void The_trainer_itself_notes_what_its_rows_and_columns_show(string step)
    {
        var model = Before(step).Append(Adjusted).Fit(Later).LastTransformer.Model;
        AssertRefused(() => Ml.Model.CreateTdaPipeline(model, out _), "An earlier step");
    }

    [Theory]
    [InlineData("Platt")]
    [InlineData("isotonic")]
    [InlineData("scaled score")]
    [InlineData("another label")]
    public void A_step_that_replaces_a_result_is_refused(string step)
    {
        var fitted = Joined.Append(Adjusted).Append<ITransformer>(step switch
        {
            "Platt" => Ml.BinaryClassification.Calibrators.Platt(),
            "isotonic" => Ml.BinaryClassification.Calibrators.Isotonic(),
            "scaled score" => Ml.Transforms.NormalizeMinMax("Score"),
            _ => Ml.Transforms.Expression("PredictedLabel", "p => p > 0.9", "Probability"),
        }).Fit(Study);

        Assert.All([fitted.GetTdaModel(), Ml.Model.LoadTdaModel(Save(fitted))], model =>
        {
            var panel = TdaModel.FromJson(model.SelectMarkers(["A"]).ToJson());
            AssertRefused(() => Ml.Model.CreateTdaPipeline(panel, out _), "A later step", "replaces the model's results");
            AssertRefused(() => model.ToCalculatorHtml(), "A later step");
        });
    }

    [Theory]
    [InlineData("none")]
    [InlineData("another column")]
    [InlineData("converted")]
    [InlineData("joined twice")]
    [InlineData("columns selected")]
    [InlineData("changed once joined")]
    public void Other_steps_leave_a_model_that_gives_the_pipelines_answers(string step)
    {
        var before = Before(step);
        var pair = Ml.Model.AppendTdaPatientChecks(
            before.Append(Adjusted).Append(Ml.Transforms.Expression("Percent", "p => 100 * p", "Probability")).Fit(Study));
        var several = before.Append(Several).Fit(Study);
        object[] Answers(ITransformer pipeline) =>
            [.. Predict(pipeline, Later).Select(row => (row.Score, row.Probability, row.PredictedLabel))];
        float[][] Probabilities(ITransformer pipeline) => [.. pipeline.Transform(Later).GetColumn<float[]>("Score")];

        Assert.All([pair, Reload(pair)], pipeline =>
            Assert.Equal(Answers(pair), Answers(Ml.Model.CreateTdaPipeline(pipeline.GetTdaModel(), out _))));
        Assert.All([several, Reload(several)], pipeline => Assert.Equal(
            Probabilities(several), Probabilities(Ml.Model.CreateTdaMulticlassPipeline(pipeline.GetTdaMulticlassModel(), out _))));
    }

    private IEstimator<ITransformer> Joined => Ml.Transforms.Concatenate("Features", "A", "B");

    private TdaBinaryTrainer Adjusted => Trainer(options => options.CovariateColumnNames = ["Age", "Sex"]);

    private IEstimator<ITransformer> Several => Ml.Transforms.Conversion.MapValueToKey("Label")
        .Append(Ml.MulticlassClassification.Trainers.Tda(new TdaMulticlassTrainer.Options { CovariateColumnNames = ["Age", "Sex"] }))
        .Append(Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"));

    private IEstimator<ITransformer> Before(string step)
    {
        var make = Ml.Transforms;
        ColumnSelectingEstimator Selected() => make.SelectColumns("Label", "Features", "A", "Age", "Sex");
        return step switch
        {
            "normalised covariate" => make.NormalizeMinMax("Age").Append(Joined),
            "covariate from an expression" => make.Expression("Age", "age => age / 10", "Age").Append(Joined),
            "filled covariate" => Joined.Append(make.ReplaceMissingValues("Age")),
            "renamed categories" =>
                make.Conversion.MapValue("Sex", new Dictionary<string, string> { ["F"] = "M", ["M"] = "F" }).Append(Joined),
            "filled marker" => make.ReplaceMissingValues("A").Append(Joined),
            "filled marker, then columns selected" => Before("filled marker").Append(Selected()),
            "one marker for another" => make.CopyColumns("A", "C").Append(Joined),
            "another column for a covariate" => make.CopyColumns("Age", "C").Append(Joined),
            "covariate capped beyond the study" => make.Expression("Age", "age => age > 90 ? 90 : age", "Age").Append(Joined),
            "filled vector" => Joined.Append(make.ReplaceMissingValues("Features")),
            "filled vector under a new name" =>
                make.Concatenate("Raw", "A", "B").Append(make.ReplaceMissingValues("Features", "Raw")),
            "another column" => make.NormalizeMinMax("C").Append(make.Categorical.OneHotEncoding("Hot", "Sex")).Append(Joined),
            "converted" =>
                make.Conversion.ConvertType("Age", outputKind: DataKind.Double).Append(make.PackMarkers("Features", "A", "B")),
            "joined twice" => make.Concatenate("Raw", "A", "B").Append(make.CopyColumns("Features", "Raw")),
            "columns selected" => make.NormalizeMinMax("C").Append(Joined).Append(Selected()),
            "changed once joined" => Joined.Append(make.ReplaceMissingValues("A")),
            _ => Joined,
        };
    }

    private IEnumerable<Visit> Visits(int gap) => Patients[..120].Select((patient, row) =>
    {
        float Given(float value, int turn) => gap > 0 && row % gap == turn ? float.NaN : float.IsNaN(value) ? 1.5f : value;
        return new Visit(
            patient.Label, Given(3 * patient.A, 0), Given(patient.B, 1), Given(patient.C, 2),
            Given(30 + (row % 47), 3), row % 3 == 0 ? "F" : "M");
    });

    private sealed record Visit(bool Label, float A, float B, float C, float Age, string Sex);
}
