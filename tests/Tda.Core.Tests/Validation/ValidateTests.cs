using Tda.MLNet;

namespace Tda.Core.Tests.Validation;

public class ValidateTests
{
    private static readonly TdaSample Study = KnownTruth.FourMarkers.Draw(600, seed: 1);
    private static readonly TdaSample Later = KnownTruth.FourMarkers.Draw(400, seed: 2);

    private static readonly TdaModel Model =
        TdaFitter.Fit(Study, NamedModels.Settings("lstda")).ChooseCutoffs(
            Study, [new(CutoffRule.Specificity, 0.95), new(CutoffRule.Sensitivity, 0.9)]);

    [Fact]
    public void The_table_is_that_of_the_saved_cut_off_whatever_else_is_asked()
    {
        var validation = Model.Validate(Later, new() { OperatingPoints = [new(CutoffRule.Specificity, 0.5)] });
        var scores = Model.Score(Later);
        int Positive(bool cases) =>
            scores.Where((score, row) => Later.IsCase(row) == cases && score > Model.Cutoff.Score).Count();

        Assert.Equal(Model.Cutoffs, validation.Cutoffs.Select(table => table.Cutoff));
        Assert.Equal(
            (Positive(true), Positive(false)), (validation.Cutoffs[0].TruePositives, validation.Cutoffs[0].FalsePositives));
        Assert.Equal(EmpiricalAccuracy.AucInterval(scores, Later.Classes()), validation.Auc);
        Assert.InRange(validation.OperatingPoints[0].Specificity.Value, 0.5, 0.6);
        Assert.Empty(validation.Warnings);
    }

    [Fact]
    public void A_patient_with_no_marker_is_counted_apart_and_never_as_negative()
    {
        var validation = Model.Validate(Later.WithCells((row, _, cell) => row < 30 ? Observation.Missing : cell));

        static object GetRates(CutoffPerformance each) => (each.Sensitivity, each.Specificity, each.Undecided, each.NegativePredictiveValue);
        Assert.Equal(Model.Validate(Later.RowsWhere(row => row >= 30)).Cutoffs.Select(GetRates), validation.Cutoffs.Select(GetRates));
        Assert.Equal(30, validation.Accuracy.Unscored.Rows);
        Assert.Contains(validation.Warnings, warning => warning.Contains("15 cases and 15 controls"));
    }

    [Fact]
    public void The_required_panel_is_the_locked_model_of_those_markers_in_those_who_have_them()
    {
        var sample = Later.WithMarker(0, (row, value) => row < 100 ? double.NaN : value);
        var tested = Later.RowsWhere(row => row >= 100);
        var expected = EmpiricalAccuracy.CompareAuc(
            Model.Score(tested), Model.SelectMarkers(["A"]).Score(tested), tested.Classes());
        var added = Model.Validate(sample, new() { RequiredPanel = ["A"] }).RequiredPanel;

        Assert.Equal(new PairedDifference(expected.Difference, expected.PValue!.Value), added.AucDifference);
        Assert.Equal(0.95, added.Specificity);
    }

    [Fact]
    public void A_reference_that_is_one_of_the_markers_takes_its_direction_from_the_model()
    {
        static TdaSample Inverted(TdaSample sample) => sample.WithMarker(2, (_, value) => 1 / value);
        var later = Inverted(Later);
        double[] values = [.. Enumerable.Range(0, later.RowCount).Select(row => later[row, 2].Value)];
        var model = TdaFitter.Fit(Inverted(Study), NamedModels.Settings("tda"));
        var references = model.Validate(
            later, new() { References = [new("C", values), new("another column", values)] }).References;

        Assert.True(references[0] is { Rises: false, Direction: ReferenceDirection.Development, AucDifference: not null });
        Assert.Equal(ComparisonVerdict.NotCompared, references[1].Verdict);
    }

    [Theory]
    [InlineData("the same", "the patients that the model was fitted to")]
    [InlineData("swapped", "worse than chance")]
    [InlineData("few", "only 10 cases and 10 controls")]
    [InlineData("rarer", "assumes a prevalence of 50% and theirs is 20%")]
    [InlineData("without C", "C in all of these patients")]
    [InlineData("with slips", "most often at fault is B")]
    [InlineData("in another unit", "'A' is not on the model's scale")]
    [InlineData("shifted", "chosen for 95% specificity, but achieves only")]
    [InlineData("shifted", "even at their own prevalence")]
    public void What_a_reader_must_know_is_a_warning(string patients, string expected)
    {
        var sample = patients switch
        {
            "the same" => Study,
            "swapped" => Later.WithLabels(row => !Later.IsCase(row)),
            "few" => Later.RowsWhere(row => row < 20),
            "rarer" => Later.RowsWhere(row => !Later.IsCase(row) || row < 100),
            "without C" => Later.WithMarker(2, (_, _) => double.NaN),
            "with slips" => Later.WithMarker(1, (row, value) => row % 10 == 0 ? 1e4 * value : value),
            "in another unit" => Later.WithMarker(0, (_, value) => value / 1000),
            _ => Later.WithMarker(2, (_, value) => 3 * value),
        };
        Assert.Contains(Model.Validate(sample).Warnings, warning => warning.Contains(expected));
    }

