namespace Tda.MLNet.Tests;

/// <summary>
/// A simulated patient. The logs of A, B and C are independent standard normals, shifted in cases by 1.5, 0.7 and 0.
/// </summary>
internal sealed class Patient
{
    public static readonly string[] Markers = ["A", "B", "C"];

    public bool Label { get; set; }

    public float A { get; set; }

    public float B { get; set; }

    public float C { get; set; }

    public float Weight { get; set; } = 1;

    public static Patient[] Draw(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(row => row % 3 == 0).Select(isCase => new Patient
        {
            Label = isCase,
            A = Marker(isCase ? 1.5 : 0),
            B = Marker(isCase ? 0.7 : 0),
            C = Marker(0),
        })];

        float Marker(double shift) => (float)Math.Exp(MathNet.Numerics.Distributions.Normal.Sample(random, shift, 1));
    }

    /// <summary>The same patients, by the way that does not pass through ML.NET.</summary>
    public static TdaSample Sample(IEnumerable<Patient> patients, Func<Patient, Observation[]> cells = null)
    {
        var sample = new TdaSampleBuilder(Markers);
        foreach (var patient in patients)
        {
            sample.Add(
                patient.Label, cells?.Invoke(patient) ?? Array.ConvertAll(patient.Values(), Observation.Exact), patient.Weight);
        }

        return sample.Build();
    }

    public double[] Values() => [A, B, C];

    public double TrueScore() => (1.5 * (Math.Log(A) - 0.75)) + (0.7 * (Math.Log(B) - 0.35));
}

internal sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool PredictedLabel { get; set; }
}
