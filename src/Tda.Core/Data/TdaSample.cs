namespace Tda.MLNet;

/// <summary>
/// A study: rows with their class, their weight and an <see cref="Observation"/> per marker.
/// Immutable; see <see cref="TdaSampleBuilder"/>.
/// </summary>
public sealed class TdaSample
{
    internal TdaSample(Dataset data) => Data = data;

    /// <summary>The markers' names, in column order.</summary>
    public IReadOnlyList<string> Markers => Data.Markers;

    /// <summary>The number of rows.</summary>
    public int RowCount => Data.RowCount;

    /// <summary>The number of case rows.</summary>
    public int CaseCount => Data.Labels.AsSpan().Count(1);

    /// <summary>The number of control rows.</summary>
    public int ControlCount => RowCount - CaseCount;

    /// <summary>Each row's patient identifier. Null if each row is a patient: see <see cref="WithPatients"/>.</summary>
    public IReadOnlyList<string>? Patients => Data.PatientIds?.AsReadOnly();

    /// <summary>The number of patients, which is less than the number of rows when some gave several samples.</summary>
    public int PatientCount => Data.Patients?.Count ?? RowCount;

    /// <summary>Each row's site, or null: see <see cref="WithSites"/>.</summary>
    public IReadOnlyList<string>? Sites => Data.Sites?.AsReadOnly();

    /// <summary>The covariates: see <see cref="WithCovariate(Covariate)"/>.</summary>
    public IReadOnlyList<Covariate> Covariates => Data.Covariates;

    /// <summary>Each row's diagnosis within its class, or null: see <see cref="WithDiagnoses"/>.</summary>
    public IReadOnlyList<string>? Diagnoses => Data.Diagnoses?.AsReadOnly();

    internal Dataset Data { get; }

    /// <summary>The rows, for a call that needs cases and controls.</summary>
    internal Dataset BinaryData => Data.ClassCount == 2
        ? Data with { Classes = null }
        : throw new TdaDataException($"The sample has the classes {MarkerNames.List(Data.Classes!)}. Take two sides with TdaMulticlassSample.For.");

    /// <summary>One cell.</summary>
    public Observation this[int row, int marker] => Data[row, marker];

    /// <summary>Whether a row is a case.</summary>
    public bool IsCase(int row) => Data.IsCase(row);

    /// <summary>A row's weight.</summary>
    public double Weight(int row) => Data.Weight(row);

    /// <summary>One row's cells, in the order of <see cref="Markers"/>.</summary>
    public Observation[] Row(int row) => Data.Row(row);

    /// <summary>Counts the rows with a weight above 0, and their patients.</summary>
    public PatientCounts CountPatients() => Data.CountPatients(Data.ActiveRows);

    /// <summary>Whether a category of these rows is large enough to be named without identifying its patients.</summary>
    public bool CanName(IEnumerable<int> rows) => Data.CanName(rows);

    /// <summary>The given rows, in the given order. A row may be named more than once.</summary>
    public TdaSample SelectRows(IReadOnlyList<int> rows) => new(Data.SelectRows(rows));

    /// <summary>The given markers, in the given order.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public TdaSample SelectMarkers(IEnumerable<string> markers) => new(Data.SelectMarkers(markers));

    /// <summary>Adds patient identifiers. Folds, bootstraps and intervals keep a patient's rows together. No output shows them.</summary>
    /// <exception cref="TdaDataException">An identifier is empty, or there is not one per row.</exception>
    public TdaSample WithPatients(IEnumerable<string> patients) => new(Data.WithPatients(patients));

    /// <summary>Adds site names. A validation and a report then give each site's accuracy, by name. The model does not change.</summary>
    /// <exception cref="TdaDataException">A name is empty, or there is not one per row.</exception>
    public TdaSample WithSites(IEnumerable<string> sites) => new(Data with { Sites = RequireNames(sites, "sites") });

    /// <summary>
    /// Adds each row's kind of case or control, such as "healthy" and "benign".
    /// The default model fits each kind its own distribution, if that lowers the cross-validated loss.
    /// </summary>
    /// <exception cref="TdaDataException">A diagnosis is empty, or there is not one per row.</exception>
    public TdaSample WithDiagnoses(IEnumerable<string> diagnoses) => new(Data with { Diagnoses = RequireNames(diagnoses, "diagnoses") });

    /// <summary>
    /// Adds a covariate, which replaces any of its name. A fit adjusts for it, unless <see cref="TdaSettings.Covariates"/> omits it.
    /// </summary>
    /// <exception cref="TdaDataException">It has no name, or not one value per row.</exception>
    public TdaSample WithCovariate(Covariate covariate) => new(Data.WithCovariate(covariate));

    /// <summary>Adds a numeric covariate, with NaN where it is missing.</summary>
    /// <exception cref="TdaDataException">A value is infinite, or there is not one per row.</exception>
    public TdaSample WithCovariate(string name, IEnumerable<double> numbers) => WithCovariate(Covariate.OfNumbers(name, numbers));

    /// <summary>Adds a categorical covariate, with null or an empty string where it is missing.</summary>
    /// <exception cref="TdaDataException">There is not one value per row.</exception>
    public TdaSample WithCovariate(string name, IEnumerable<string?> categories) => WithCovariate(Covariate.OfCategories(name, categories));

    private string[] RequireNames(IEnumerable<string> names, string description)
    {
        string[] all = Data.RequireOnePerRow([.. names], description);
        return Array.FindIndex(all, string.IsNullOrWhiteSpace) is >= 0 and var row
            ? throw new TdaDataException(FormattableString.Invariant($"Row {row + 1} has no name in '{description}'. Give one per row."))
            : all;
    }
}
