using System.Globalization;
using System.Text.Json.Nodes;
using Tda.MLNet;

namespace Tda.Core.Tests.Storage;

public class StorageTests
{
    private static readonly TdaSample Sample = KnownTruth.OfSize(5).Draw(200, seed: 1)
        .WithValues((j, value) => j == 1 ? Math.Min(Math.Floor(value), 3) : j == 4 ? 1 : value).WithMissing(0.1, seed: 2);

    private static readonly TdaMarkerOptions[] Options =
    [
        new("A") { LowerLimit = 0.5 },
        new("B") { Kind = TdaMarkerKind.Ordinal },
    ];

    [Theory]
    [InlineData("tda")]
    [InlineData("lstda-d")]
    [InlineData("stda")]
    [InlineData("auto")]
    public void A_model_comes_back_whole_under_a_decimal_comma_culture(string name)
    {
        var model = TdaFitter.Fit(Sample, NamedModels.Settings(name) with { Markers = Options, Prevalence = 0.1 });
        var (json, before) = (model.ToJson(), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            var loaded = TdaModel.FromJson(json);
            Assert.Equal(model.Score(Sample).Select(model.Probability), loaded.Score(Sample).Select(loaded.Probability));
            Assert.Equal(model.Training.Covariance.Value, loaded.Training.Covariance.Value);
            Assert.Equal(model.Training.Warnings, loaded.Training.Warnings);
            Assert.Equal(json, loaded.ToJson());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("version", "5", "format version 5")]
    [InlineData("format", "\"other\"", "damaged")]
    [InlineData("markers", "null", "damaged")]
    [InlineData("markers/0/coefficients/2", "-50", "coefficients of marker 'A' do not increase")]
    [InlineData("clusters/1/spreads/0", "0", "spread of a marker")]
    [InlineData("markers/2/scale/upper", "-1", "scale of marker 'C'")]
    [InlineData("markers/1/name", "\"A\"", "Two markers are named 'A'")]
    [InlineData("clusters/0/correlations/0", "1.5", "not positive definite")]
    [InlineData("clusters/0/correlations", "[0.1]", "wrong number of correlations")]
    [InlineData("training/covariance", "[1]", "covariance")]
    [InlineData("settings/link", "\"Cauchit\"", "damaged")]
    public void A_damaged_or_newer_model_gets_a_clear_error(string path, string value, string message)
    {
        var root = JsonNode.Parse(TdaFitter.Fit(Sample, NamedModels.Settings("lstda") with { Markers = Options }).ToJson());
        var node = path.Split('/')
            .Aggregate(root, (parent, key) => int.TryParse(key, out var index) ? parent[index] : parent[key]);
        node.ReplaceWith(JsonNode.Parse(value));
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => TdaModel.FromJson(root.ToJsonString())).Message);
    }

    [Fact]
    public void A_truncated_model_gets_a_clear_error() =>
        Assert.Contains(
            "damaged",
            Assert.Throws<InvalidDataException>(() => TdaModel.FromJson(TdaFitter.Fit(Sample).ToJson()[..900])).Message);
}
