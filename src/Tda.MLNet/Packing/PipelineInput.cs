using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Packing;

/// <summary>The start of every pipeline that is made of a model: a column per marker, and the step that joins them.</summary>
internal sealed class PipelineInput
{
    public const string Features = "Features";

    private const string UpperSuffix = ".Upper";

    /// <param name="host">The host.</param>
    /// <param name="model">The model.</param>
    /// <param name="asText">Whether the markers are text, and not floats.</param>
    /// <param name="censoredMarkers">Those that get a second float, for the upper end of an interval.</param>
    public PipelineInput(IHost host, FittedModel model, bool asText, IEnumerable<string> censoredMarkers)
    {
        ArgumentNullException.ThrowIfNull(model);
        ChangedMarkers.RequireNone(model, "a pipeline of measured values");
        var censored = censoredMarkers.Select(name => MarkerNames.IndexOf(model.Markers, name)).ToHashSet();
        TdaMarkerColumn[] markers =
        [
            .. model.Markers.Select((name, j) => new TdaMarkerColumn(name)
            {
                IntervalEndColumnName = censored.Contains(j) ? name + UpperSuffix : null,
                Categories = model.Settings.GetMarkerOptions(name).Categories?.ToArray(),
                MissingCodes = model.Settings.GetMarkerOptions(name) is var options && (asText || options.Categories is not null) ? options.MissingCodes : null,
            }),
        ];
        List<DataViewSchema.DetachedColumn> columns =
            [.. markers.Select(marker => new DataViewSchema.DetachedColumn(
                marker.Name, asText || marker.Categories is not null ? TextDataViewType.Instance : NumberDataViewType.Single)),
                .. CovariateColumns.Declared(model.Adjustment)];
        foreach (var end in markers.SelectMany(marker => marker.BoundColumnNames))
        {
            columns.Add(columns.Exists(column => column.Name == end)
                ? throw new TdaDataException($"The model has an input named '{end}' already. Rename it.")
                : new(end, NumberDataViewType.Single));
        }

        var schema = new DataViewSchema.Builder();
        schema.AddColumns(columns);
        Host = host;
        NoRows = Hosting.NoRows(host, schema.ToSchema());
        HasBounds = (asText && markers.Any(marker => marker.Categories is null)) || censored.Count > 0;
        Joining = HasBounds || markers.Any(marker => marker.Categories is not null)
            ? new MarkerPacker(host, Features, markers)
            : Hosting.Concatenate(host, Features, [.. model.Markers]);
    }

    public IHost Host { get; }

    public IDataView NoRows { get; }

    public bool HasBounds { get; }

    public ITransformer Joining { get; }
}
