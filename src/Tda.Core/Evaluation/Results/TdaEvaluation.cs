using static Tda.Core.Diagnostics.EvaluationDiagnostics;

namespace Tda.MLNet;

/// <summary>
/// A two-class test in patients that it was not fitted to: in cross-validation, or locked in a new cohort. Each figure is computed
/// when it is first read. Intervals are 95%, and keep a patient's rows together.
/// </summary>
public class TdaEvaluation
{
    private const double DefaultSpecificity = 0.9;

    /// <summary>An intercept of this size moves a risk of 50% by 6 points, and a slope this far from 1 a risk of 90% by 4.</summary>
    private const double MaxIntercept = 0.25, MaxSlopeError = 0.2;

    private readonly PredictionTable _table;
    private readonly DecisionRule[] _rules;
    private readonly Func<IReadOnlyList<string>, PredictionTable> _predictFrom;

    /// <param name="model">The test with its cut-offs.</param>
    /// <param name="table">Its predictions. Those of an external table are decided already.</param>
    /// <param name="predictFrom">Gives the same table from some of the markers alone.</param>
    /// <param name="options">The further questions.</param>
    internal TdaEvaluation(TdaModel model, PredictionTable table, Func<IReadOnlyList<string>, PredictionTable> predictFrom, TdaValidationOptions options)
    {
        (Model, Options, _predictFrom) = (model, options, predictFrom);
        _rules = CutoffSelection.CreateRules(table, model, model.Cutoffs);
        PredictionTable decided = table.Splits.IsExternal ? table : table.ApplyRules(_rules);
        _table = decided.WithRepresentatives(entry => (2 * (int)decided.Results[entry].Reason) + (decided.Results[entry].IsPositive ? 1 : 0));
        Scored = new(_table);
        Standardized = _table.Standardize(model.Settings.Contrast) is { } weighted ? new(weighted) : Scored;
    }

    /// <summary>The model that was evaluated.</summary>
    public TdaModel Model { get; }

    /// <summary>Whether one locked model scored every patient.</summary>
    public bool IsExternal => _table.Splits.IsExternal;

    /// <summary>The patients with their predictions.</summary>
    public ScoredSample Scored { get; }

    /// <summary>The same, with a contrast's diagnoses weighted to their stated mix. Calibration and net benefit rest on it.</summary>
    public ScoredSample Standardized { get; }

    /// <summary>The AUC with its patients, its curve and its comparisons.</summary>
    public OutOfSampleAccuracy Accuracy => Scored.Accuracy;

    /// <summary>The AUC, with its interval.</summary>
    public IntervalEstimate Auc => Accuracy.Auc;

    /// <summary>The AUC within the levels of a site or another column that predicts the class, if that is clearly lower.</summary>
    public (string Column, IntervalEstimate Auc)? StratifiedAuc =>
        Diagnostics.FirstOrDefault(each => each.Kind == TdaWarningKind.Confounding)?.Values is [string name, _, IntervalEstimate auc] ? (name, auc) : null;

    /// <summary>The prevalence of the predictive values and decision curves. Null when they are for these patients as they are.</summary>
    public double? StatedPrevalence => Options.Prevalence ?? Model.Settings.Prevalence;

    /// <summary>The saved cut-offs. The first has the model's decisions, and each other one is evaluated alone.</summary>
    public IReadOnlyList<CutoffPerformance> Cutoffs => field ??=
        [_table.Summarize(Model.Cutoff, StatedPrevalence, Model.Settings.Contrast), .. Model.Cutoffs.Skip(1).Select(Evaluate)];

    /// <summary>The model's Positive, Undecided and Negative patients.</summary>
    public DecisionTable Decisions => Cutoffs[0].Decisions;

    /// <summary>The ends of the grey zone on the score. Null if the model has none.</summary>
    public (double Lower, double Upper)? GreyZone => Model.Rule is var rule && rule.Upper > rule.Lower ? (rule.Lower, rule.Upper) : null;

    /// <summary>The requested points of these patients' own curve. They were chosen here, so they are not validated cut-offs.</summary>
    public IReadOnlyList<CutoffPerformance> OperatingPoints => field ??= [.. Options.OperatingPoints.Select(EvaluateOperatingPoint)];

    /// <summary>The calibration of the probabilities as the model gives them.</summary>
    public CalibrationResult Calibration => field ??= Standardized.Calibration();

    /// <summary>The same at these patients' own prevalence. What is wrong here is not explained by the prevalence.</summary>
    public CalibrationResult CalibrationAtOwnShare => field ??= Standardized.Calibration(Standardized.CaseShare);

