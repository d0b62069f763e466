namespace Tda.Reporting;

/// <summary>
/// The analysis of a study of several diagnoses, written for a clinician: which it tells apart, which it confuses, and
/// how sure that is.
/// </summary>
public sealed class TdaMulticlassReport
{
    private TdaMulticlassReport(ReportData data, CancellationToken cancellation) => Document = new(data, cancellation);

    /// <inheritdoc cref="TdaReport.Html"/>
    public string Html => Document.Html;

    /// <inheritdoc cref="TdaReport.Figures"/>
    public IReadOnlyList<ReportFigure> Figures => Document.Figures;

    /// <summary>The page's tables, in its order, with those that are too large to print.</summary>
    public IReadOnlyList<ReportTable> Tables => Document.Tables;

    /// <inheritdoc cref="TdaReport.Summary"/>
    public string Summary => Document.Summary;

    /// <summary>
    /// The report's warnings, gravest first. Those of <see cref="ReportOptions.Warnings"/> are not repeated here.
    /// </summary>
    public IReadOnlyList<string> Warnings => [.. Document.Warnings, .. Document.FurtherWarnings];

    /// <summary>The model of all markers, at any stated prevalences.</summary>
    public TdaMulticlassModel Model => (TdaMulticlassModel)Document.Data.Model;

    /// <summary>The two-class model of the contrast's chosen panel, with its cut-offs. Null if none was asked for.</summary>
    public TdaModel? Contrast => Document.Data.SavedTest;

    internal Document Document { get; }

    /// <summary>Analyses a study. A part that cannot be worked out for it says why, and the rest is still there.</summary>
    /// <exception cref="TdaDataException">
    /// An option is wrong, no model can be fitted, or the validation cohort cannot be scored.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static TdaMulticlassReport Create(
        TdaMulticlassSample sample, ReportOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return new(ReportData.Analyse(sample.Rows, sample, options ?? new() { Title = "Report on several diagnoses" }, cancellation), cancellation);
    }

    /// <summary>The report of a finished model in new patients. Nothing is refitted.</summary>
    /// <exception cref="TdaDataException">An option is wrong, or the patients cannot be scored.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static TdaMulticlassReport OfValidation(
        TdaMulticlassModel model,
        TdaMulticlassSample cohort,
        ReportOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(cohort);
        (options ??= new() { Title = "Validation report" }).Check(cohort.Rows, isMulticlass: true);
        model = options.Prevalences is { } stated ? model.WithPrevalences(stated) : model;
        var rows = new ValidationCohort(options.Validation?.Name ?? new TdaValidationOptions().Cohort, cohort) { Characteristics = options.Characteristics };
        Cohort result = ReportData.Validate(model, options.Contrast?.Invoke(model), rows, new() { Seed = options.Seed }, cancellation);
        return new(ReportData.FromValidation(model, result, options), cancellation);
    }

    /// <summary>The summary.</summary>
    public override string ToString() => Summary;
}
