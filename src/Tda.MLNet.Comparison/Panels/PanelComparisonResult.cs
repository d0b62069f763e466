namespace Tda.MLNet.Comparison;

/// <summary>What a <see cref="PanelComparison"/> found.</summary>
public sealed class PanelComparisonResult
{
    private const int MaxLevelCount = 40;

    /// <summary>A loss is shown to be small if its one-sided 90% bound, this many standard errors above it, is within the margin.</summary>
    private const double LossCriticalValue = 1.28;

    private static readonly int[] Sizes = [1, 2, 3, 5, 10, 20];

    private readonly CrossValidation _run;
    private readonly PanelProblem _problem;
    private readonly PanelAccuracy _full, _choice;

    /// <param name="run">The folds.</param>
    /// <param name="search">The allowed panels.</param>
    /// <param name="frontiers">By split, once the folds have run: the best panel at each cost in its training rows.</param>
    /// <param name="margin">The most AUC that may be given up.</param>
    internal PanelComparisonResult(CrossValidation run, PanelSearch search, IReadOnlyDictionary<int, List<FoundPanel>> frontiers, double margin)
    {
        (_run, _problem, Margin, IsExhaustive) = (run, search.Problem, margin, search.All is not null);
        _full = new(run, _problem, search.Full);
        PanelAccuracy Reselect(int[] panel, Predicate<FoundPanel> isAllowed) => new(run, _problem, panel, split =>
            frontiers.TryGetValue(split, out List<FoundPanel>? own) ? own[Math.Max(0, own.FindLastIndex(isAllowed))].Markers : panel);
        bool IsPartial(int[] panel) => !panel.SequenceEqual(search.Full);

        // Each level is the best panel at a cost, and is evaluated as chosen again in each split.
        PanelAccuracy[] largest = _problem.Allows(search.Full) ? [_full] : [];
        Dictionary<PanelAccuracy, double> objectives = Rank(search.All?.Where(IsPartial).Select(panel => new PanelAccuracy(run, _problem, panel)) ?? []);
        List<FoundPanel> frontier = IsExhaustive ? FindFrontier(objectives) : Thin(search.FindFrontier(Model, run.TestData, run.Workers.Cancellation));
        frontier.RemoveAll(panel => !IsPartial(panel.Markers) || panel.Cost > _full.Cost);
        PanelAccuracy[] levels = [.. frontier.Select(level => Reselect(level.Markers, panel => panel.Cost <= level.Cost * PanelProblem.Rounding)), .. largest];
        Dictionary<PanelAccuracy, double> ofLevels = Rank(levels);
        Panels =
        [
            .. (IsExhaustive ? objectives.Concat(ofLevels.Where(level => level.Key == _full)) : ofLevels)
                .OrderByDescending(panel => panel.Value).ThenBy(panel => panel.Key.Markers.Count).Select(panel => panel.Key),
        ];
        BySize = new SortedList<int, PanelAccuracy>(Sizes.Where(size => size < search.Full.Length && frontier.Exists(panel => panel.Markers.Length <= size))
            .Select(size => (size, Reselect(frontier.FindLast(panel => panel.Markers.Length <= size).Markers, panel => panel.Markers.Length <= size)))
            .Concat(largest.Select(panel => (panel.Markers.Count, panel))).ToDictionary());

        // Among useless panels one is luckiest, so the test against chance allows for their number.
        PanelAccuracy best = levels.MaxBy(level => ofLevels[level])!;
        double critical = IntervalEstimate.CriticalValue(1 - (0.05 / levels.Length));
        _choice = levels.FirstOrDefault(
            level => level.Auc.Value - 0.5 > critical * level.Auc.StandardError && IsWithinMargin(level, levels[^1]) && IsWithinMargin(level, best), levels[^1]);
        PanelAccuracy? benchmark = _choice == levels[^1] ? null : _choice == best ? levels[^1] : best;
        (Benchmark, GivenUp) = (Panels.FirstOrDefault(panel => benchmark?.Markers.SequenceEqual(panel.Markers) == true), benchmark?.OutOfSample.CompareWith(_choice.OutOfSample));
    }