    /// <summary>The net benefit at thresholds from 1% to 99%.</summary>
    public IReadOnlyList<NetBenefit> DecisionCurve => field ??= Standardized.DecisionCurve(StatedPrevalence);

    /// <summary>The model against each reference.</summary>
    public IReadOnlyList<ReferenceComparison> References => field ??=
    [
        .. Options.References.Select(reference => IsExternal ? reference.DirectedBy(Model) : reference.DirectedBy(_table.Data, reference.Values))
            .Select(reference => Compare(reference, ReferenceEvaluation.CreateTable(_table, reference))),
    ];

    /// <summary>The model against its own score of the required markers alone. Null if none were named.</summary>
    public ReferenceComparison? RequiredPanel => field ??= Options.RequiredPanel is [_, ..] markers
        ? Compare(new(string.Join(" + ", markers), []) { Direction = ReferenceDirection.Development }, _predictFrom(markers))
        : null;

    /// <summary>The accuracy in each subgroup, column by column, and then by which markers were measured.</summary>
    public IReadOnlyList<SubgroupAccuracy> Subgroups => field ??=
        [.. Options.Subgroups.Append(TdaSubgroups.ByMeasured(Model, _table.Data)).OfType<TdaSubgroups>().SelectMany(Scored.By)];

    /// <summary>Testing in two steps. Null unless a first step was named.</summary>
    public TwoStepAccuracy? TwoStep => field ??= Options.First.Count > 0 ? EvaluateTwoSteps(Options.First) : null;

    /// <summary>The rates per person, whose decision is the highest of their samples'. Null unless patients repeat.</summary>
    public CutoffPerformance? PerPatient => field ??= Scored.Patients.Patients < Scored.Patients.Rows ? EvaluatePerPatient() : null;

    /// <summary>Each site's accuracy, where the sample has sites. In a cross-validation each site is left out in turn.</summary>
    public SiteAccuracy? Sites => field ??= _table.Data.Sites is { } sites ? SiteAccuracy.Evaluate(PredictBySite?.Invoke() ?? _table, sites) : null;

    /// <summary>What limits the figures, the most severe first.</summary>
    public IReadOnlyList<TdaWarning> Diagnostics => field ??= [.. FindDiagnostics().OfType<TdaWarning>().OrderBy(each => each.Severity)];

    /// <summary>The messages of <see cref="Diagnostics"/>.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.ToMessages();

    internal TdaValidationOptions Options { get; }

    /// <summary>The diagnostics of the resampling, or of the new cohort.</summary>
    internal IEnumerable<TdaWarning> Context { get; init; } = [];

    internal Func<PredictionTable>? PredictBySite { get; init; }

    /// <summary>Testing in two steps with any first step, under the model's cut-offs. Null if the patients with every marker lack a class.</summary>
    public TwoStepAccuracy? EvaluateTwoSteps(IReadOnlyList<string> first) =>
        TwoStepAccuracy.Evaluate(_table, _predictFrom(first).ApplyRules(_rules).Results, first, Model, StatedPrevalence);

    private static bool Differs(IntervalEstimate? estimate, double ideal, double tolerance) =>
        estimate is { } known && (known.Lower > ideal || known.Upper < ideal) && Math.Abs(known.Value - ideal) > tolerance;

    private CutoffPerformance Evaluate(TdaCutoff cutoff) =>
        _table.ApplyRules(CutoffSelection.CreateRules(_table, Model, [cutoff])).Summarize(cutoff, StatedPrevalence, Model.Settings.Contrast);

    private ReferenceComparison Compare(TdaReference reference, PredictionTable other)
    {
        double specificity = Options.OperatingPoints.Concat(Model.Cutoffs.Select(cutoff => cutoff.Target))
            .FirstOrDefault(target => target is { Rule: CutoffRule.Specificity, Value: < 1 })?.Value ?? DefaultSpecificity;
        return ReferenceEvaluation.Compare(_table, other, reference, Model.Cutoff, specificity, StatedPrevalence, Options.Seed);
    }

