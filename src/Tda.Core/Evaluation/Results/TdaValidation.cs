using static MathNet.Numerics.SpecialFunctions;

namespace Tda.MLNet;

/// <summary>The evaluation of a locked model in new patients. Nothing was refitted.</summary>
public sealed class TdaValidation : TdaEvaluation
{
    internal TdaValidation(TdaModel model, Dataset data, TdaValidationOptions options)
        : base(
            model,
            PredictionTable.CreateExternal(model, data, options.Predictions is { } given ? ScoredSample.ReadPredictions(data, given) : null),
            markers => PredictionTable.CreateExternal(model, data.MaskExcept(markers)),
            options)
    {
        Drift = DriftCheck.Of(model, data, byClass: true);
        Context = CohortChecks.Check(model, Scored.Table, Drift);
    }

    /// <summary>What the new patients are called.</summary>
    public string Cohort => Options.Cohort;

    /// <summary>How these patients' markers differ from the study's, class by class.</summary>
    public DriftReport Drift { get; }

    /// <summary>The headline, for <see cref="TdaModel.WithValidation"/>.</summary>
    public TdaValidationSummary Summary => new(Cohort, Scored.Patients, Auc, Cutoffs[0].Sensitivity, Cutoffs[0].Specificity)
    {
        Undecided = Decisions.Undecided == 0 ? null : new(
            Decisions.Cases.GetRate(TdaDecision.Positive)!.Value.Value, Decisions.Cases.GetRate(TdaDecision.Undecided)!.Value.Value,
            Decisions.Controls.GetRate(TdaDecision.Positive)!.Value.Value, Decisions.Controls.GetRate(TdaDecision.Undecided)!.Value.Value),
    };

    /// <summary>
    /// The model with its probabilities fitted to these patients by the calibration line, and marked as such. Scores do not change,
    /// nor do decisions unless the cut-off is a risk. Its prevalence is the stated one, or else these patients' own.
    /// </summary>
    /// <exception cref="TdaDataException">The calibration slope is not clearly positive, or the probabilities were not the model's own.</exception>
    public TdaModel Recalibrate()
    {
        if (Calibration is not { Slope: { Lower: > 0 } slope, Intercept: { } intercept })
        {
            throw new TdaDataException(Calibration.Slope is { } uncertain
                ? $"The calibration slope is {uncertain}, so these patients do not show that a higher score means more risk. Add patients, or fit a new model."
                : "The scores separate these cases from these controls, or are all equal, so no line can be fitted to recalibrate them. Add patients.");
        }

        const double Tolerance = 1e-4;
        if (Scored.Predictions.Zip(Model.Probabilities(Scored.Sample)).Any(pair => Math.Abs(pair.First.Probability - pair.Second) > Tolerance))
        {
            throw new TdaDataException("A later step of the pipeline replaces the model's probabilities. Fit that step to the new patients instead.");
        }

        if (Model.Settings.PretestColumn is { } column)
        {
            throw new TdaDataException($"The probabilities rest on those in '{column}', which the model takes as they are. Correct that column instead.");
        }

        // The line gives probabilities at these patients' prevalence. The offset excludes that prevalence, as in a fit.
        double offset = intercept.Value + (slope.Value * Model.Intercept) - Logit(Standardized.CaseShare);
        double prevalence = StatedPrevalence ?? Scored.CaseShare;
        ProbabilityLine line = Model.State.Line;
        return new(Model.WithPrevalence(prevalence).State with
        {
            Line = new(slope.Value * line.Slope, offset, slope.Value * line.PretestSlope),
            Record = Model.Record with
            {
                Recalibration = new(Cohort, Scored.Patients, intercept.Value - Logit(Standardized.CaseShare) + Logit(prevalence), slope.Value),
                Validations = Model.Rule.IsOnRisk ? null : Model.Record.Validations,
            },
        });
    }

    /// <summary>The headline.</summary>
    public override string ToString() => Summary.ToString();
}