    /// <summary>The model of all markers, fitted to all rows. <see cref="TdaModel.SelectMarkers"/> gives a panel's.</summary>
    public TdaModel Model => _run.Test!;

    /// <summary>
    /// The panels, by falling AUC. Where they can score different patients, each is ranked by what it loses against all markers on
    /// its own patients, so an easier group of patients lifts no panel.
    /// </summary>
    public IReadOnlyList<PanelAccuracy> Panels { get; }

    /// <summary>The best panel of at most 1, 2, 3, 5, 10 and 20 markers, and of all. Each AUC is that of choosing again in each split.</summary>
    public IReadOnlyDictionary<int, PanelAccuracy> BySize { get; }

    /// <summary>
    /// Whether <see cref="Panels"/> holds every allowed panel, as it does with up to 8 markers to choose from. Otherwise it holds the
    /// best panel found for each of up to 40 costs, and each AUC is that of searching again in each split's training rows.
    /// </summary>
    public bool IsExhaustive { get; }

    /// <summary>
    /// The cheapest panel that beats chance and is, with 90% confidence, within <see cref="Margin"/> of both the best panel and the
    /// largest. If none is shown to be, it is the largest: all markers or, where the budgets forbid that, the best panel that they allow.
    /// </summary>
    public PanelAccuracy Recommended => Panels.First(panel => panel.Markers.SequenceEqual(_choice.Markers));

    /// <summary>The most AUC that a cheaper panel was allowed to give up.</summary>
    public double Margin { get; }

    /// <summary>The best panel or, if the recommended one is the best, the largest. Null if the recommended one is the largest.</summary>
    public PanelAccuracy? Benchmark { get; }

    /// <summary><see cref="Benchmark"/> minus the recommended panel, both as chosen again in each split. Null with the benchmark.</summary>
    public PairedAccuracy? GivenUp { get; }

    /// <summary>Its model, to deploy. It is that panel of <see cref="Model"/>.</summary>
    public TdaModel RecommendedModel => _choice.Model;

    /// <summary>The AUC to quote for it: each split chose its own panel, for no more than that cost, from its training rows.</summary>
    public IntervalEstimate RecommendedAuc => RecommendedOutOfSample.Auc;

    /// <summary>The patients behind <see cref="RecommendedAuc"/>, and its comparisons with other panels and with a reference.</summary>
    public OutOfSampleAccuracy RecommendedOutOfSample => field ??= new(Table);

    /// <summary>The proportion of splits that chose that very panel. If it is low, other panels do about as well.</summary>
    public double RecommendedShare => _choice.SelectionFrequency;

    /// <summary>Leaks, failures and shortfalls.</summary>
    public IReadOnlyList<string> Warnings => _run.Diagnostics
        .Concat(new[] { RecommendedOutOfSample.NoIntervalDiagnostic, RecommendedOutOfSample.CoverageDiagnostic }.OfType<TdaWarning>()).ToMessages();

    private PredictionTable Table => field ??= _choice.Predict(_run.TestData, hasResults: true);

    /// <summary>The recommended panel with its cut-offs, as <see cref="TdaEvaluation.Model"/>, and every out-of-sample figure of it.</summary>
    /// <param name="targets">What the cut-offs are to achieve. None takes a score of 0.</param>
    /// <param name="options">Further questions, such as references and subgroups.</param>
    /// <exception cref="TdaDataException">A target or an option is wrong.</exception>
    public TdaEvaluation Evaluate(IEnumerable<CutoffTarget> targets, TdaValidationOptions? options = null)
    {
        (options ??= new()).Check();
        return _run.Evaluate(
            CutoffSelection.Select(RecommendedModel, targets, () => Table),
            options,
            cells => ReferenceEquals(cells, _run.TestData) ? Table : _choice.Predict(cells, hasResults: true));
    }

