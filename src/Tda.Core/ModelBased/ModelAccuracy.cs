using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A model-based AUC beside the one that patients' scores gave.</summary>
/// <param name="ModelBased">The AUC that the model implies.</param>
/// <param name="Empirical">The AUC of the patients' scores.</param>
/// <param name="Warning">What to make of it if the two disagree, and otherwise null.</param>
public sealed record AucCheck(double ModelBased, double Empirical, string? Warning);

/// <summary>
/// How accurate a fitted model is. For a panel, ask the model that <see cref="TdaModel.SelectMarkers"/> gives.
/// </summary>
public static partial class ModelAccuracy
{
    /// <summary>
    /// The AUC of the score if the model is true and every marker is measured.
    /// That of a named model can flatter: see <see cref="CheckAuc"/> and <see cref="ModelEvaluation.HonestAuc"/>.
    /// It is exact for a shared transformation, the probit link and exact values.
    /// Otherwise it is simulated from the seed, to about 0.001.
    /// </summary>
    public static double ModelBasedAuc(this TdaModel model, int seed = 0, CancellationToken cancellation = default) =>
        ScoreDistributions.Auc(model, ScoreDistributions.Used(model), ScoreDistributions.Points(model, seed), cancellation);

    /// <summary>
    /// The ROC curve that goes with <see cref="ModelBasedAuc"/>, with its partial AUC, Youden index and cut-offs.
    /// </summary>
    public static RocCurve ModelBasedRoc(this TdaModel model, int seed = 0, CancellationToken cancellation = default) =>
        ScoreDistributions.Roc(model, ScoreDistributions.Points(model, seed), cancellation);

    /// <summary>
    /// Compares the model-based AUC with the empirical one, and warns if it is higher than chance explains.
    /// Of a named model it also warns if it is that much lower.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="sample">
    /// The training patients. Null takes the empirical AUC that the model has kept, which a panel has not.
    /// </param>
    /// <param name="seed">As in <see cref="ModelBasedAuc"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">There is neither a sample nor a kept AUC.</exception>
    public static AucCheck CheckAuc(
        this TdaModel model, TdaSample? sample = null, int seed = 0, CancellationToken cancellation = default)
    {
        var data = sample is null ? null : model.Read(sample);
        var tally = data is null ? null : ScoreTally.Of(model.Score(data), data.GetCaseFlags(), data.Weights);
        var empirical = tally?.Auc() ?? model.Training.EmpiricalAuc.Value
            ?? throw new TdaDataException(
                "This model has kept no empirical AUC, as a panel of a larger model does not. Give the sample.");
        var modelBased = model.ModelBasedAuc(seed, cancellation);

        // Both come from the same patients, so their difference varies about half as much as either.
        var chance = AucIntervals.TypicalError(
            empirical, tally?.ControlWeight ?? model.Training.ControlWeight, tally?.CaseWeight ?? model.Training.CaseWeight);

        // The default's AUC is rightly lower than in its own patients, unless its copula model cannot reach the held-out one.
        var gap = model.Settings.IsAdaptive && !(modelBased < model.Training.HeldOutAuc - 0.03) ? modelBased - empirical : Math.Abs(modelBased - empirical);
        var cause = modelBased < empirical ? "The model does not fit well"
            : model.Training.Rates.Any(rates => rates.MissingInCases + rates.MissingInControls > 0.1) ? "The model flatters, or patients lack markers that it takes as measured"
            : "The model flatters";
        return new(modelBased, empirical, gap <= Math.Max(chance, 0.005) ? null
            : Invariant($"The model-based AUC is {modelBased:F3}, but the patients' own scores give {empirical:F3}. {cause}. Report an out-of-sample AUC."));
    }
}
