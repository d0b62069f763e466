namespace Tda.MLNet;

// Simulated patients and studies from a fitted model.
public static partial class ModelAccuracy
{
    internal const int MostPatients = 5_000_000;

    /// <summary>
    /// Draws a study, controls first.
    /// Levels and detection limits apply as in training, and a marker that the fit ignored is missing.
    /// </summary>
    /// <param name="model">The model taken as the truth.</param>
    /// <param name="controls">The number of controls.</param>
    /// <param name="cases">The number of cases.</param>
    /// <param name="seed">The same seed gives the same study.</param>
    /// <param name="withMissing">Whether cells go missing at random, as often as in the training sample.</param>
    public static TdaSample Simulate(this TdaModel model, int controls, int cases, int seed = 0, bool withMissing = false) =>
        SimulatedStudy.Draw(
            model,
            Require.Between(controls, 0, MostPatients),
            Require.Between(cases, 0, MostPatients),
            withMissing,
            RandomStreams.Open(seed, -1));
}
