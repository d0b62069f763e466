using MathNet.Numerics;

namespace Tda.MLNet;

/// <summary>The AUC of one method or panel in patients that it was not fitted to. With several diagnoses it is the mean over pairs.</summary>
public sealed class OutOfSampleAccuracy
{
    private readonly Lazy<List<SplitValues>> _placements;
    private readonly Lazy<AucEstimate?> _estimate;

    internal OutOfSampleAccuracy(PredictionTable table)
    {
        Table = table;
        _placements = new(() => table.Columns.LogDensities is null ? SplitValues.ComputePlacements(table) : []);
        _estimate = new(() => _placements.Value is [_, ..] splits ? AucEstimate.FromPlacements(table, splits) : AucEstimate.Compute(table));
    }

    /// <summary>The mean AUC of the splits' test rows. Its interval is for the fitted model's AUC in new patients.</summary>
    public IntervalEstimate Auc => _estimate.Value?.ToInterval() ?? IntervalEstimate.Unbounded(0.5);

    /// <summary>Why the interval is the whole range from 0 to 1, and should not be shown. Otherwise null.</summary>
    public string? WhyNoInterval => NoIntervalDiagnostic?.Message;

    /// <summary>Whether one locked model scored every patient.</summary>
    public bool IsExternal => Table.Splits.IsExternal;

    /// <summary>The patients behind the AUC.</summary>
    public PatientCounts Scored => Table.CountScored();

    /// <summary>The patients who have none of the markers. They take no part in any rate.</summary>
    public PatientCounts Unscored => Table.Data.CountPatients(Table.GetUnmeasuredRows());

    /// <summary>The same for the patients who have every marker. Null if that is all of them, or they lack a class.</summary>
    public OutOfSampleAccuracy? CompleteCases => field ??=
        Table.Coverage is { HasAll: var hasAll } && !Table.GetRows().All(row => hasAll[row]) ? Among(hasAll) : null;

    /// <summary>A sentence to show with the figures if being tested depends on the class, and otherwise null.</summary>
    public string? Warning => CoverageDiagnostic?.Message;

    /// <summary>The AUC of each split, or null where the fit failed or the scored rows lack a class.</summary>
    public IReadOnlyList<double?> SplitAucs =>
        field ??= [.. Enumerable.Range(0, Table.Splits.Count).GroupJoin(_placements.Value, split => split, each => each.Split, (_, found) => found.FirstOrDefault()?.Mean)];

    /// <summary>The ROC curve of two classes, with the scores of all splits pooled.</summary>
    public RocCurve Roc => field ??= new PooledScores(Table).GetRoc();

    /// <summary>Each site's AUC, where the sample has sites that hold two classes.</summary>
    public IReadOnlyList<(string Site, OutOfSampleAccuracy Accuracy)> Sites => field ??= Table.Data.Sites is not { } sites ? [] :
    [
        .. from level in SubgroupMetrics.ListLevels(Table, new("Site", sites))
           let accuracy = new OutOfSampleAccuracy(level.Table)
           where accuracy.Exists
           select (level.Name, accuracy),
    ];

    /// <summary>Of two classes: one score for each test row of each split, unless the row has no marker.</summary>
    public IEnumerable<OutOfSampleScore> Scores =>
        from split in Enumerable.Range(0, Table.Splits.Count)
        from entry in Table.Splits.GetEntries(split).Where(Table.IsScored)
        let row = Table.Splits.Rows[entry]
        select new OutOfSampleScore(
            split, row, Table.Data.IsCase(row), Table.Scores[entry], Table.Columns.LogOdds is { } logOdds ? SpecialFunctions.Logistic(logOdds[entry]) : null);

    /// <summary>The mean squared error of the probabilities, at the study's prevalence. Null without probabilities of two classes.</summary>
    public double? BrierScore => Table.Columns.LogOdds is null ? null : Table.ComputeBrierScore(Table.Data.CasePrevalence);

    /// <summary>The calibration slope of all test rows together: 1 is right, and below 1 is over-confident. Null without a finite estimate.</summary>
    public double? CalibrationSlope => Table.Columns.LogOdds is null ? null : Table.Calibrate(Table.Data.CasePrevalence).Slope?.Value;

