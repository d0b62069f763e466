namespace Tda.MLNet;

/// <summary>What a model that had not seen a patient said of them.</summary>
/// <param name="Split">The split, counted from 0.</param>
/// <param name="Row">The patient's row in the data, counted from 0.</param>
/// <param name="IsCase">The patient's class.</param>
/// <param name="Score">The method's score. For TDA it is the log-likelihood ratio.</param>
/// <param name="Probability">The probability of being a case, if the method gives one.</param>
public readonly record struct OutOfSampleScore(int Split, int Row, bool IsCase, double Score, double? Probability);
