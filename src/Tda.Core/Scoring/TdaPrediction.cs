namespace Tda.MLNet;

/// <summary>What a model said of one row.</summary>
/// <param name="Score">The score. NaN for a row that has none, which is then counted apart.</param>
/// <param name="LogOdds">
/// The logit of the probability of being a case. Unlike the probability, it does not round to a certainty.
/// </param>
/// <param name="IsPositive">PredictedLabel, which every row has. Read <see cref="Decision"/> to know whether it is settled.</param>
public readonly record struct TdaPrediction(double Score, double LogOdds, bool IsPositive)
{
    /// <summary>For a row in which none of the model's markers was measured.</summary>
    public static TdaPrediction None => new(double.NaN, double.NaN, false) { Doubt = double.PositiveInfinity, Reason = UndecidedReason.NothingMeasured };

    /// <summary>The probability of being a case.</summary>
    public double Probability => MathNet.Numerics.SpecialFunctions.Logistic(LogOdds);

    /// <summary>The result to act on.</summary>
    public TdaDecision Decision { get; init; } =
        double.IsNaN(Score) ? TdaDecision.Undecided : IsPositive ? TdaDecision.Positive : TdaDecision.Negative;

    /// <summary>
    /// The standard deviation of what the missing markers would add to the score: 0 with none missing, and infinite with all.
    /// </summary>
    public double Doubt { get; init; }

    /// <summary>The missing marker that would tell most, for an Undecided patient who lacks any. Otherwise null.</summary>
    public string? NextMarker { get; init; }

    /// <summary>Why the patient is Undecided.</summary>
    public UndecidedReason Reason { get; init; }

    /// <summary>From a pipeline's three outputs.</summary>
    /// <exception cref="TdaDataException">The probability is not from 0 to 1.</exception>
    public static TdaPrediction FromProbability(double score, double probability, bool isPositive) =>
        new(score, CalibrationLine.LogOdds(Require.Rate(probability)), isPositive);
}
