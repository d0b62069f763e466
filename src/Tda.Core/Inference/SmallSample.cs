namespace Tda.Core.Inference;

/// <summary>
/// Maximum likelihood divides a variance by n where n − p is due, so a marker's h and δ come out too large, and their
/// standard errors too small, by about √(n / (n − p)). The normal approximation cannot see that by itself, as a
/// bootstrap does.
/// </summary>
internal static class SmallSample
{
    // With hardly more patients than parameters the rule has no meaning.
    private const double LeastShareLeft = 0.25;

    /// <summary>√(n / (n − p)), for the n patients who have the marker and its p parameters.</summary>
    public static double Factor(FittedModel model, int marker, int parameters)
    {
        var training = model.State.Training;
        var patients = training.Weights.Zip(training.Rates[marker].Missing, (weight, missing) => weight * (1 - missing)).Sum();
        return 1 / Math.Sqrt(Math.Max(1 - (parameters / patients), LeastShareLeft));
    }
}