    /// <summary>A cut-off for the recommended panel, on the curve of its held-out scores. Each split's is read from the other rows.</summary>
    /// <param name="rule">Picks a point of an empirical ROC curve, as in <c>roc => roc.Youden</c> or <c>roc => roc.AtSensitivity(0.9)</c>.</param>
    public CutoffPerformance Cutoff(Func<RocCurve, RocPoint> rule)
    {
        ArgumentNullException.ThrowIfNull(rule);
        TdaCutoff Choose(PredictionTable table)
        {
            RocCurve roc = new PooledScores(table).GetRoc();
            return TdaCutoff.At(roc.FiniteCutoff(rule(roc)));
        }

        PredictionTable decided = Table.ApplyRules(Array.ConvertAll(Table.Splits.TestRows, tested =>
            Core.Scoring.DecisionRule.Create([Choose(Table.Where(row => Array.BinarySearch(tested, row) < 0))], 1)));
        return decided.WithRepresentatives(entry => (int)decided.Results[entry].Decision).Summarize(Choose(Table), prevalence: null);
    }

    /// <summary>The recommended panel in two steps, out of sample: these markers first, and the rest in patients left Undecided.</summary>
    /// <param name="first">Some of its markers. Require them, so that every split's panel has them.</param>
    /// <param name="targets">What the cut-offs are to achieve. None takes a score of 0.</param>
    /// <exception cref="TdaDataException">A name is unknown, or the patients who have every marker lack a class.</exception>
    public TwoStepAccuracy TwoStep(IReadOnlyList<string> first, params IReadOnlyList<CutoffTarget> targets) =>
        Evaluate(targets).EvaluateTwoSteps(first) ?? throw new TdaDataException(EvaluationDiagnostics.NoCompleteCases.Create().Message);

    /// <summary>Any panel that was named in advance, such as the required markers alone, on the same splits. It need not meet the budgets.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public PanelAccuracy AccuracyOf(IEnumerable<string> markers) =>
        new(_run, _problem, [.. MarkerNames.Checked(markers).Select(name => MarkerNames.IndexOf(Model.Markers, name)).Order()]);

    // The AUC rises fastest at the cheap end, so the retained positions grow geometrically.
    private static List<FoundPanel> Thin(List<FoundPanel> frontier) => frontier.Count < MaxLevelCount ? frontier :
    [
        .. Enumerable.Range(1, MaxLevelCount - 1)
            .Select(step => frontier[Math.Max(step, (int)Math.Round(Math.Pow(frontier.Count, step / (MaxLevelCount - 1.0)))) - 1]).Distinct(),
    ];

    // A marker that the fit ignored is listed, but never recommended.
    private List<FoundPanel> FindFrontier(Dictionary<PanelAccuracy, double> objectives)
    {
        var archive = new FrontierPanels();
        foreach ((PanelAccuracy panel, double objective) in objectives.Where(each => !each.Key.Indices.Except(_full.Indices).Any()))
        {
            archive.Offer(panel.Indices, objective, panel.Cost);
        }

        return archive.Panels;
    }

    /// <summary>Each panel's AUC less that of all markers, in the patients whom it can score.</summary>
    private Dictionary<PanelAccuracy, double> Rank(IEnumerable<PanelAccuracy> candidates)
    {
        (PanelAccuracy[] panels, OutOfSampleAccuracy full) = ([.. candidates], _full.OutOfSample);
        PatientCounts all = full.Scored;
        return panels.Zip(_run.Workers.Map(panels.Length, k => panels[k].OutOfSample is var own && own.Scored == all
            ? own.MeanAuc - full.MeanAuc
            : (own.CompareWith(full)?.Auc.Difference.Value - TrainingAuc.ComputePenalty(own.Scored, all)) ?? double.NegativeInfinity)).ToDictionary();
    }

    private bool IsWithinMargin(PanelAccuracy level, PanelAccuracy other) => level == other
        || (other.OutOfSample.CompareWith(level.OutOfSample) is { WhyNoInterval: null, Auc.Difference: var loss }
            && loss.Value + (LossCriticalValue * loss.StandardError) <= Margin);
}