    internal PredictionTable Table { get; }

    /// <summary>The AUC, without the work of its interval where there are two classes.</summary>
    internal double MeanAuc => _placements.Value is [_, ..] splits ? splits.Average(split => split.Mean) : Auc.Value;

    internal bool Exists => _placements.Value.Count > 0 || _estimate.Value is not null;

    internal TdaWarning? NoIntervalDiagnostic => _estimate.Value is { } estimate ? estimate.WhyNoInterval : EvaluationDiagnostics.TooFewScored.Create();

    internal TdaWarning? CoverageDiagnostic => Table is { Coverage: { } coverage, Data.Classes: null }
        ? CheckCoverage(coverage.HasAny, "a result that can be scored") ?? CheckCoverage(coverage.HasAll, "every result")
        : null;

    /// <summary>The mean over the splits of the area at this specificity and above. A perfect test has 1 − specificity.</summary>
    public double? PartialAuc(double specificity) => Scores.Where(each => SplitAucs[each.Split] is not null).GroupBy(each => each.Split).Average(split =>
        (double?)EmpiricalAccuracy.Roc(
            [.. split.Select(each => each.Score)], [.. split.Select(each => each.IsCase)], [.. split.Select(each => Table.Data.Weight(each.Row))]).PartialAuc(specificity));

    /// <summary>This against another method or panel, in the patients whom both can score. Null if they lack a class.</summary>
    /// <exception cref="TdaDataException">The other was evaluated on other splits.</exception>
    public PairedAccuracy? CompareWith(OutOfSampleAccuracy other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return Table.Splits.Rows.AsSpan().SequenceEqual(other.Table.Splits.Rows) && Table.Data.Labels.AsSpan().SequenceEqual(other.Table.Data.Labels)
            ? PairedAccuracy.Create(Table, other.Table)
            : throw new TdaDataException("The two were evaluated on different splits. Give both the same patients, resampling and seed.");
    }

    /// <summary>This against a score that needs no fitting, in the patients who have both. Null if they lack a class.</summary>
    /// <param name="reference">A marker or a published index for each row of the study: higher in cases, and NaN if not measured.</param>
    /// <exception cref="TdaDataException">There is not one value for each row.</exception>
    public PairedAccuracy? CompareWithScores(IReadOnlyList<double> reference) =>
        PairedAccuracy.Create(Table, Table.WithFixedScores(Table.Data.RequireOnePerRow([.. reference], "values")));

    /// <summary>The same models' accuracy in a subgroup. Null if no split tested both a case and a control of it.</summary>
    /// <param name="isMember">For each row of the study, whether it belongs.</param>
    /// <exception cref="TdaDataException">There is not one value for each row.</exception>
    public OutOfSampleAccuracy? Among(IReadOnlyList<bool> isMember)
    {
        bool[] members = Table.Data.RequireOnePerRow([.. isMember], "values");
        return new OutOfSampleAccuracy(Table.Where(row => members[row])) is { Exists: true } subgroup ? subgroup : null;
    }

    /// <summary>As in "0.832 (0.790 to 0.867) in 208 cases and 193 controls".</summary>
    public override string ToString() => $"{Auc} in {Scored}";

    /// <summary>Testing depends on the class if the proportions differ by 5 points, and at the 1% level.</summary>
    private TdaWarning? CheckCoverage(bool[] isTested, string description)
    {
        PatientCounts all = Table.Data.CountPatients(Table.Data.ActiveRows), tested = Table.Data.CountPatients(Table.Data.ActiveRows.Where(row => isTested[row]));
        double inCases = (double)tested.CaseRows / all.CaseRows, inControls = (double)tested.ControlRows / all.ControlRows, overall = (double)tested.Rows / all.Rows;
        double error = Math.Sqrt((double)all.Rows / all.Patients * overall * (1 - overall) * ((1.0 / all.CaseRows) + (1.0 / all.ControlRows)));
        return Math.Abs(inCases - inControls) > Math.Max(0.05, 2.58 * error) ? EvaluationDiagnostics.TestingFollowsClass.Create(inCases, inControls, description) : null;
    }
}
