using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet;

namespace Manual;

/// <summary>study.csv: 300 simulated patients with four correlated log-normal markers, and a few missing cells.</summary>
internal static class SimulatedStudy
{
    /// <summary>The columns Label, AFP, PIV, OPN and DKK.</summary>
    public static IDataView Data(MLContext ml) =>
        ml.Data.LoadFromTextFile<Patient>("study.csv", new TextLoader.Options { Separators = [','], HasHeader = true, MissingRealsAsNaNs = true });

    public static TdaSample Sample()
    {
        var ml = new MLContext();
        var sample = new TdaSampleBuilder(["AFP", "PIV", "OPN", "DKK"]);
        foreach (var patient in ml.Data.CreateEnumerable<Patient>(Data(ml), reuseRowObject: true))
        {
            sample.Add(patient.Label, [patient.AFP, patient.PIV, patient.OPN, patient.DKK]);
        }

        return sample.Build();
    }

    /// <summary>Three fifths of the patients, and the rest.</summary>
    public static (TdaSample Development, TdaSample Later) Cohorts()
    {
        TdaSample study = Sample();
        ILookup<bool, int> isLater = Enumerable.Range(0, study.RowCount).ToLookup(row => row % 5 >= 3);
        return (study.SelectRows([.. isLater[false]]), study.SelectRows([.. isLater[true]]));
    }
}

#region Classes
internal sealed class Patient
{
    [LoadColumn(0)] public bool Label { get; set; }
    [LoadColumn(1)] public float AFP { get; set; }
    [LoadColumn(2)] public float PIV { get; set; }
    [LoadColumn(3)] public float OPN { get; set; }
    [LoadColumn(4)] public float DKK { get; set; }
}

internal sealed class Prediction
{
    public float Score { get; set; }
    public float Probability { get; set; }
    public bool PredictedLabel { get; set; }
}
#endregion
