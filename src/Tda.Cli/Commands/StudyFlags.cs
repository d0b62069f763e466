using System.CommandLine;
using Tda.Cli.Studies;

namespace Tda.Cli.Commands;

/// <summary>The argument and flags of every command that reads a labelled file.</summary>
internal sealed class StudyFlags
{
    private readonly Option<string> _label = Flags.Text("--label", "COL", "The column that says who is a case.");
    private readonly Option<string[]> _positive = Flags.List(
        "--positive", "V,W", "The label's values for cases. Needed unless they are 0/1, yes/no, case/control or the like.");
    private readonly Option<string[]> _negative = Flags.List(
        "--negative", "V,W", "The label's values for controls; other rows are left out. Default: all but the cases.");
    private readonly Option<string[]> _classes = Flags.List(
        "--classes", "A,B,C", "Several diagnoses in the order to show them, or 'all', instead of cases and controls.");
    private readonly Option<string[]> _markers = Flags.List(
        "--markers", "A,B", "The markers' columns. Default: every column of measurements.");
    private readonly Option<string[]> _exclude = Flags.List("--exclude", "A,B", "Columns that are not markers.");
    private readonly Option<string[]> _ordinal = Flags.List(
        "--ordinal", "A,B", "Markers that are grades, counts, or yes and no.");
    private readonly Option<string[]> _categorical = Flags.List(
        "--categorical", "A,B", "Columns of unordered categories, such as a genotype. They are markers, unless --adjust names them.");
    private readonly Option<string[]> _lower = Flags.List(
        "--lower-limit", "MARKER=X", "A lower detection limit: values at or below it are censored.");
    private readonly Option<string[]> _upper = Flags.List(
        "--upper-limit", "MARKER=X", "An upper detection limit: values at or above it are censored.");
    private readonly Option<string> _group = Flags.Text(
        "--group", "COL", "Each row's patient, or 'none'. Its values are never shown. Default: an identifier that repeats.");

    private readonly Option<string> _site = Flags.Text(
        "--site", "COL", "Each row's hospital or laboratory. Accuracy is also given per site, by name.");
    private readonly FormFlags _form = new();

    public StudyFlags(bool needsLabel = true) => _label.Required = needsLabel;

    public Argument<string> Data { get; } = Flags.Data();

    public IEnumerable<Option> All =>
        [_label, _positive, _negative, _classes, _markers, _exclude, _ordinal, _categorical, _lower, _upper, _group, _site, .. _form.All];

    public StudyRequest Read(ParseResult arguments) => new(arguments.GetRequiredValue(Data), LabelOf(arguments))
    {
        Form = _form.Read(arguments),
        Group = arguments.GetValue(_group),
        Site = arguments.GetValue(_site),
        Positive = arguments.GetValue(_positive) ?? [],
        Classes = arguments.GetValue(_classes) ?? [],
        Negative = arguments.GetValue(_negative) ?? [],
        Markers = arguments.GetValue(_markers) ?? [],
        Excluded = arguments.GetValue(_exclude) ?? [],
        Ordinal = arguments.GetValue(_ordinal) ?? [],
        Categorical = arguments.GetValue(_categorical) ?? [],
        LowerLimits = NamedAmount.ParseAll(_lower.Name, arguments.GetValue(_lower) ?? []),
        UpperLimits = NamedAmount.ParseAll(_upper.Name, arguments.GetValue(_upper) ?? []),
    };

    // A request with no label is for a check of the file alone.
    private string LabelOf(ParseResult arguments) => arguments.GetValue(_label) is { } label
        ? label.Trim().Length > 0
            ? label
            : throw new InputException("--label is empty. Name the column that says who is a case.")
        : "";
}