    /// <summary>The rate that the target leaves free also carries the uncertainty of choosing the cut-off.</summary>
    private CutoffPerformance EvaluateOperatingPoint(CutoffTarget target)
    {
        CutoffPerformance point = Evaluate(target.IsStated ? target.AsStated() : target.On(Accuracy.Roc));
        var pooled = new PooledScores(_table);
        IntervalEstimate Widen(IntervalEstimate rate, CutoffRule fixedRule, Func<RocPoint, double> getRate) =>
            !target.IsStated && target.Rule != fixedRule && rate.Value is > 0 and < 1
            && pooled.Outcomes.BootstrapStandardError(Options.Seed, weights => getRate(target.PointOn(pooled.GetRoc(weights)))) is var error && error > rate.StandardError
                ? Proportions.Wilson(rate.Value, rate.Value * (1 - rate.Value) / (error * error))
                : rate;
        return point with
        {
            Sensitivity = Widen(point.Sensitivity, CutoffRule.Sensitivity, each => each.Sensitivity),
            Specificity = Widen(point.Specificity, CutoffRule.Specificity, each => each.Specificity),
            ObservedPredictiveValues = default,
        };
    }

    private CutoffPerformance EvaluatePerPatient()
    {
        Dataset data = _table.Data;
        List<IGrouping<(int Patient, int Label), int>> people = [.. _table.GetRows().GroupBy(row => (data.Patients!.OfRow[row], data.Labels[row]))];
        TdaPrediction Combine(IEnumerable<TdaPrediction> samples) =>
            samples.MinBy(each => each.Decision == TdaDecision.Positive ? 0 : each.Decision == TdaDecision.Undecided ? 1 : 2) with { IsPositive = samples.Any(each => each.IsPositive) };
        PredictionColumns columns = PredictionColumns.FromResults([.. people.Select(rows => Combine(rows.Select(row => Scored.Predictions[row])))]);
        return new PredictionTable(new([], [], [.. people.Select(rows => rows.Key.Label)]), Splits.CreateExternal(people.Count), columns).Summarize(Model.Cutoff, null);
    }

    private IEnumerable<TdaWarning?> FindDiagnostics() =>
    [
        .. Context,
        .. AccuracyChecks.Check(Accuracy, Options.Confounders),
        .. Cutoffs.Select(CheckTarget),
        IsExternal && Math.Min(Scored.Patients.CasePatients, Scored.Patients.ControlPatients) < ReferenceEvaluation.MinPatientCount ? FewPatients.Create(Scored.Patients) : null,
        .. References.Append(RequiredPanel).SelectMany(comparison => comparison?.Diagnostics ?? []),
        IsExternal ? CheckIntercept() : null,
        CalibrationAtOwnShare.Slope is { Value: > 0 } slope && Auc.Lower > 0.5 && Differs(slope, 1, MaxSlopeError)
            ? WrongSlope.Create(slope.Value < 1 ? "over-confident" : "under-confident", slope.Value)
            : null,
        Options.First.Count > 0 && TwoStep is null ? NoCompleteCases.Create() : null,
        .. Options.Subgroups.Where(column => Subgroups.All(subgroup => subgroup.Trait != column.Name)).Select(column => EmptySubgroups.Create(column.Name)),
    ];

    private TdaWarning? CheckTarget(CutoffPerformance performance)
    {
        TdaCutoff cutoff = performance.Cutoff;
        IntervalEstimate achieved = cutoff.Target.Rule == CutoffRule.Specificity ? (performance.Weighted ?? performance).Specificity : (performance.Weighted ?? performance).Sensitivity;
        return cutoff.PatientsNeeded is not null ? (IsExternal ? null : TargetUnreachable.Create(cutoff))
            : cutoff.Target.Rule is CutoffRule.Specificity or CutoffRule.Sensitivity && achieved.Upper < cutoff.Target.Value ? TargetMissed.Create(cutoff.Target, achieved.Value)
            : null;
    }

    /// <summary>With a stated prevalence these patients need not be a cross-section, so their own prevalence is no fault of the model.</summary>
    private TdaWarning? CheckIntercept()
    {
        IntervalEstimate? atOwn = CalibrationAtOwnShare.InTheLarge, relevant = StatedPrevalence is null ? Calibration.InTheLarge : atOwn;
        static string Describe(IntervalEstimate? intercept) => intercept!.Value.Value < 0 ? "high" : "low";
        string remedy = Context.Any(each => each.Kind == TdaWarningKind.UnknownCovariate) ? "" : " Recalibrate the model before its probabilities are used here.";
        return !Differs(relevant, 0, MaxIntercept) ? null
            : Differs(atOwn, 0, MaxIntercept) || Math.Abs(atOwn!.Value.Value) > Math.Abs(relevant!.Value.Value) / 2
                ? WrongIntercept.Create(Describe(atOwn), atOwn!.Value.Value, remedy)
            : WrongPrevalence.Create(Describe(relevant), Scored.AssumedPrevalence, Scored.CaseShare);
    }
}
