using Tda.Reporting.Tables;

namespace Tda.Cli.Output;

/// <summary>What <c>tda fit</c> says of a two-class model's parameters.</summary>
internal sealed class ModelSummary
{
    /// <summary>Beyond the first the pairs fill many screens, and beyond the second many megabytes.</summary>
    private const int MaxMarkersWithPairsShown = 6, MaxMarkersWithPairsInJson = 200;

    private static readonly Dictionary<TdaParameterKind, string> Titles = new()
    {
        [TdaParameterKind.Location] = "Location",
        [TdaParameterKind.SpreadRatio] = "SD ratio",
        [TdaParameterKind.LogVarianceRatio] = "Log variance ratio",
        [TdaParameterKind.Correlation] = "Correlation",
        [TdaParameterKind.ControlCorrelation] = "Correlation in controls",
        [TdaParameterKind.CaseCorrelation] = "Correlation in cases",
    };

    private readonly TdaModel _model;
    private readonly AucCheck _check;
    private readonly IntervalEstimate _auc;

    /// <summary>The score's own values, and unshrunk estimates with intervals if those were asked for.</summary>
    private readonly List<ParameterInterval> _ofScore;
    private readonly List<ParameterInterval>? _estimates;

    public ModelSummary(TdaModel model, TdaSample sample, bool withIntervals, bool asJson, CancellationToken cancellation)
    {
        static IntervalEstimate WithoutInterval(double value) => new(value, double.NaN, double.NaN, double.NaN);
        TdaUncertainty? uncertainty = withIntervals ? model.Uncertainty(new() { Seed = model.Settings.Seed, Sample = sample }, cancellation) : null;
        bool withPairs = model.Markers.Count <= (asJson ? MaxMarkersWithPairsInJson : MaxMarkersWithPairsShown);
        _model = model;
        _check = model.CheckAuc(sample, model.Settings.Seed, cancellation);
        _auc = uncertainty?.ModelBasedAuc(cancellation) ?? WithoutInterval(_check.ModelBased);
        _ofScore =
        [
            .. model.Parameters().Where(each => withPairs || each.OtherMarker is null)
                .Select(each => new ParameterInterval(each.Kind, each.Marker, each.OtherMarker, WithoutInterval(each.Value))),
        ];
        _estimates = uncertainty is null ? null
            : IsShrunk ? [.. model.Describe(sample, withPairs, cancellation: cancellation)]
            : [.. uncertainty.Parameters().Where(each => withPairs || each.OtherMarker is null)];
    }

    public string? Warning => _estimates is null ? null : _check.Warning;

    private bool IsShrunk => _model.Settings.IsAdaptive;

    public void Write(Terminal terminal)
    {
        terminal.Line(IsShrunk ? "The data, from an unshrunk fit of each marker and each pair:" : "The estimates:");
        WriteTables(terminal, _estimates!);
        if (IsShrunk)
        {
            terminal.Line("The score's values, which are shrunk to classify well and do not describe the data:");
            WriteTables(terminal, _ofScore);
        }

        terminal.Write(ModelTables.CreateCovariates(_model, marker => marker));
        terminal.Lines(
            ModelTables.DescribePretest(_model),
            $"Log-likelihood   {_model.LogLikelihood:F3}" + (_model.Aic() is { } aic ? $" ({_model.ParameterCount} parameters, AIC {aic:F1}, BIC {_model.Bic():F1})" : ""),
            $"Model-based AUC  {_auc}",
            $"In-sample AUC    {_check.Empirical:F3}",
            "These two AUCs can be optimistic. Quote an out-of-sample one.");
    }

    public object ToJson()
    {
        static IEnumerable<object> FromParameters(List<ParameterInterval> parameters) =>
            parameters.Select(each => new { each.Kind, each.Marker, each.OtherMarker, each.Estimate.Value, each.Estimate.Lower, each.Estimate.Upper });
        static double? GetExact(Observation cell) => cell.IsExact ? cell.Value : null;
        return new
        {
            Model = _model.Name,
            _model.Markers,
            Directions = _model.Directions(),
            Covariates = ModelTables.DescribePretest(_model) is null ? null : new
            {
                Names = _model.Covariates,
                _model.Settings.IsMatched,
                _model.Settings.PretestColumn,
                Shifts = _model.CovariateShifts().Select(each =>
                    new { each.Marker, each.Covariate, each.Level, each.ReferenceLevel, each.Estimate?.Value, each.Estimate?.Lower, each.Estimate?.Upper, each.InScore }),
                ReferenceRanges = _model.ReferenceRanges().Select(range => new
                {
                    range.Marker,
                    Patients = range.Covariates.ToDictionary(value => value.Covariate, value => value.Level ?? (object?)value.Number),
                    Lower = GetExact(range.Lower),
                    Median = GetExact(range.Median),
                    Upper = GetExact(range.Upper),
                }),
            },
            _model.LogLikelihood,
            _model.Training.Converged,
            Auc = _auc.Value,
            AucLower = _auc.Lower,
            AucUpper = _auc.Upper,
            InSampleAuc = _check.Empirical,
            Aic = _model.Aic(),
            Bic = _model.Bic(),
            Parameters = FromParameters(_estimates ?? _ofScore),
            ParametersAreShrunk = IsShrunk && _estimates is null,
            ShrunkParameters = IsShrunk ? FromParameters(_ofScore) : null,
        };
    }

    // One table of the markers and one of the pairs, with a column for each kind of parameter that occurs.
    private static void WriteTables(Terminal terminal, List<ParameterInterval> parameters)
    {
        foreach (IGrouping<bool, ParameterInterval> table in parameters.GroupBy(each => each.OtherMarker is null))
        {
            TdaParameterKind[] kinds = [.. Titles.Keys.Intersect(table.Select(each => each.Kind))];
            terminal.Table(
                [table.Key ? "Marker" : "Pair", .. kinds.Select(kind => Titles[kind])],
                table.GroupBy(each => table.Key ? each.Marker : $"{each.OtherMarker}, {each.Marker}")
                    .Select(row => kinds.Select(kind => Figures.Interval(row.FirstOrDefault(each => each.Kind == kind)?.Estimate, 2)).Prepend(row.Key)));
        }
    }
}
