namespace Tda.Reporting.Tables;

/// <summary>A test's decisions and cut-offs, for the report and the terminal.</summary>
internal static class DecisionTables
{
    private const int MaxCutoffsAcross = 4;

    /// <summary>The decisions that anyone had, from Negative to Positive.</summary>
    public static TdaDecision[] ListDecisions(params IEnumerable<DecisionTable> tables) =>
        tables.Any(table => table.Undecided > 0) ? [TdaDecision.Negative, TdaDecision.Undecided, TdaDecision.Positive] : [TdaDecision.Negative, TdaDecision.Positive];

    /// <summary>As in "score > 0.52" or "risk > 20%".</summary>
    public static string FormatCondition(TdaCutoff cutoff) =>
        cutoff.Target.Rule == CutoffRule.Risk ? $"risk > {StatedPercent(cutoff.Target.Value)}" : $"score > {FormatScore(cutoff.Score)}";

    public static string FormatScore(double score) => score == 0 ? "0" : Fixed(score, 2);

    public static string FormatTarget(TdaCutoff cutoff) => cutoff.Target.Rule is CutoffRule.Sensitivity or CutoffRule.Specificity && cutoff.PatientsNeeded is null
        ? $"Target: {cutoff.Target}"
        : string.Concat(FormatCondition(cutoff)[..1].ToUpperInvariant(), FormatCondition(cutoff).AsSpan(1));

    /// <summary>Each decision's counts, likelihood ratio and post-test risk, with the Undecided split by reason.</summary>
    public static Table CreateDecisions(TdaEvaluation test)
    {
        (DecisionTable counts, DecisionTable rates) = (test.Decisions, (test.Cutoffs[0].Weighted ?? test.Cutoffs[0]).Decisions);
        DecisionCounts[] classes = [counts.Cases, counts.Controls];
        var table = new Table(test.GetId("decisions"), Sentences(
            $"Decisions {test.Setting}, with 95% confidence intervals.",
            test.Scored.Patients.Patients < test.Scored.Patients.Rows ? "Counts are of samples." : null,
            test.Cutoffs[0].Weighted is null ? null : "Likelihood ratios and risks are weighted to the stated mix of diagnoses."));
        table.Columns("Decision", "Cases", "Controls", "Likelihood ratio").Group("Post-test risk", test.Prevalences.Select(each => "from " + StatedPercent(each)));
        void AddCounts(string heading, Func<DecisionCounts, double> count) =>
            table.Add([heading, .. classes.Select(count).Select(each => Count(each)), None, .. test.Prevalences.Select(_ => None)]);
        foreach (TdaDecision decision in ListDecisions(counts))
        {
            table.Add(
            [
                decision + (test.GreyZone is null ? "" : decision switch { TdaDecision.Negative => " (rule out)", TdaDecision.Positive => " (rule in)", _ => "" }),
                .. classes.Select(each => $"{Count(each.GetCount(decision))}: {Interval(each.GetRate(decision), Percent)}"),
                Ratio(rates.GetLikelihoodRatio(decision)),
                .. test.Prevalences.Select(prevalence => rates.GetPostTestRisk(decision, prevalence))
                    .Select(risk => risk is null ? None : test.Prevalences.Count == 1 ? Interval(risk, Percent) : Percent(risk.Value.Value)),
            ], isMarked: decision != TdaDecision.Undecided);
            foreach (UndecidedReason reason in classes.SelectMany(each => each.UndecidedByReason.Keys).Where(_ => decision == TdaDecision.Undecided).Distinct().Order())
            {
                AddCounts(reason == UndecidedReason.GreyZone ? "· in the grey zone" : "· for missing markers", each => each.UndecidedByReason.GetValueOrDefault(reason));
            }
        }

        if (classes.Any(each => each.Unmeasured > 0))
        {
            AddCounts("No marker measured (Undecided, in no rate)", each => each.Unmeasured);
        }

        return table;
    }

    /// <summary>The saved cut-offs, and then any exploratory ones. The second end of a grey zone is part of the first column.</summary>
    public static IEnumerable<Table> CreateCutoffs(TdaEvaluation test)
    {
        bool EndsZone(TdaCutoff cutoff) => test.GreyZone is var (lower, upper) && (cutoff.Score == lower || cutoff.Score == upper);
        (string Heading, CutoffPerformance Performance)[] all =
        [
            (test.GreyZone is null ? FormatTarget(test.Model.Cutoff) : "With the grey zone", test.Cutoffs[0]),
            .. test.Cutoffs.Skip(1).Where(each => !EndsZone(each.Cutoff)).Select(each => (FormatTarget(each.Cutoff), each)),
            .. test.OperatingPoints.Select(each => ($"Exploratory: {each.Cutoff.Target}", each)),
        ];
        return all.Chunk(MaxCutoffsAcross).Select((columns, part) =>
        {
            var table = new Table(test.GetId(part == 0 ? "cut-offs" : Invariant($"cut-offs-{part + 1}")), Sentences(
                $"Accuracy at each cut-off {test.Setting}.", test.OperatingPoints.Count > 0 ? "An exploratory cut-off was read off these patients' ROC curve." : null));
            table.Columns(["Measure", .. columns.Select(column => column.Heading)]);
            CutoffPerformance[] cutoffs = Array.ConvertAll(columns, column => column.Performance);
            table.Add("Cut-off", cutoffs, each => each == test.Cutoffs[0] && test.GreyZone is var (lower, upper)
                ? $"{FormatScore(lower)} and {FormatScore(upper)}"
                : FormatCondition(each.Cutoff));
            AddRates(table, cutoffs);
            foreach (double prevalence in test.Prevalences)
            {
                DecisionTable GetRates(CutoffPerformance each) => (each.Weighted ?? each).Decisions;
                table.Add($"PPV at {StatedPercent(prevalence)}", cutoffs, each => Interval(GetRates(each).GetPostTestRisk(TdaDecision.Positive, prevalence), Percent));
                table.Add($"NPV at {StatedPercent(prevalence)}", cutoffs, each => GetRates(each).GetPostTestRisk(TdaDecision.Negative, prevalence) is { } risk
                    ? Interval(new IntervalEstimate(1 - risk.Value, risk.StandardError, 1 - risk.Upper, 1 - risk.Lower), Percent)
                    : None);
            }

            return table;
        });
    }

