using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;
using static System.FormattableString;

namespace Tda.MLNet.Data;

/// <summary>
/// Finds the markers that an earlier step, such as a normaliser, has changed while keeping their names. The model then
/// takes the changed values, and nothing in its names shows it. ML.NET marks what its normalisers made. Any other step
/// shows in the rows themselves: a slot then differs from the first column of its name.
/// </summary>
internal sealed class ChangedMarkers
{
    /// <summary>A step that changes a marker does so in nearly every row, so the first few are enough.</summary>
    public const int RowsCompared = 32;

    private readonly IReadOnlyList<string> _markers;
    private readonly DataViewSchema.Column?[] _sources;
    private readonly bool[] _isChanged;
    private readonly DataViewSchema.Column[][] _rewritten;
    private readonly SortedSet<string> _changedCovariates = new(StringComparer.Ordinal);

    public ChangedMarkers(
        DataViewSchema schema, DataViewSchema.Column features, FeatureLayout layout, IReadOnlyList<string> covariates)
    {
        IReadOnlyList<string> markers = layout.Markers;
        var byName = schema.Where(column => column.Type is NumberDataViewType or BooleanDataViewType)
            .ToLookup(column => column.Name);

        // ML.NET also marks a vector that has only one-hot blocks.
        var isVectorNormalised = features.IsNormalized() && features.Annotations.Schema.GetColumnOrNull(CategorySlots.RangesAnnotation) is null;
        _markers = markers;
        _rewritten = [.. covariates.Select(name => byName[name].ToArray()).Where(versions => versions.Length > 1)];
        _sources = [.. markers.Select(marker => byName[marker].Cast<DataViewSchema.Column?>().FirstOrDefault(_ => !layout.Categories.ContainsKey(marker)))];
        _isChanged = new bool[markers.Count];
        for (var j = 0; j < markers.Count; j++)
        {
            // ML.NET also marks a Boolean that was made a number, and a column that was normalised under a new name.
            var wasSoFromTheStart = _sources[j] is { } source && (source.Type is BooleanDataViewType || source.IsNormalized());
            _isChanged[j] = !wasSoFromTheStart
                && (isVectorNormalised || byName[markers[j]].Any(column => column.IsNormalized()));
        }
    }

    /// <summary>The columns that <see cref="Comparer"/> reads.</summary>
    public IEnumerable<DataViewSchema.Column> Sources =>
        _sources.OfType<DataViewSchema.Column>().Concat(_rewritten.Select(versions => versions[0]));

    /// <summary>Refuses a model that would not give its pipeline's answers when given the measured values.</summary>
    /// <param name="model">The model.</param>
    /// <param name="what">What was to be made of it, such as "a calculator".</param>
    public static void RequireNone(FittedModel model, string what)
    {
        if (model.Warnings.FirstOrDefault(of => of.Kind is TdaWarningKind.TransformedInput or TdaWarningKind.TransformedOutput) is { } found)
        {
            throw new TdaDataException($"Cannot make {what} of this model. {found.Message} "
                + "To put a changed model among the same fitted steps, use CreateTdaTransformer.");
        }
    }

    /// <summary>Compares the cursor's current row with its columns as they came in.</summary>
    public Action Comparer(DataViewRow cursor, FeatureRow row)
    {
        var getters = Array.ConvertAll(_sources, source => source is { } column ? Getters.Number(cursor, column) : null);
        var covariates = Array.ConvertAll(_rewritten, versions =>
            (versions[0].Name, Given: Getters.Number(cursor, versions[0]), Taken: Getters.Number(cursor, versions[^1])));
        return () =>
        {
            foreach (var covariate in covariates)
            {
                double given = 0, taken = 0;
                covariate.Given(ref given);
                covariate.Taken(ref taken);
                _changedCovariates.UnionWith(((float)given).Equals((float)taken) ? [] : [covariate.Name]);
            }

            var cells = row.Cells();
            for (var j = 0; j < getters.Length; j++)
            {
                var given = double.NaN;
                getters[j]?.Invoke(ref given);
                _isChanged[j] |= cells[j].IsExact && getters[j] is not null && (float)given != (float)cells[j].Value;
            }
        };
    }

    /// <summary>
    /// Refuses a limit that cannot be on the changed scale.
    /// A normaliser can keep 0, and a limit that some value is at was converted by hand.
    /// </summary>
    public void CheckLimits(TdaSample sample, IReadOnlyList<TdaMarkerOptions> stated)
    {
        foreach (var j in Enumerable.Range(0, _markers.Count).Where(j => _isChanged[j]))
        {
            var values = Enumerable.Range(0, sample.RowCount).Select(row => sample[row, j].Value).Where(double.IsFinite);
            var limits = stated.Where(options => options.Name == _markers[j])
                .SelectMany(options => new[] { options.LowerLimit, options.UpperLimit });
            foreach (var limit in limits.OfType<double>().Where(limit => limit != 0))
            {
                if (values.Any() && !values.Any(value => Math.Abs(value - limit) <= 1e-5 * Math.Abs(limit)))
                {
                    throw new TdaDataException(
                        Invariant($"Marker '{_markers[j]}' has the detection limit {limit}, ")
                        + "but an earlier step has normalised or transformed it, "
                        + Invariant($"and it now runs from {values.Min():G4} to {values.Max():G4}. Remove that step: ")
                        + "TDA chooses each marker's scale itself.");
                }
            }
        }
    }

    /// <summary>
    /// The same model with a warning for what was found, unless it has one.
    /// The warning is saved with it, and stays with a panel of it.
    /// </summary>
    public ModelState NoteIn(ModelState model) => NoteIn(
        model,
        [
            .. _isChanged.Contains(false) ? _markers.Where((_, j) => _isChanged[j]) : (IEnumerable<string?>)[null],
            .. _changedCovariates,
        ]);

    /// <summary>The same for these markers and covariates. Null stands for all the markers.</summary>
    public static ModelState NoteIn(ModelState model, IEnumerable<string?> changed)
    {
        var noted = model.Training.Warnings.Where(warning => warning.Kind == TdaWarningKind.TransformedInput)
            .Select(warning => warning.Marker).ToList();
        TdaWarning[] warnings =
        [
            .. from name in changed.Distinct()
               let marker = model.Markers.Contains(name) ? name : null
               where !noted.Contains(null) && !noted.Contains(marker)
               select new TdaWarning(
                   TdaWarningKind.TransformedInput,
                   marker,
                   $"An earlier step of the pipeline normalised or transformed {(name is null ? "the markers" : $"'{name}'")}, "
                       + "or filled in what was missing, so this model does not take values as they were measured.",
                   "Score through the whole pipeline, or remove that step: TDA needs none."),
        ];
        return warnings.Length == 0 ? model : With(model, warnings);
    }

    public static ModelState With(ModelState model, TdaWarning[] warnings) =>
        model with { Training = model.Training with { Warnings = [.. model.Training.Warnings, .. warnings] } };
}
