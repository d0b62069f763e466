using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>Labelled rows of any number of classes. <see cref="TdaSample"/> and <see cref="TdaMulticlassSample"/> are its public views.</summary>
/// <param name="Markers">The column names.</param>
/// <param name="Columns">One per marker.</param>
/// <param name="Labels">Each row's class index. Of two unnamed classes, 0 is the controls and 1 the cases.</param>
internal sealed record Dataset(IReadOnlyList<string> Markers, MarkerColumn[] Columns, int[] Labels)
{
    public const int MinCategorySize = 5;

    /// <summary>The class names. Null for controls and cases.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>Null if every weight is 1. A row of weight 0 takes part in no fit and no figure.</summary>
    public double[]? Weights { get; init; }

    /// <summary>True for frequency weights, which count patients. False for sampling weights, of which only the ratios matter.</summary>
    public bool WeightsAreCounts { get; init; } = true;

    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>By name of a nominal marker: the categories that its values index.</summary>
    public IReadOnlyDictionary<string, string[]> Categories { get; init; } = new Dictionary<string, string[]>();

    /// <summary>Each row's diagnosis within its class, or null.</summary>
    public string[]? Diagnoses { get; init; }

    /// <summary>Each row's site, or null. Unlike a patient identifier, it may be shown.</summary>
    public string[]? Sites { get; init; }

    public string[]? PatientIds { get; private init; }

    /// <summary>Null if each row is a patient.</summary>
    public Grouping? Patients { get; private init; }

    /// <summary>The independent units, which no split divides: the patients, or groups of them. Null if each row is one.</summary>
    public Grouping? Units { get; private init; }

    /// <summary>Whether rows that are copies of another have been grouped as patients already.</summary>
    public bool HasCheckedCopies { get; init; }

    public int RowCount => Labels.Length;

    public double PatientsPerRow => Patients is null || RowCount == 0 ? 1 : (double)Patients.Count / RowCount;

    /// <summary>The weighted proportion of rows with label 1.</summary>
    public double CasePrevalence => ActiveRows.Where(IsCase).Sum(Weight) / ActiveRows.Sum(Weight);

    public int ClassCount => Classes?.Count ?? 2;

    /// <summary>The indices of the rows with a weight above 0.</summary>
    public IEnumerable<int> ActiveRows => Enumerable.Range(0, RowCount).Where(row => Weight(row) > 0);

    public Observation this[int row, int marker] => Columns[marker][row];

    public bool IsCase(int row) => Labels[row] == 1;

    public bool[] GetCaseFlags() => Array.ConvertAll(Labels, label => label == 1);

    public double Weight(int row) => Weights?[row] ?? 1;

    /// <summary>What a row adds to a count.</summary>
    public double GetFrequency(int row) => WeightsAreCounts ? Weight(row) : Math.Sign(Weight(row));

    /// <summary>The number of independent patients in a row's unit. A unit of several rows is one, whatever its weights.</summary>
    public double GetMultiplicity(int row) => Units is { HasRepeats: true } ? 1 : GetFrequency(row);

    public int GetUnit(int row) => Units?.OfRow[row] ?? row;

    /// <summary>As in "cases", or "patients of 'benign'".</summary>
    public string DescribeClass(int label) => Classes is not null ? $"patients of '{Classes[label]}'" : label == 1 ? "cases" : "controls";

    public Observation[] Row(int row) => Array.ConvertAll(Columns, column => column[row]);

    public PatientCounts CountPatients(IEnumerable<int> rows)
    {
        int[] all = [.. rows];
        int[] cases = Array.FindAll(all, IsCase);
        int Count(IEnumerable<int> members) => Patients is null ? members.Count() : members.DistinctBy(row => Patients.OfRow[row]).Count();
        return new(all.Length, cases.Length, Count(all), Count(cases), Count(all.Where(row => !IsCase(row))));
    }

    /// <summary>Whether a category of these rows may be named. One of under five patients could identify them, unless that is most of all.</summary>
    public bool CanName(IEnumerable<int> rows) => CountPatients(rows) is { Rows: >= MinCategorySize, Patients: var count }
        && (count >= MinCategorySize || 2 * count > Patients!.Count);

    public Dataset SelectRows(IReadOnlyList<int> rows)
    {
        int[] indices = rows as int[] ?? [.. rows];
        T[]? Select<T>(T[]? values) => values is null ? null : MarkerColumn.Pick(values, indices);
        Grouping? patients = Patients?.Select(indices);
        return this with
        {
            Columns = Array.ConvertAll(Columns, column => column.Select(indices)),
            Labels = Select(Labels)!,
            Weights = Select(Weights),
            Covariates = [.. Covariates.Select(covariate => covariate.Select(indices))],
            Diagnoses = Select(Diagnoses),
            Sites = Select(Sites),
            PatientIds = Select(PatientIds),
            Patients = patients,
            Units = ReferenceEquals(Units, Patients) ? patients : Units?.Select(indices),
        };
    }

    public Dataset SelectMarkers(IEnumerable<string> markers)
    {
        string[] names = MarkerNames.Checked(markers);
        return names.SequenceEqual(Markers)
            ? this
            : this with { Markers = Array.AsReadOnly(names), Columns = Array.ConvertAll(names, name => Columns[MarkerNames.IndexOf(Markers, name)]) };
    }

