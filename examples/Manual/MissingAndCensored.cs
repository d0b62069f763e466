using Tda.MLNet;

namespace Manual;

internal sealed class MissingAndCensored : ITopic
{
    public void Run()
    {
        var sample = SimulatedStudy.Sample().SelectMarkers(["AFP", "PIV", "OPN"]);

        #region Cells
        var model = TdaFitter.Fit(sample, new TdaSettings { Markers = [new("AFP") { LowerLimit = 0.6 }] });

        Observation[] patient = [Observation.Below(0.6), Observation.Missing, Observation.Exact(95)];
        Console.WriteLine($"Score {model.Score(patient):F2}");
        #endregion
    }
}
