using System.Text.Json;
using System.Text.Json.Nodes;
using Tda.MLNet;

namespace Tda.Core.Tests.Pins;

/// <summary>
/// release-1.jsonl holds what commit 0ab883f gave for each of <see cref="ModelKinds"/>. It is never written again.
/// </summary>
public class Release1Tests
{
    private static readonly Dictionary<string, JsonNode> Pins = File
        .ReadLines(Path.Combine(SharedData.Repository, "tests", "Tda.Core.Tests", "Pins", "release-1.jsonl"))
        .Select(line => JsonNode.Parse(line))
        .ToDictionary(pin => (string)pin["kind"]);

    public static TheoryData<string> Kinds => [.. Pins.Keys];

    public static TheoryData<string> NamedKinds =>
        [.. Pins.Keys.Where(kind => !kind.StartsWith("auto", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_model_saved_by_release_1_answers_as_it_did(string kind)
    {
        var model = TdaModel.FromJson(Pins[kind]["model"].ToJsonString());
        var patients = ModelKinds.Patients(kind);
        var ordinary = patients.Take(10).ToArray();
        var answers = new
        {
            auc = model.ModelBasedAuc(),
            panelAuc = model.SelectMarkers(["C", "A"]).ModelBasedAuc(),
            scores = patients.Select(cells => model.Score(cells)),
            probabilities = patients.Select(cells => model.Probability(model.Score(cells))),
            logDensities = ordinary.SelectMany(cells =>
                new[] { model.LogDensity(cells, false), model.LogDensity(cells, true) }),
            contributions = ordinary.SelectMany(cells => model.Contributions(cells).Select(part => part.Value)),
            model = Pins[kind]["model"],
            kind,
        };
        AssertHolds(Pins[kind], JsonSerializer.SerializeToNode(answers));
    }

    // Every pinned key keeps its value, to 1e-10 for a number. New keys may stand beside them.
    private static void AssertHolds(JsonNode pinned, JsonNode found)
    {
        switch (pinned)
        {
            case JsonObject keys:
                Assert.All(keys, key => Assert.True(found.AsObject().ContainsKey(key.Key), key.Key));
                keys.ToList().ForEach(key => AssertHolds(key.Value, found[key.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, found.AsArray().Count);
                items.Zip(found.AsArray()).ToList().ForEach(pair => AssertHolds(pair.First, pair.Second));
                break;
            case JsonValue value when value.GetValueKind() == JsonValueKind.Number:
                var gap = Math.Abs((double)value - (double)found);
                Assert.True(
                    gap <= 1e-10 * Math.Max(1, Math.Abs((double)value)), $"{pinned.GetPath()} was {value}, and is {found}.");
                break;
            default:
                Assert.Equal(pinned?.ToString(), found?.ToString());
                break;
        }
    }
}
