using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// What a <see cref="TdaModel"/> and a <see cref="TdaMulticlassModel"/> have in common: a transformation per marker and a
/// distribution per class. Immutable, and safe to share between threads.
/// </summary>
public abstract class FittedModel
{
    // A thread borrows the scorer in its slot, so scoring takes no lock and allocates nothing.
    private readonly PatientScorer?[] _scorers = new PatientScorer?[32];

    private protected FittedModel(ModelState state)
    {
        State = state;
        Markers = Array.AsReadOnly(state.Markers);
    }

    /// <summary>The markers' names, in the order in which a patient's values are given.</summary>
    public IReadOnlyList<string> Markers { get; }

    /// <summary>The settings as they were asked for. A refit with them repeats every choice that was left to the data.</summary>
    public TdaSettings Settings => State.Settings;

    /// <summary>
    /// The covariates that the model adjusts for. A member that takes a sample reads them from it. One that takes a patient's markers
    /// alone answers for the study's average patient: call <c>For</c> first.
    /// </summary>
    public IReadOnlyList<string> Covariates => Settings.Covariates ?? [];

    /// <summary>What a user should know before trusting the model.</summary>
    public IReadOnlyList<TdaWarning> Warnings => field ??= Array.AsReadOnly(WarningGroups.Merge(State.Training.Warnings, maxSeparateCount: 5));

    internal ModelState State { get; }

    /// <summary>Null if the model takes nothing but markers.</summary>
    internal Adjustment? Adjustment => State.Adjustment;

    internal MarkerCoding[] Codings => Array.ConvertAll(State.Classes.Margins, margin => margin.Coding);

    /// <summary>The whole model as versioned JSON. A model read back from it scores the same to the bit.</summary>
    /// <exception cref="TdaDataException">It is too large to be read again.</exception>
    public string ToJson() => ModelWriter.Write(State) is var json && json.Length <= TdaLimits.StoredModelBytes
        ? json
        : throw new TdaDataException(
            $"The model takes more than the limit of {TdaLimits.StoredModelBytes >> 20} MB, so it could not be loaded again. "
            + "Use fewer markers, or let the classes share their correlations.");

    /// <summary>
    /// Whether a cell lies beyond every training value of the marker at that index, so that its score is an extrapolation.
    /// </summary>
    public bool IsOutsideTrainingRange(int marker, Observation cell) =>
        State.Classes.Margins[marker].Coding.IsOutsideTrainingRange(cell);

    /// <summary>
    /// Whether a cell of the marker at that index takes part in the score. It does not if it is missing or a missing code,
    /// or if the fit had to ignore the marker.
    /// </summary>
    public bool Uses(int marker, Observation cell) => State.Classes.Margins[marker].Coding.Uses(cell);

    /// <summary>The model's markers, in its order, with every number that is no measurement missing.</summary>
    internal Dataset Read(Dataset data)
    {
        Dataset own = ReadWeights(data.SelectMarkers(Markers));
        return own with { Columns = [.. own.Columns.Zip(Codings, (column, coding) => column.Without(cell => coding.Read(cell).IsMissing))] };
    }

    internal Dataset Read(TdaSample sample) => Read((sample ?? throw new ArgumentNullException(nameof(sample))).BinaryData);

    /// <summary>Only a named model of two classes counts weights as patients, and only if they average at least 1.</summary>
    internal Dataset ReadWeights(Dataset data) =>
        Settings.IsAdaptive || data.ClassCount > 2 || !data.WeightsAreCounts || data.Weights?.Where(weight => weight > 0).DefaultIfEmpty().Average() < 1
            ? data.WithSamplingWeights()
            : data;

    internal Workers CreateWorkers(CancellationToken cancellation) => Workers.Create(Settings.NumberOfThreads, cancellation);

    /// <summary>The estimated fraction of these rows that the model was fitted to. Null for a loaded model, which holds no rows.</summary>
    internal double? EstimateTrainingOverlap(Dataset data)
    {
        if (State.Training.ProbeRows is not { } probes)
        {
            return null;
        }

        // Hashes of floats, since a row may have passed through ML.NET.
        static IEnumerable<int> Hash(Dataset rows) => rows.ActiveRows.Select(row =>
            rows.Columns.Aggregate(17, (hash, column) => unchecked((hash * 1_000_003) + ((float)column[row].Value).GetHashCode())));
        HashSet<int> present = [.. Hash(Read(data))];
        return (double)Hash(Read(probes)).Count(present.Contains) / probes.RowCount * State.Training.Counts.Sum() / data.RowCount;
    }

    /// <summary>Whether these seem to be the very rows that the model was fitted to.</summary>
    internal bool WasFittedTo(Dataset sample)
    {
        var training = State.Training;
        var own = Read(sample);
        var rows = Enumerable.Range(0, own.RowCount).Where(row => own.Weight(row) > 0).ToLookup(row => own.Labels[row]);
        if (training.Counts.Where((count, k) => count != rows[k].Count()).Any())
        {
            return false;
        }

        var summaries = training.Summaries.Value?.ToDictionary(summary => summary.Marker);
        return Codings.Select((coding, j) => coding.IsIgnored || (summaries is null
            ? own.Columns[j].Lower.Any(value => (float)value == (float)coding.Maximum)
            : rows.Any(ofClass => summaries[coding.Name].Describes(own, j, row => own.Labels[row] == ofClass.Key)))).All(isAlike =>
                isAlike);
    }

    internal PatientScorer CreateScorer() => new(State);

    internal PatientCovariates CovariatesOf(IEnumerable<CovariateValue> values) =>
        PatientCovariates.Of(Adjustment ?? Adjustment.None, values);

    internal void CheckWidth(int values)
    {
        if (values != State.Classes.Forms.Length)
        {
            throw new TdaDataException(Invariant(
                $"The patient has {values} values, and the model takes {Markers.Count}: {MarkerNames.List(Markers)}. Give NaN for a marker that was not measured."));
        }
    }

    /// <summary>Computes a result for every row. Markers and covariates are matched by name.</summary>
    internal T[] MapRows<T>(Dataset data, Func<PatientScorer, Observation[], PatientCovariates?, T> compute)
    {
        PatientScorer scorer = CreateScorer();
        return scorer.OfEach(data.SelectMarkers(Markers), (cells, patient) => compute(scorer, cells, patient));
    }

    private protected Loan Borrow(int values)
    {
        CheckWidth(values);
        var slot = Environment.CurrentManagedThreadId % _scorers.Length;
        return new(Interlocked.Exchange(ref _scorers[slot], null) ?? CreateScorer(), _scorers, slot);
    }

    private protected readonly struct Loan(PatientScorer scorer, PatientScorer?[] idle, int slot) : IDisposable
    {
        public PatientScorer Scorer => scorer;

        public void Dispose() => Volatile.Write(ref idle[slot], scorer);
    }
}
