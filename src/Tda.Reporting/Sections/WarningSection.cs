namespace Tda.Reporting.Sections;

/// <summary>All diagnostics by severity. The first page has the three that matter most, and an appendix has the rest.</summary>
internal sealed class WarningSection
{
    private const int MaxLeadingCount = 3, MaxPrintedCount = 40, MaxNamedCount = 6;

    /// <param name="report">What was found.</param>
    /// <param name="omissions">The parts of the page that could not be computed.</param>
    public WarningSection(ReportData report, IReadOnlyList<string> omissions)
    {
        // The user's own warnings come first among those of their severity.
        TdaWarning?[] all =
        [
            .. report.Options.Warnings.Select(text => Create(TdaSeverity.Warning, text)),
            .. report.Lead.Diagnostics,
            .. report.Cohorts.SkipLast(1).SelectMany(cohort => cohort.Diagnostics).Select(each => Create(
                each.Kind is TdaWarningKind.MissedTarget or TdaWarningKind.LimitsPredictClass ? each.Severity : TdaSeverity.Information, "Development cohort: " + each.Finding)),
            .. report.Findings is { } study ? AgeAndSex.Of(study).Concat(CheckPanel(study)) : [],
            CheckMethods(report),
            .. report.Analysis is null ? [] : SummarizeFit(report),
            omissions.Count > 0 ? Create(TdaSeverity.Warning, $"These parts could not be computed, and each says why: {string.Join("; ", omissions)}.") : null,
        ];
        TdaWarning[] ordered = [.. all.OfType<TdaWarning>().OrderBy(each => each.Severity).DistinctBy(each => each.Finding)];
        Leading = [.. ordered.Where(each => each.Severity != TdaSeverity.Information).Take(MaxLeadingCount).Select(each => each.Finding)];
        Further = [.. ordered.Skip(Leading.Count).Select(each => each.Finding)];
    }

    public IReadOnlyList<string> Leading { get; }

    public IReadOnlyList<string> Further { get; }

    public void WriteLeading(Page page, bool isValidated)
    {
        page.Heading("Limitations");
        page.Warnings(Leading);
        page.Paragraph(
            Leading.Count == 0 ? "No check raised a warning that bears on the result." : null,
            Further.Count > 0 ? $"The appendix “Further warnings” has {Count(Further.Count)} more." : null,
            isValidated ? null : "Accuracy is often lower in other patients or laboratories, so validate the panel before clinical use.");
    }

    public void WriteFurther(Page page)
    {
        if (Further.Count > 0)
        {
            page.Section("warnings", "Further warnings", () => page.List(
                Further.Count > MaxPrintedCount ? [.. Further.Take(MaxPrintedCount), $"There are {Count(Further.Count - MaxPrintedCount)} more."] : Further));
        }
    }

    private static TdaWarning Create(TdaSeverity severity, string text) => new(TdaWarningKind.Comparison, null, text) { Severity = severity };

    // One line for each kind, led by a marker of the panel if one is concerned.
    private static IEnumerable<TdaWarning> SummarizeFit(ReportData report)
    {
        HashSet<string?> panel = [null, .. report.PanelMarkers];
        return TdaWarning.Merge(((report.Model as TdaModel)?.Training.Warnings ?? report.Model.Warnings).OrderByDescending(each => panel.Contains(each.Marker)))
            .Select(each => Create(panel.Contains(each.Marker) ? each.Severity : TdaSeverity.Information, each.Finding));
    }

    private static IEnumerable<TdaWarning?> CheckPanel(Findings study) => study.Test.Auc.Lower <= 0.5 ? [] :
    [
        study.Directions.Values.Where(each => each.IsOpposed).Select(each => each.Marker).ToList() is [_, ..] opposed
            ? Create(TdaSeverity.Warning, $"Given the other markers, {List(opposed, MaxNamedCount)} acts in the opposite direction than alone, as a suppressor variable.")
            : null,
        MarkerThreshold.Find(study.PanelModel, study.Sample, study.PanelModel.Cutoff.Score) is { IsOneSided: false }
            ? Create(TdaSeverity.Warning, $"Both low and high values of {study.PanelModel.Markers[0]} are Positive. Check that this makes clinical sense.")
            : null,
        study.Panels.RecommendedShare is < 0.5 and var frequency
            ? Create(TdaSeverity.Warning, $"The choice of markers is unstable: {Percent(frequency)} of the splits chose exactly this panel.")
            : null,
    ];

    private static TdaWarning? CheckMethods(ReportData report) => (
        from entry in report.Contest?.Leaderboard ?? []
        let lead = entry.OutOfSample?.CompareWith(report.Analysis!.Accuracy)?.Auc.Difference
        where lead is { Lower: > 0 } && lead.Value.Value > report.Options.Margin
        select Create(TdaSeverity.Warning, $"With all markers, {entry.Contender.Title} has a higher AUC than this model, by {Interval(lead, Auc)}.")).FirstOrDefault();
}
