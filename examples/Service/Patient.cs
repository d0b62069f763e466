using System.Text.Json;
using System.Text.Json.Serialization;

namespace Service;

/// <summary>A request. A marker that is left out or null was not measured, so a misspelt name is refused rather than taken for that.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed class Patient
{
    [JsonConverter(typeof(NullAsMissing))]
    public float AFP { get; set; } = float.NaN;

    [JsonConverter(typeof(NullAsMissing))]
    public float PIV { get; set; } = float.NaN;

    [JsonConverter(typeof(NullAsMissing))]
    public float OPN { get; set; } = float.NaN;

    [JsonConverter(typeof(NullAsMissing))]
    public float DKK { get; set; } = float.NaN;

    private sealed class NullAsMissing : JsonConverter<float>
    {
        public override float Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? float.NaN : reader.GetSingle();

        public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, float.IsNaN(value) ? null : (float?)value, options);
    }
}

internal sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool PredictedLabel { get; set; }

    public string? Decision { get; set; }

    public string? NextMarker { get; set; }

    public int MeasuredMarkers { get; set; }

    public bool IsOutOfRange { get; set; }

    public bool IsDoubtful { get; set; }

    public string? Warning { get; set; }
}
