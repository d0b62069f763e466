using System.Text.Json.Nodes;
using Tda.MLNet;

namespace Tda.Core.Tests.Preparation;

public class SlipTests
{
    private static readonly TdaSample Clean = KnownTruth.FourMarkers.Draw(400, seed: 1);

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e-4)]
    public void Gross_errors_are_named_by_row(double factor)
    {
        int[] slips = [7, 50, 121, 200, 333, 398];
        var warning = Assert.Single(Warnings(
            Clean.WithMarker(0, (row, value) => slips.Contains(row) ? factor * value : value), TdaWarningKind.GrossError));
        Assert.Equal("A", warning.Marker);
        Assert.Contains("6 values", warning.Message);
        Assert.All(slips, row => Assert.Contains($"{factor * Clean[row, 0].Value:G7} in row {row + 1}", warning.Message));
    }

    [Fact]
    public void Markers_that_truly_span_six_orders_of_magnitude_are_seldom_accused()
    {
        var studies = Enumerable.Range(0, 25)
            .Select(seed => KnownTruth.FourMarkers.Draw(400, seed).WithValues((_, value) => value * value));
        var accusedOf100 = studies.Sum(study => Warnings(study, TdaWarningKind.GrossError).Count());
        Assert.InRange(accusedOf100, 0, 3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(60)]
    public void Stray_zeros_are_blamed_on_missing_values_and_not_on_a_limit_alone(int zeros)
    {
        var glucose = Clean.WithMarker(0, (row, value) => row < zeros ? 0 : Math.Round(80 + (10 * value)));
        var warnings = TdaFitter.Fit(glucose).Training.Warnings;
        var stray = Assert.Single(warnings, warning => warning.Kind == TdaWarningKind.StrayZeros);
        Assert.Contains("0 in row 1", stray.Message);
        Assert.Contains("a missing value in an integer column", stray.Message);
        Assert.DoesNotContain(
            warnings, warning => warning.Message.Contains("likely a detection limit", StringComparison.Ordinal));
    }

    [Fact]
    public void Zeros_that_rounding_or_a_stated_limit_explains_are_not_stray()
    {
        Assert.Empty(Warnings(Clean.WithMarker(0, (_, value) => Math.Floor(4 * value) / 10), TdaWarningKind.StrayZeros));
        Assert.Empty(Warnings(
            Clean.WithMarker(0, (_, value) => value < 0.6 ? 0 : value),
            TdaWarningKind.StrayZeros,
            new("A") { LowerLimit = 0.6 }));
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(1000, true)]
    [InlineData(1, false)]
    public void A_limit_that_hides_nearly_every_value_is_called_a_mistake(double limit, bool isMistake) =>
        Assert.Equal(isMistake, Warnings(Clean, TdaWarningKind.LimitHidesValues, new("A") { LowerLimit = limit }).Any());

    [Fact]
    public void A_saved_warning_keeps_its_finding_and_no_row()
    {
        var model = TdaFitter.Fit(Clean.WithMarker(0, (row, value) => row == 3 ? 0 : 50 + value), NamedModels.Settings("tda"));
        var warning = model.Warnings.Single(each => each.Kind == TdaWarningKind.StrayZeros);
        Assert.Contains("in row 4", warning.Message);
        Assert.Contains(warning.Finding, TdaModel.FromJson(model.ToJson()).Warnings.Select(each => each.Finding));
        Assert.DoesNotContain("row 4", model.ToJson());
    }

    private static IEnumerable<TdaWarning> Warnings(TdaSample sample, TdaWarningKind kind, TdaMarkerOptions stated = null) =>
        TdaFitter.Fit(sample, NamedModels.Settings("tda") with { Markers = stated is null ? [] : [stated] }).Training.Warnings.Where(
            warning =>
            warning.Kind == kind);
}
