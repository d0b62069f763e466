using System.Text.Json.Nodes;
using Tda.Core.Checks;
using Tda.MLNet;

namespace Tda.Core.Tests.Screening;

public class DriftTests
{
    private static readonly KnownTruth Truth = KnownTruth.FourMarkers;
    private static readonly TdaModel Model = TdaFitter.Fit(Truth.Draw(300, seed: 1), NamedModels.Settings("lstda"));
    private static readonly TdaModel WithLimits = TdaFitter.Fit(
        Truth.Censor(Truth.Draw(300, seed: 1), 0.4), NamedModels.Settings("tda"));

    [Fact]
    public void The_p_value_is_Fishers()
    {
        // Fisher's tea tasting, 3 of 4 against 1 of 4, has 17/70. Two groups of 10 that do not overlap have 1 / C(20, 10).
        Assert.Equal(17.0 / 70, ShareTest.PValue(0.75, 4, 0.25, 4), 1e-12);
        Assert.Equal(1.0 / 184_756, ShareTest.PValue(1, 10, 0, 10), 1e-15);
    }

    [Theory]
    [InlineData(0, 30)]
    [InlineData(15, 15)]
    [InlineData(30, 0)]
    public void Right_files_seldom_raise_an_alarm_whatever_their_share_of_cases(int controls, int cases)
    {
        var alarms = Enumerable.Range(2, 100).Count(seed =>
            Model.CheckDrift(Truth.Draw(60, seed).RowsWhere(row => row / 2 < (row % 2 == 1 ? cases : controls))).Warnings.Count > 0);
        Assert.InRange(alarms, 0, 2);
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(0.01, false)]
    [InlineData(100, true)]
    [InlineData(0.01, true)]
    public void Another_unit_is_named_for_its_marker_alone(double factor, bool hasLimits)
    {
        var file = hasLimits ? Truth.Censor(Truth.Draw(30, seed: 2), 0.4) : Truth.Draw(30, seed: 2);
        var report =
            (hasLimits ? WithLimits : Model).CheckDrift(file.WithValues((j, value) => j == 1 ? factor * value : value));
        Assert.Equal(
            [DriftKind.None, DriftKind.Unit, DriftKind.None, DriftKind.None], report.Markers.Select(marker => marker.Kind));
        Assert.Contains(
            $"Marker 'B' is not on the model's scale: its values are far too {(factor > 1 ? "high" : "low")}",
            Assert.Single(report.Warnings));
    }

    [Fact]
    public void A_shifted_assay_and_a_crowded_limit_are_told_apart()
    {
        var file = Truth.Draw(300, seed: 2);
        var limit = Truth.Limit(0, 0.4);
        var crowded = Truth.Censor(file, 0.4)
            .WithCells((row, j, cell) => j == 0 && row % 4 > 0 ? Observation.Below(limit) : cell);

        Assert.Equal(DriftKind.Higher, Model.CheckDrift(file.WithMarker(3, (_, value) => 2.2 * value)).Markers[3].Kind);
        Assert.Equal(DriftKind.Lower, Model.CheckDrift(file.WithMarker(3, (_, value) => value / 2.2)).Markers[3].Kind);
        Assert.Equal(DriftKind.AtLimit, WithLimits.CheckDrift(crowded).Markers[0].Kind);
    }