    /// <summary>The same rows with one exact number in place of each cell.</summary>
    public Dataset WithExactValues(Func<Observation, double> getValue) => this with
    {
        Columns = [.. Columns.Select(column => Enumerable.Range(0, RowCount).Select(row => getValue(column[row])).ToArray()).Select(values => new MarkerColumn(values, values))],
    };

    /// <summary>With an indicator of each category but the first in place of a nominal marker, for methods that take only numbers.</summary>
    public Dataset WithIndicators()
    {
        static MarkerColumn Indicate(MarkerColumn column, int category) =>
            Array.ConvertAll(column.Lower, value => double.IsNaN(value) ? value : value == category ? 1 : 0) is var values ? new(values, values) : default;
        (string Name, MarkerColumn Column)[] markers =
        [
            .. Markers.Zip(Columns).SelectMany(marker => Categories.TryGetValue(marker.First, out string[]? names)
                ? names.Select((name, k) => ($"{marker.First}={name}", Indicate(marker.Second, k))).Skip(Math.Min(1, names.Length - 1))
                : [marker]),
        ];
        return this with { Markers = [.. markers.Select(marker => marker.Name)], Columns = [.. markers.Select(marker => marker.Column)] };
    }

    /// <summary>Gives the other rows a weight of 0, so that row indices stay valid.</summary>
    public Dataset Where(Func<int, bool> predicate) =>
        this with { Weights = [.. Enumerable.Range(0, RowCount).Select(row => predicate(row) ? Weight(row) : 0)] };

    /// <summary>Makes every other marker missing.</summary>
    public Dataset MaskExcept(IEnumerable<string> markers)
    {
        HashSet<int> retained = [.. markers.Select(name => MarkerNames.IndexOf(Markers, name))];
        double[] missing = [.. Enumerable.Repeat(double.NaN, RowCount)];
        return this with { Columns = [.. Columns.Select((column, j) => retained.Contains(j) ? column : new(missing, missing))] };
    }

    /// <summary>Relabels the rows as the cases and the controls of a contrast. Rows on neither side get a weight of 0.</summary>
    public Dataset ForContrast(TdaContrast contrast)
    {
        string[] diagnoses = Array.ConvertAll(Labels, label => Classes![label]);
        return Where(row => contrast.Cases.ContainsKey(diagnoses[row]) || contrast.Controls.ContainsKey(diagnoses[row])) with
        {
            Classes = null,
            Labels = Array.ConvertAll(diagnoses, name => contrast.Cases.ContainsKey(name) ? 1 : 0),
            Diagnoses = diagnoses,
        };
    }

    public Dataset WithClasses(IEnumerable<string> labels, IEnumerable<string>? classes)
    {
        string[] ofRow = RequireOnePerRow([.. labels], "labels");
        string[] names = ClassNames.Checked(
            classes ?? ofRow.Where(label => !string.IsNullOrEmpty(label)).Distinct().Order(StringComparer.Ordinal));
        int FindClass(string label, int row) => Array.IndexOf(names, label) is >= 0 and var index
            ? index
            : throw new TdaDataException(Invariant($"Row {row + 1}: '{label}' is not a class. Use one of {MarkerNames.List(names)}."));
        return this with { Classes = Array.AsReadOnly(names), Labels = [.. ofRow.Select(FindClass)], Diagnoses = null };
    }

    public Dataset WithCovariate(Covariate covariate)
    {
        ArgumentNullException.ThrowIfNull(covariate);
        return string.IsNullOrEmpty(covariate.Name) || covariate.Values.Count != RowCount
            ? throw new TdaDataException(Invariant(
                $"Covariate '{covariate.Name}' has {covariate.Values.Count} values for {RowCount} rows. Give it a name, and one value per row."))
            : this with { Covariates = [.. Covariates.Append(covariate).GroupBy(each => each.Name, (_, duplicates) => duplicates.Last())] };
    }

    public Dataset WithPatients(IEnumerable<string> identifiers)
    {
        string[] ids = [.. identifiers];
        Grouping patients = Grouping.Checked(ids, RowCount);
        return this with { PatientIds = ids, Patients = patients, Units = patients };
    }

    /// <summary>Keeps each group in one fold. Where no patients are known, groups that are not as large as sites are the patients.</summary>
    public Dataset WithGroups(IReadOnlyList<string>? identifiers)
    {
        Grouping? groups = identifiers is null ? null : Grouping.Checked(identifiers, RowCount);
        return groups is null ? this
            : Patients is not null ? this with { Units = groups.Merge(Patients) }
            : groups.ResemblesSites(Labels) ? this with { Units = groups }
            : WithPatients(identifiers!);
    }

    /// <summary>Scales the weights to sum to Kish's effective sample size, and stops counting them as patients.</summary>
    public Dataset WithSamplingWeights() =>
        Weights is null ? this : this with { Weights = EffectiveWeights.Of(Weights), WeightsAreCounts = false };

    public T[] RequireOnePerRow<T>(T[] values, string description) => values.Length == RowCount
        ? values
        : throw new TdaDataException(Invariant(
            $"There are {values.Length} {description} for {RowCount} rows. Give one per row, in the sample's order."));
}
