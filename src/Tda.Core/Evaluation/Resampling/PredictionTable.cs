namespace Tda.Core.Evaluation;

/// <summary>
/// Predictions beside the truth, with one entry per split and tested row. Every empirical figure is a function of this table.
/// An external validation is a table with one split.
/// </summary>
/// <param name="Data">All rows. Those of weight 0 take no part, which is how a subgroup is selected.</param>
/// <param name="Splits">The entries' rows.</param>
/// <param name="Columns">One element per entry.</param>
internal sealed record PredictionTable(Dataset Data, Splits Splits, PredictionColumns Columns)
{
    private const int MinUnitsForInterval = 5;

    /// <summary>Null if every row has every marker.</summary>
    public MarkerCoverage? Coverage { get; init; }

    /// <summary>By row: the entry that stands for it in counts, or −1. See <see cref="WithRepresentatives"/>.</summary>
    public int[]? Representatives { get; private init; }

    /// <summary>The prevalence for which the log odds were computed.</summary>
    public double AssumedPrevalence { get; init; } = 0.5;

    /// <summary>Of the deployed model, if there is one.</summary>
    public TdaSettings? Settings { get; private init; }

    public double[] Scores => Columns.Scores;

    public TdaPrediction[] Results => Columns.Results!;

    /// <summary>Null if the splits can give intervals.</summary>
    public TdaWarning? WhyNoInterval => Splits.IsExternal ? null
        : Data.Units is { HasRepeats: true } && Resampling.CreateSplitter(Data with { Weights = null }).MaxFoldCount is < MinUnitsForInterval and var count
            ? EvaluationDiagnostics.TooFewUnits.Create(count)
        : Splits.Count == 1 ? EvaluationDiagnostics.SingleSplit.Create()
        : null;

    public static PredictionTable CreateExternal(FittedModel model, Dataset data, PredictionColumns? columns = null) =>
        new PredictionTable(data, Splits.CreateExternal(data.RowCount), columns ?? PredictionColumns.Predict(model, data)).ForModel(model);

    /// <summary>Records which rows the deployed model can score, and the prevalence that it assumes.</summary>
    public PredictionTable ForModel(FittedModel model) =>
        this with { Coverage = MarkerCoverage.Compute(model, Data), AssumedPrevalence = model.State.Prevalences[1], Settings = model.Settings };

    public bool IsScored(int entry) =>
        !double.IsNaN(Scores[entry]) && Data.Weight(Splits.Rows[entry]) > 0 && Coverage?.HasAny[Splits.Rows[entry]] != false;

    public int[] GetEntries() => [.. Enumerable.Range(0, Scores.Length).Where(IsScored)];

    /// <summary>The rows that have a scored entry, in ascending order.</summary>
    public int[] GetRows() => [.. Enumerable.Range(0, Data.RowCount).Zip(CountEntries()).Where(row => row.Second > 0).Select(row => row.First)];

    public int GetRepresentative(int row) => Representatives?[row] ?? row;

    public PatientCounts CountScored() => Data.CountPatients(GetRows());

    /// <summary>The rows with no marker measured.</summary>
    public IEnumerable<int> GetUnmeasuredRows() => Data.ActiveRows.Where(row =>
        Coverage?.HasAny[row] == false || (Splits.IsExternal && double.IsNaN(Scores[row])));

    /// <summary>The scored entries and their truth. A row's weight is divided among its entries.</summary>
    public (int[] Entries, Outcomes Outcomes) Pool()
    {
        int[] entries = GetEntries(), counts = CountEntries();
        int[] rows = MarkerColumn.Pick(Splits.Rows, entries);
        return (entries, new(Data, rows, Array.ConvertAll(rows, row => Data.Weight(row) / counts[row])));
    }

    /// <summary>A score that is comparable between splits.</summary>
    public double GetPooledScore(int entry) => Columns.Results?[entry].Score ?? Scores[entry];

    public PredictionTable Where(Func<int, bool> isRowRetained) => this with { Data = Data.Where(isRowRetained) };

