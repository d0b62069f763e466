using Microsoft.ML;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Data;

/// <summary>Reads an <see cref="IDataView"/> into a <see cref="TdaSample"/> in one pass. No row is dropped.</summary>
internal sealed class SampleReader
{
    private const int RowsBetweenCancellationChecks = 4096;

    private readonly IDataView _data;
    private readonly DataViewSchema.Column _label;
    private readonly ClassLabels? _classes;
    private readonly DataViewSchema.Column _features;
    private readonly DataViewSchema.Column? _weight;
    private readonly DataViewSchema.Column? _patient;

    public SampleReader(
        IDataView data,
        string label,
        string features,
        string? weight,
        IReadOnlyList<TdaMarkerOptions> limits,
        string? patient = null,
        ClassLabels? classes = null,
        bool joinsBlocks = true)
    {
        ArgumentNullException.ThrowIfNull(data);
        var shape = Shapes.Of(data.Schema);
        Columns.CheckTraining(shape, classes is null ? label : null, features, weight);
        Columns.CheckPatients(shape, patient);
        _data = data;
        _label = data.Schema[label];
        _classes = classes;
        _features = data.Schema[features];
        _weight = weight is null ? null : data.Schema[weight];
        _patient = patient is null ? null : data.Schema[patient];
        Layout = FeatureLayout.Of(_features, limits, joinsBlocks);
    }

    public FeatureLayout Layout { get; }

    /// <summary>The columns that the sample is to carry as covariates.</summary>
    public IReadOnlyList<string> Covariates
    {
        get;
        init
        {
            CovariateColumns.Check(Shapes.Of(_data.Schema), value);
            field = value;
        }
    } = [];

    /// <summary>Complete once the rows have been read.</summary>
    public ChangedMarkers Changed => field ??= new(_data.Schema, _features, Layout, Covariates);

    public TdaSample Read(Action? throwIfCancelled = null)
    {
        var sample = new TdaSampleBuilder(Layout.Markers, checked((int)(_data.GetRowCount() ?? 256)));
        using var cursor = OpenCursor();
        var row = new FeatureRow(Layout, cursor, _features);
        var getLabel = _classes?.Getter(cursor) ?? LabelGetter(cursor);
        var getWeight = _weight is { } column ? Getters.Number(cursor, column) : null;
        var getPatient = _patient is { } identifier ? Getters.Text(cursor, identifier) : null;
        var compare = Changed.Comparer(cursor, row);
        var patients = new List<string>();
        var covariateRow = Covariates.Count == 0 ? null : new CovariateRow(cursor, CovariateSources);
        var covariates = new List<CovariateValue[]>();
        var isCase = false;
        var weight = 1.0;
        for (var count = 0; cursor.MoveNext(); count++)
        {
            if (count % RowsBetweenCancellationChecks == 0)
            {
                throwIfCancelled?.Invoke();
            }

            getLabel(ref isCase);
            getWeight?.Invoke(ref weight);
            row.Read();
            row.AddTo(sample, isCase, weight);
            if (count < ChangedMarkers.RowsCompared)
            {
                compare();
            }

            if (covariateRow is not null)
            {
                covariates.Add(covariateRow.Values());
            }

            if (getPatient is not null)
            {
                var patient = getPatient();
                patients.Add(string.IsNullOrWhiteSpace(patient) ? throw NoPatient(count) : patient);
            }
        }

        var built = new TdaSample(sample.Build().Data with { Categories = Layout.Categories });
        return CovariateColumns.AddTo(getPatient is null ? built : built.WithPatients(patients), covariates);
    }

    private DataViewSchema.Column[] CovariateSources => [.. Covariates.Distinct().Select(name => _data.Schema[name])];

    private TdaDataException NoPatient(int row) =>
        new(Invariant($"Patient column '{_patient?.Name}', row {row + 1}: the identifier is missing. Give every row one, ")
            + "and a new one for a patient with a single row.");

    // Behind a transformer, GetRowCursor starts threads that cost more than they save, and wraps what they throw. A
    // set of one does not.
    private DataViewRowCursor OpenCursor()
    {
        DataViewSchema.Column[] columns =
            [
                _label,
                _features,
                .. new[] { _weight, _patient }.OfType<DataViewSchema.Column>(),
                .. Changed.Sources,
                .. CovariateSources,
            ];
        var cursors = _data.GetRowCursorSet(columns, 1);
        if (cursors.Length == 1)
        {
            return cursors[0];
        }

        Array.ForEach(cursors, cursor => cursor.Dispose());
        return _data.GetRowCursor(columns);
    }

    private ValueGetter<bool> LabelGetter(DataViewRow row)
    {
        if (_label.Type.RawType == typeof(bool))
        {
            return row.GetGetter<bool>(_label);
        }

        var getNumber = Getters.Number(row, _label);
        return (ref isCase) =>
        {
            var label = 0.0;
            getNumber(ref label);
            isCase = label is 0 or 1
                ? label == 1
                : throw new TdaDataException(Invariant(
                    $"Label column '{_label.Name}', row {row.Position + 1}: the value is {label}. Use 1 for a case and 0 for a control, and filter out rows whose class is unknown."));
        };
    }
}
