namespace Tda.MLNet;

public partial class TdaModel
{
    /// <summary>The cut-offs saved with the model. Empty if none was chosen.</summary>
    public IReadOnlyList<TdaCutoff> Cutoffs => field ??= [.. (Record.Cutoffs ?? []).Select(AsScore)];

    /// <summary>The cut-off that calls a patient positive: the first of <see cref="Cutoffs"/>, or else a score of 0.</summary>
    public TdaCutoff Cutoff => Cutoffs is [var first, ..] ? first : TdaCutoff.At(0);

    /// <summary>The headlines of the validations that were kept with the model, oldest first.</summary>
    public IReadOnlyList<TdaValidationSummary> Validations => Record.Validations ?? [];

    /// <summary>Where the probabilities were last recalibrated. Null if they are the study's.</summary>
    public TdaRecalibration? Recalibration => Record.Recalibration;

    internal ClinicalRecord Record => State.Record;

    internal DecisionRule Rule => DecisionRule.Create(Cutoffs, CalibrationSlope);

    /// <summary>
    /// The same model with these cut-offs, the first of which gives PredictedLabel. With one for a sensitivity and one for a
    /// specificity, the scores between them are Undecided. If the first moves, <see cref="Validations"/> are dropped, since they
    /// were of another test.
    /// </summary>
    /// <exception cref="TdaDataException">A cut-off is not finite, or its target is out of range.</exception>
    public TdaModel WithCutoffs(IEnumerable<TdaCutoff> cutoffs)
    {
        TdaCutoff[] all = [.. cutoffs];
        var record = (Record with { Cutoffs = all.Length > 0 ? Array.AsReadOnly(all) : null }).Checked();
        var rule = DecisionRule.Create(all, CalibrationSlope);
        var hasMoved = ((float)rule.Cut, rule.IsOnRisk, rule.UndecidedLabel) != ((float)Rule.Cut, Rule.IsOnRisk, Rule.UndecidedLabel);
        return new(State with { Record = hasMoved ? record with { Validations = null } : record });
    }

    /// <summary>The same model, keeping a validation's headline. It replaces an earlier one on a cohort of the same name.</summary>
    /// <exception cref="TdaDataException">The summary has no name, or a figure out of range.</exception>
    public TdaModel WithValidation(TdaValidationSummary validation)
    {
        ArgumentNullException.ThrowIfNull(validation);
        var others = Validations.Where(earlier => earlier.Cohort != validation.Cohort);
        return new(State with { Record = (Record with { Validations = [.. others, validation] }).Checked() });
    }

    /// <summary>
    /// The decision rule as two scores, for a patient of average covariates who lacks these markers: Negative at or below the
    /// first, Positive above the second, and Undecided between them.
    /// </summary>
    /// <exception cref="TdaDataException">A name is unknown.</exception>
    public (double Negative, double Positive) GetDecisionThresholds(params IEnumerable<string> missingMarkers)
    {
        const double MaxScore = 1e4;
        int[] missing = [.. missingMarkers.Select(name => MarkerNames.IndexOf(Markers, name)).Intersect(State.Classes.Used)];
        double doubt = missing.Length == 0 ? 0 : State.CreateMissingEvidence().Doubt(missing, new double[missing.Length * (missing.Length + 2)]);
        DecisionRule rule = Rule;
        double FindBoundary(Func<TdaDecision, bool> isBelow)
        {
            (double low, double high) = (-MaxScore, MaxScore);
            for (double middle = 0; high - low > 1e-11; middle = (low + high) / 2)
            {
                TdaDecision decision = rule.Apply(new(middle, (CalibrationSlope * middle) + Intercept, false) { Doubt = doubt }).Decision;
                (low, high) = isBelow(decision) ? (middle, high) : (low, middle);
            }

            return low;
        }

        return (FindBoundary(decision => decision == TdaDecision.Negative), FindBoundary(decision => decision != TdaDecision.Positive));
    }

    // A risk's score follows the prevalence.
    private TdaCutoff AsScore(TdaCutoff cutoff) => cutoff.Target.Rule != CutoffRule.Risk
        ? cutoff
        : cutoff with { Score = (MathNet.Numerics.SpecialFunctions.Logit(cutoff.Target.Value) - Intercept) / CalibrationSlope };
}