    /// <summary>The headings of the two rates of correct decisions. With Undecided patients they are not a sensitivity and a specificity.</summary>
    public static (string OfCases, string OfControls) NameRates(params IEnumerable<DecisionTable> tables) =>
        tables.Any(table => table.Undecided > 0) ? ("Cases Positive", "Controls Negative") : ("Sensitivity", "Specificity");

    /// <summary>Adds the counts and the rates of some tests, one per column.</summary>
    public static void AddRates(Table table, CutoffPerformance[] tests, params string[][] furtherCells)
    {
        DecisionTable[] columns = Array.ConvertAll(tests, each => each.Decisions);
        TdaDecision[] decisions = [.. Enumerable.Reverse(ListDecisions(columns))];
        string FormatCounts(DecisionCounts counts) => string.Join(" / ", decisions.Select(decision => Count(counts.GetCount(decision))));
        void Add(string heading, Func<DecisionTable, string> format, int? further = null) =>
            table.Add([heading, .. columns.Select(format), .. furtherCells.Select(cells => further is { } index ? cells[index] : None)], isMarked: further is not null);
        Add($"Cases: {string.Join(" / ", decisions)}", each => FormatCounts(each.Cases));
        Add($"Controls: {string.Join(" / ", decisions)}", each => FormatCounts(each.Controls));
        Add(NameRates(columns).OfCases, each => Interval(each.Cases.GetRate(TdaDecision.Positive), Percent), 0);
        Add(NameRates(columns).OfControls, each => Interval(each.Controls.GetRate(TdaDecision.Negative), Percent), 1);
    }

    /// <summary>
    /// The saved model's thresholds for each pattern of missing markers, the most frequent first, with the decisions that they give
    /// these rows.
    /// </summary>
    public static Table CreateRule(TdaEvaluation test, int maxPatternCount)
    {
        (TdaModel model, TdaSample sample) = (test.Model, test.Scored.Sample.SelectMarkers(test.Model.Markers));
        IReadOnlyList<TdaPrediction> predictions = test.IsExternal ? test.Scored.Predictions : model.Predictions(sample);
        bool[] isIgnored = [.. model.Markers.Select(marker => model.Marker(marker).IsIgnored)];
        string[] ListMissing(int row) => [.. model.Markers.Where((_, j) => !isIgnored[j] && !model.Uses(j, sample[row, j]))];
        List<IGrouping<string, int>> patterns =
        [
            .. Enumerable.Range(0, sample.RowCount).Where(row => sample.Weight(row) > 0 && predictions[row].Reason != UndecidedReason.NothingMeasured)
                .GroupBy(row => string.Join(", ", ListMissing(row))).OrderByDescending(rows => rows.Count()),
        ];
        bool isOnRisk = model.Cutoff.Target.Rule == CutoffRule.Risk;
        var table = new Table(test.GetId(maxPatternCount == int.MaxValue ? "decision-rule-full" : "decision-rule"), Sentences(
            "The saved model's decision rule, and its counts",
            test.IsExternal ? "in the validation cohort." : "in its own training rows, which are optimistic.",
            patterns.Count > 1 ? "Missing markers widen the Undecided range, until a decision has an 80% probability of standing once they are measured." : null,
            patterns.Count > 1 && isOnRisk && model.Covariates.Count > 0 ? "With markers missing, the thresholds are for a patient of average covariates." : null));
        string quantity = isOnRisk ? "risk" : "score";
        table.Columns("Missing markers", $"Negative if {quantity} ≤", $"Positive if {quantity} >").Group("Positive / Undecided / Negative", "Cases", "Controls");
        string FormatThreshold(double score) => Fixed(isOnRisk ? model.Probability(score) : score, 5);
        IEnumerable<string> FormatCounts(IEnumerable<int> rows) => Wording.Classes.Reverse().Select(isCase => string.Join(
            " / ", DecisionTable.Order.Select(decision => Count(rows.Count(row => sample.IsCase(row) == isCase && predictions[row].Decision == decision)))));
        foreach (IGrouping<string, int> rows in patterns.Take(maxPatternCount))
        {
            (double negative, double positive) = model.GetDecisionThresholds(ListMissing(rows.First()));
            table.Add([rows.Key.Length == 0 ? "None" : rows.Key, FormatThreshold(negative), FormatThreshold(positive), .. FormatCounts(rows)]);
        }

        if (patterns.Count > maxPatternCount)
        {
            table.Add([$"{Count(patterns.Count - maxPatternCount)} other patterns, in the saved tables", None, None, .. FormatCounts([.. patterns.Skip(maxPatternCount).SelectMany(rows => rows)])]);
        }

        return table;
    }
}
