using Tda.MLNet;

namespace Tda.Core.Tests.Preparation;

public class RefusalTests
{
    private static readonly TdaSample Sample = KnownTruth.FourMarkers.Draw(60, seed: 1);

    [Fact]
    public void One_class_only_is_refused() =>
        Refuses("one class only: 0 cases and 30 controls", () => TdaFitter.Fit(Sample.RowsWhere(row => row % 2 == 0)));

    [Fact]
    public void Too_few_rows_are_refused() =>
        Refuses("too few rows: 2 cases and 2 controls", () => TdaFitter.Fit(Sample.RowsWhere(row => row < 4)));

    [Fact]
    public void An_infinite_value_is_refused_by_marker_and_row() =>
        Refuses("Marker 'B', row 8: the value is Infinity", () =>
            Sample.WithMarker(1, (row, value) => row == 7 ? double.PositiveInfinity : value));

    [Theory]
    [InlineData(-1, "-1")]
    [InlineData(double.NaN, "NaN")]
    public void A_bad_weight_is_refused_by_row(double weight, string text) =>
        Refuses($"Row 3: the weight is {text}", () => Sample.WithWeights(row => row == 2 ? weight : 1));

    [Fact]
    public void Zero_on_the_log_scale_is_refused_by_marker_and_row() =>
        Refuses("Marker 'C', row 6: 0 has no logarithm", () =>
            TdaFitter.Fit(Sample.WithMarker(2, (row, value) => row == 5 ? 0 : value), new() { Scale = TdaScale.Log }));

    [Fact]
    public void Nothing_but_constant_markers_is_refused() =>
        Refuses("No marker can be used. Marker 'A' is constant", () => TdaFitter.Fit(Sample.WithValues((_, _) => 1)));

    [Theory]
    [InlineData("lstda-d", 40, "lsTDA_d has no maximum with 25 markers and only 20 controls")]
    [InlineData("tda", 20, "TDA has no maximum with 25 markers and only 20 rows")]
    public void A_model_with_no_maximum_is_refused_by_name(string name, int rows, string message) =>
        Refuses(message, () => TdaFitter.Fit(KnownTruth.OfSize(25).Draw(rows, seed: 1), NamedModels.Settings(name)));

    [Fact]
    public void Sizes_past_the_stated_limits_are_refused()
    {
        Refuses("Order is 31. Use 1 to 30", () => TdaFitter.Fit(Sample, new() { Order = 31 }));
        Refuses("2001 markers", () => KnownTruth.OfSize(2001).Draw(1, seed: 1));
        Refuses(
            "at most 200 markers", () => TdaFitter.Fit(KnownTruth.OfSize(201).Draw(10, seed: 1), NamedModels.Settings("tda")));
    }

    [Fact]
    public void Wrong_marker_options_are_refused()
    {
        Refuses("no marker named 'AFP'. Use one of 'A', 'B', 'C', 'D'", () =>
            TdaFitter.Fit(Sample, new() { Markers = [new("AFP")] }));
        Refuses("UpperLimit of marker 'A' is 1", () =>
            TdaFitter.Fit(Sample, new() { Markers = [new("A") { LowerLimit = 2, UpperLimit = 1 }] }));
    }

    private static void Refuses(string message, Func<object> action) =>
        Assert.Contains(message, Assert.Throws<TdaDataException>(action).Message);
}