    public PredictionTable WithResults(TdaPrediction[] results) => this with { Columns = Columns with { Results = results } };

    /// <summary>The same splits with a score that needs no fit, such as a marker's values, one per row.</summary>
    public PredictionTable WithFixedScores(IReadOnlyList<double> scores) =>
        this with { Columns = new(Array.ConvertAll(Splits.Rows, row => scores[row])) };

    /// <summary>Drops the entries that the other table of the same splits has not scored.</summary>
    public PredictionTable Intersect(PredictionTable other) =>
        this with { Columns = Columns with { Scores = [.. Scores.Select((score, entry) => other.IsScored(entry) ? score : double.NaN)] } };

    /// <summary>Two of several classes, scored by their log-likelihood ratio. The second is the cases.</summary>
    public PredictionTable ForPair(int first, int second) => this with
    {
        Data = Data.Where(row => Data.Labels[row] == first || Data.Labels[row] == second) with
        {
            Classes = null,
            Labels = Array.ConvertAll(Data.Labels, label => label == second ? 1 : 0),
        },
        Columns = new([.. Columns.LogDensities!.Select((logs, entry) => double.IsNaN(Scores[entry]) ? double.NaN : logs[second] - logs[first])]),
    };

    /// <summary>Weights each diagnosis of a contrast to its stated proportion of its side. Null if that changes nothing.</summary>
    public PredictionTable? Standardize(TdaContrast? contrast)
    {
        if (contrast is not { IsStated: true } || contrast.Cases.Count + contrast.Controls.Count == 2 || Data.Diagnoses is not { } diagnoses)
        {
            return null;
        }

        Dictionary<string, double> totals = GetRows().GroupBy(row => diagnoses[row]).ToDictionary(rows => rows.Key, rows => rows.Sum(Data.Weight));
        double GetFactor(string name) => (contrast.Cases.ContainsKey(name) ? contrast.Cases : contrast.Controls) is var side
            && side.GetValueOrDefault(name) > 0 && totals.TryGetValue(name, out double total)
            ? side[name] / side.Keys.Where(totals.ContainsKey).Sum(each => side[each]) * side.Keys.Sum(totals.GetValueOrDefault) / total
            : 0;
        return this with { Data = (Data with { Weights = [.. diagnoses.Select((name, row) => Data.Weight(row) * GetFactor(name))] }).WithSamplingWeights() };
    }

    /// <summary>
    /// Chooses one entry per row, by error diffusion within each class, so that the count of each outcome is its mean over the
    /// repeats to within about 1. Every count is then a whole number, and those of subgroups sum to the total.
    /// </summary>
    public PredictionTable WithRepresentatives(Func<int, int> getOutcome)
    {
        if (Splits.IsExternal)
        {
            return this;
        }

        int[] representatives = new int[Data.RowCount];
        Array.Fill(representatives, -1);
        var deficits = new Dictionary<(int Label, int Outcome), double>();
        foreach (IGrouping<int, int> entries in GetEntries().GroupBy(entry => Splits.Rows[entry]).OrderBy(row => row.Average(GetPooledScore)))
        {
            (int Label, int Outcome) GetKey(int entry) => (Data.Labels[entries.Key], getOutcome(entry));
            double weight = Data.Weight(entries.Key), portion = weight / entries.Count();
            foreach (int entry in entries)
            {
                deficits[GetKey(entry)] = deficits.GetValueOrDefault(GetKey(entry)) + portion;
            }

            representatives[entries.Key] = entries.MaxBy(entry => deficits[GetKey(entry)]);
            deficits[GetKey(representatives[entries.Key])] -= weight;
        }

        return this with { Representatives = representatives };
    }

    private int[] CountEntries()
    {
        int[] counts = new int[Data.RowCount];
        for (int entry = 0; entry < Scores.Length; entry++)
        {
            counts[Splits.Rows[entry]] += IsScored(entry) ? 1 : 0;
        }

        return counts;
    }
}
