using System.CommandLine;
using Tda.Cli.Studies;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Commands;

/// <summary>The flags that choose the model to fit.</summary>
internal sealed class ModelFlags
{
    private readonly Option<(TdaMargins Margins, TdaCorrelation Correlation)?> _model =
        Flags.OneOf<(TdaMargins, TdaCorrelation)>(
        "--model",
        "auto (the default), or one of the paper's models: tda, tda-d, lstda, lstda-d, stda, stda-d.",
        [.. from contender in Contender.BuiltIn where contender.Settings is not null select (contender.Name,
            (contender.Settings!.Margins, contender.Settings.Correlation))]);

    private readonly Option<TdaScale?> _scale = Flags.OneOf<TdaScale>(
        "--scale", "The map applied to each marker before its polynomial. Default: auto.");
    private readonly Option<TdaLink?> _link = Flags.OneOf<TdaLink>(
        "--link", "The link of the marginal distributions. Default: probit.");
    private readonly Option<int?> _order = Flags.Whole(
        "--order", "M", "The order of the Bernstein polynomials. Default: 6.", 1, TdaLimits.Order);
    private readonly Option<double?> _prevalence = Flags.Prevalence(
        "The share of cases where the model will be used. Default: the file's.");
    private readonly Option<int?> _seed = Flags.Seed();

    private readonly Dictionary<TdaDirection, Option<string[]>> _directions = new()
    {
        [TdaDirection.Rising] = Flags.List(
            "--rising", "A,B", "Markers that are known to be higher in disease. Default: left to the data."),
        [TdaDirection.Falling] = Flags.List("--falling", "A,B", "Markers that are known to be lower in disease."),
        [TdaDirection.TwoSided] = Flags.List("--two-sided", "A,B", "Markers that are known to be abnormal at both ends."),
    };

    private readonly AdjustFlags _adjust = new();

    public ModelFlags() => _model.HelpName = "NAME";

    /// <summary>The flags that also apply when several models are compared.</summary>
    public IEnumerable<Option> Shape => [_scale, _link, _order, .. _directions.Values, .. _adjust.All, _seed];

    public IEnumerable<Option> All => [_model, .. Shape, _prevalence];

    /// <summary>The request, with the markers that were given a direction and the columns to adjust for.</summary>
    public StudyRequest AddTo(StudyRequest request, ParseResult arguments)
    {
        ClassFlags.Check(arguments, isSeveral: request.Classes.Count > 0);
        return request with
        {
            Directions = _directions.ToDictionary(flag => flag.Key, flag => arguments.GetValue(flag.Value) ?? []),
            Adjustment = _adjust.Read(arguments),
        };
    }

    /// <summary>The settings of a model to be saved, which holds the study's detection limits.</summary>
    public TdaSettings Read(ParseResult arguments, Study study, CommonLimits common, INotices notices)
    {
        TdaSettings stated = common.AddTo(new() { Markers = study.MarkerOptions });
        return Read(arguments, study, AssayLimits.Of(study with { Sample = new(common.Data), MarkerOptions = stated.Markers }, notices));
    }

    public TdaSettings Read(ParseResult arguments, Study study, IReadOnlyList<TdaMarkerOptions> markers)
    {
        var defaults = new TdaSettings();
        return study.Reading with
        {
            Margins = arguments.GetValue(_model)?.Margins ?? defaults.Margins,
            Correlation = arguments.GetValue(_model)?.Correlation ?? defaults.Correlation,
            Scale = arguments.GetValue(_scale) ?? defaults.Scale,
            Link = arguments.GetValue(_link) ?? defaults.Link,
            Order = arguments.GetValue(_order) ?? defaults.Order,
            Prevalence = arguments.GetValue(_prevalence),
            Seed = arguments.GetValue(_seed) ?? defaults.Seed,
            Markers = markers,
            IsMatched = _adjust.Read(arguments).IsMatched,
            PretestColumn = study.PretestColumn,
        };
    }
}