    [Fact]
    public void A_stated_prevalence_is_that_of_the_predictive_values_and_no_fault_of_calibration()
    {
        var validation = Model.WithPrevalence(0.02).Validate(Later);

        Assert.Equal(0.02, validation.Cutoffs[0].Prevalence);
        Assert.Equal(0.02 - (0.98 * 0.1 / 0.9), validation.DecisionCurve[9].TreatAll, 1e-12);
        Assert.Equal(
            Model.Validate(Later, new() { Prevalence = 0.02 }).DecisionCurve[9].Test.Value,
            validation.DecisionCurve[9].Test.Value, 1e-12);
        Assert.Empty(validation.Warnings);
    }

    [Fact]
    public void Recalibration_makes_the_site_s_line_the_diagonal_and_leaves_scores_and_cut_offs()
    {
        var site = Later.WithMarker(2, (_, value) => 3 * value).RowsWhere(row => !Later.IsCase(row) || row < 200);
        var before = Model.Validate(site, new() { Cohort = "Site B" });
        var recalibrated = TdaModel.FromJson(before.Recalibrate().ToJson());
        var after = recalibrated.Validate(site).Calibration;

        Assert.True(before.Calibration.Intercept.Value.Upper < -0.5);
        Assert.Equal(1, after.Slope.Value.Value, 1e-6);
        Assert.Equal(0, after.Intercept.Value.Value, 1e-6);
        Assert.Equal(Model.Score(site), recalibrated.Score(site));
        Assert.Equal(Model.Cutoffs, recalibrated.Cutoffs);
        Assert.Equal(("Site B", 100), (recalibrated.Recalibration.Cohort, recalibrated.Recalibration.Patients.CasePatients));
    }

    [Fact]
    public void Recalibration_on_a_case_control_sample_keeps_the_stated_prevalence()
    {
        var atOwnShare = Model.Validate(Later).Recalibrate();
        var stated = Model.WithPrevalence(0.02).Validate(Later).Recalibrate();
        Assert.Equal(atOwnShare.WithPrevalence(0.02).Probability(1.3), stated.Probability(1.3), 1e-8);
    }

    [Fact]
    public void A_score_that_does_not_rise_with_the_disease_is_not_recalibrated() => Assert.Contains(
        "do not show that a higher score means more risk",
        Assert.Throws<TdaDataException>(Model.Validate(Later.WithLabels(row => !Later.IsCase(row))).Recalibrate).Message);

    [Fact]
    public void A_headline_is_saved_and_lasts_only_while_the_test_is_the_same()
    {
        var summary = Model.Validate(Later, new() { Cohort = "Site B" }).Summary;
        var validated = TdaModel.FromJson(Model.WithValidation(summary).WithValidation(summary).ToJson());

        Assert.Equal([summary], validated.Validations);
        Assert.StartsWith("Validated on Site B, with 200 cases and 200 controls: AUC 0.", summary.ToString());
        Assert.Single(validated.WithPrevalence(0.1).WithCutoffs([Model.Cutoff]).Validations);
        Assert.Empty(validated.WithCutoffs([TdaCutoff.At(0)]).Validations);
        Assert.Empty(validated.SelectMarkers(["A"]).Validations);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        static string Refusal(TdaSample sample, TdaValidationOptions options = null) =>
            Assert.Throws<TdaDataException>(() => Model.Validate(sample, options)).Message;

        Assert.Contains("no marker named 'D'", Refusal(Later.SelectMarkers(["A", "B", "C"])));
        Assert.Contains("0 cases and 200 controls", Refusal(Later.RowsWhere(row => !Later.IsCase(row))));
        Assert.Contains("Fewer than two patients", Refusal(Later.RowsWhere(row => !Later.IsCase(row) || row == 1)));
        Assert.Contains("2 values of 'X' for 400 rows", Refusal(Later, new() { References = [new("X", [1, 2])] }));
        Assert.Contains("'Specificity' is 95", Refusal(Later, new() { OperatingPoints = [new(CutoffRule.Specificity, 95)] }));
        Assert.Throws<OperationCanceledException>(() => Model.Validate(Later, cancellation: new(canceled: true)));
    }
}