    [Theory]
    [InlineData(0.8, DriftKind.Unit)]
    [InlineData(0.001, DriftKind.Unit)]
    [InlineData(1, DriftKind.None)]
    [InlineData(0.5, DriftKind.None)]
    [InlineData(0.7071, DriftKind.None)]
    public void One_number_below_the_assays_limit_is_noticed_unless_it_is_a_usual_stand_in(
        double shareOfLimit, DriftKind expected)
    {
        var check = new DriftCheck(WithLimits);
        check.Add([Observation.Exact(
            (float)(shareOfLimit * Truth.Limit(0, 0.4))), Observation.Missing, Observation.Missing, Observation.Missing]);
        Assert.Equal(expected, check.Report().Markers[0].Kind);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void Zeros_in_a_positive_marker_are_blamed_on_an_unset_value(int zeros)
    {
        var drift = Model.CheckDrift(Truth.Draw(30, seed: 2).WithMarker(2, (row, value) => row < zeros ? 0 : value)).Markers[2];
        Assert.Equal(DriftKind.StrayZeros, drift.Kind);
        Assert.Contains($"is 0 in {zeros} of 30 rows", drift.Message);
        Assert.Contains("an unset float is 0", drift.Message);
    }

    [Fact]
    public void Known_classes_show_a_difference_that_a_mix_would_hide()
    {
        var swapped = Truth.Draw(300, seed: 2).WithLabels(row => row % 2 == 0);
        Assert.Empty(Model.CheckDrift(swapped).Warnings);
        Assert.Contains("in the controls", Model.CheckDrift(swapped, byClass: true).Markers[2].Message);
    }

    [Fact]
    public void One_class_that_has_moved_is_not_another_unit()
    {
        var lowControls = Truth.Draw(300, seed: 2).WithMarker(0, (row, value) => row % 2 == 0 ? value / 100 : value);
        var allLow = Truth.Draw(300, seed: 2).WithMarker(0, (_, value) => value / 100);
        Assert.Equal(DriftKind.Lower, Model.CheckDrift(lowControls, byClass: true).Markers[0].Kind);
        Assert.Equal(DriftKind.Unit, Model.CheckDrift(allLow, byClass: true).Markers[0].Kind);
    }

    [Fact]
    public void A_patient_who_gave_many_samples_counts_once()
    {
        var high = Truth.Draw(2, seed: 2).WithValues((_, _) => 8).SelectRows(new int[40]);
        Assert.NotEmpty(Model.CheckDrift(high).Warnings);
        Assert.Empty(Model.CheckDrift(high.WithPatients(Enumerable.Repeat("one", 40))).Warnings);
    }

    [Fact]
    public void The_size_of_the_weights_does_not_matter()
    {
        var model = TdaFitter.Fit(Truth.Draw(300, seed: 1).WithWeights(_ => 1e-200), NamedModels.Settings("lstda"));
        var file = Truth.Draw(30, seed: 2).WithMarker(0, (_, value) => 100 * value);
        Assert.Equal(
            Model.CheckDrift(file).Markers, TdaModel.FromJson(model.ToJson()).CheckDrift(file.WithWeights(_ => 1e200)).Markers);
    }

    [Fact]
    public void A_long_file_is_judged_by_all_of_its_rows()
    {
        var file = Truth.Draw(8000, seed: 2);
        Assert.Empty(Model.CheckDrift(file).Warnings);
        var drift = Model.CheckDrift(file.WithMarker(0, (row, value) => row >= 5000 ? 1000 * value : value)).Markers[0];
        Assert.Equal((DriftKind.Higher, 8000), (drift.Kind, drift.Measured));
    }

    [Fact]
    public void The_summaries_are_saved_with_a_panel_and_a_model_without_them_is_still_checked()
    {
        var wrong = Truth.Draw(30, seed: 2).WithMarker(1, (_, value) => 1000 * value);
        var json = JsonNode.Parse(Model.SelectMarkers(["C", "B"]).ToJson());

        Assert.Equal(["C", "B"], json["training"]["summaries"].AsArray().Select(summary => (string)summary["marker"]));
        Assert.Equal(Model.CheckDrift(wrong).Markers[1], TdaModel.FromJson(json.ToJsonString()).CheckDrift(wrong).Markers[1]);

        json["training"]["summaries"][0]["cuts"] = new JsonArray(1);
        Assert.Contains("summaries", Assert.Throws<InvalidDataException>(() => TdaModel.FromJson(json.ToJsonString())).Message);

        json["training"].AsObject().Remove("summaries");
        Assert.Equal(
            [DriftKind.None, DriftKind.Unit],
            TdaModel.FromJson(json.ToJsonString()).CheckDrift(wrong).Markers.Select(marker => marker.Kind));
    }
}
