using Tda.Reporting.Sections;

namespace Tda.Reporting;

/// <summary>
/// The whole analysis of a study, written for a clinician: which panel to run, how accurate it is, and how sure that
/// is.
/// </summary>
public sealed class TdaReport
{
    private TdaReport(ReportData data, CancellationToken cancellation) => Document = new(data, cancellation);

    /// <summary>One page, to be saved as UTF-8. It needs no other file, no script and no network.</summary>
    public string Html => Document.Html;

    /// <summary>The page's figures, in its order.</summary>
    public IReadOnlyList<ReportFigure> Figures => Document.Figures;

    /// <summary>The page's tables, in its order, with the parameters of a panel that is too large to print.</summary>
    public IReadOnlyList<ReportTable> Tables => Document.Tables;

    /// <summary>The answer that the page opens with, as plain text.</summary>
    public string Summary => Document.Summary;

    /// <summary>
    /// The warnings of the first page, which are at most three. Those of <see cref="ReportOptions.Warnings"/> are not
    /// repeated here.
    /// </summary>
    public IReadOnlyList<string> Warnings => Document.Warnings;

    /// <summary>The report's other warnings, gravest first.</summary>
    public IReadOnlyList<string> FurtherWarnings => Document.FurtherWarnings;

    /// <summary>
    /// The model of the chosen panel, with its cut-offs and the headline of its validation.
    /// 
    /// </summary>
    public TdaModel Model => Document.Data.SavedTest!;

    /// <summary>How the locked model did in the validation cohort. Null if there was none.</summary>
    public TdaValidation? Validation => Document.Data.Lead.Test as TdaValidation;

    internal Document Document { get; }

    /// <summary>Analyses a study. A part that cannot be worked out for it says why, and the rest is still there.</summary>
    /// <exception cref="TdaDataException">
    /// An option is wrong, no panel meets the budgets, the sample cannot be cross-validated, or the validation cohort
    /// cannot be scored.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static TdaReport Create(TdaSample sample, ReportOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return new(ReportData.Analyse(sample, null, options ?? new(), cancellation), cancellation);
    }

    /// <summary>
    /// The report of a validation alone. Of the options it reads those that describe the data, and the notes and
    /// warnings.
    /// </summary>
    /// <exception cref="TdaDataException">An option is wrong.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static TdaReport OfValidation(
        TdaValidation validation, ReportOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(validation);
        var sample = validation.Scored.Sample;
        (options ??= new() { Title = "Validation report" }).Check(sample, isMulticlass: false);

        var cohort = new Cohort(sample, null, options.Characteristics, options.Subgroups) { Name = validation.Cohort, Test = validation, TwoStep = validation.TwoStep };
        return new(ReportData.FromValidation(validation.Model, cohort, options), cancellation);
    }

    /// <summary>The summary.</summary>
    public override string ToString() => Summary;
}
