using Tda.Reporting.Sections;

namespace Tda.Reporting;

/// <summary>The page of a report on any number of classes.</summary>
internal sealed class Document
{
    public Document(ReportData report, CancellationToken cancellation)
    {
        var page = new Page(cancellation);
        SummarySection.Write(report, page);
        WriteResults(report, page);
        page.BeginAppendix();
        WriteDetails(report, page);

        // The warnings name the parts that failed, so they are written last.
        var warnings = new WarningSection(report, page.Omissions);
        page.AppendToOpening(() => warnings.WriteLeading(page, report.Lead.IsValidation));
        warnings.WriteFurther(page);
        new MethodsSection(report, page).Write();
        if (report.Findings is { } study)
        {
            new FormulaSection(study, page).Write();
        }

        string? prevalences = report.Options.Prevalences is { } stated ? List(stated.Select(each => $"{each.Key} {Value(each.Value, 9)}")) : null;
        RepeatSection.Write(report.Options, hasFit: report.Analysis is not null, page, prevalences);
        string?[] subtitle =
        [
            report.Options.Source,
            .. report.Cohorts.Select(cohort => report.Cohorts.Count > 1 ? $"{cohort.Role.ToLowerInvariant()}: {Heads(cohort.Rows.CountPatients())}" : cohort.Size),
            Count(report.Model.Markers.Count, "marker"),
        ];
        (Data, Figures, Tables) = (report, page.Figures, page.Tables);
        Html = page.ToHtml(report.Options.Title, string.Join(" · ", subtitle.OfType<string>()));
        Summary = SummarySection.FormatText(report);
        Warnings = [.. warnings.Leading.Except(report.Options.Warnings)];
        FurtherWarnings = [.. warnings.Further.Except(report.Options.Warnings)];
        report.Options.Progress?.Report(1);
    }

    public ReportData Data { get; }

    public string Html { get; }

    public IReadOnlyList<ReportFigure> Figures { get; }

    public IReadOnlyList<ReportTable> Tables { get; }

    public string Summary { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<string> FurtherWarnings { get; }

    private static void WriteResults(ReportData report, Page page)
    {
        WriteAccuracy(report, report.Lead, page);
        if (report.Findings is { } study)
        {
            PanelSection.Write(study, page);
        }

        if (report.Lead.Test is not null)
        {
            ComparisonSections.Write(report, page);
        }

        PatientSection.Write(report, page);
    }

    private static void WriteAccuracy(ReportData report, Cohort cohort, Page page)
    {
        bool isLead = cohort == report.Lead;
        if (cohort.ClassAccuracy is { } classes)
        {
            page.Section(classes.Overall.GetId("classes"), $"The diagnoses {classes.Overall.Setting}", () => AccuracySection.Write(classes, isLead, page));
        }

        if (cohort.Test is { } test && cohort.ClassAccuracy is not null && isLead)
        {
            static string FormatSide(IReadOnlyDictionary<string, double> side) =>
                side.Count == 1 ? side.Keys.Single() : List(side.Select(each => $"{each.Key} ({Percent(each.Value)})"));
            page.Section("contrast", "The contrast", () =>
            {
                page.Paragraph($"The cases are {FormatSide(test.Model.Settings.Contrast!.Cases)}, and the controls {FormatSide(test.Model.Settings.Contrast.Controls)}.");
                SummarySection.WriteTest(report, test, page);
            });
        }

        if (cohort.Test is not null)
        {
            page.Section(cohort.IsValidation ? "validation" : "accuracy", $"Accuracy {cohort.Test.Setting}", () => AccuracySection.Write(cohort.Test, isLead, page));
        }
    }

    private static void WriteDetails(ReportData report, Page page)
    {
        if (report.Cohorts is [var development, _])
        {
            WriteAccuracy(report, development, page);
        }

        CovariateSection.Write(report, page);
        if (report.Findings is { } study)
        {
            if (study.Panels.Panels.Count > 1)
            {
                PanelSection.WriteOthers(study, page);
            }

            MarkerSection.Write(study, page);
            ModelSection.Write(study, page);
        }

        PatientSection.WriteDetails(report, page);
        if (report.Contest is { } contest)
        {
            ComparisonSections.WriteMethods(report, contest, page);
        }
    }
}
