using System.Globalization;
using Tda.Reporting.Figures;
using Tda.Reporting.Tables;

namespace Tda.Reporting.Sections;

/// <summary>Who was studied, and their markers as they were given, for any number of classes.</summary>
internal static class PatientSection
{
    /// <summary>A longer table of markers goes to the appendix.</summary>
    private const int MaxMainMarkerCount = 12;

    private const int ColumnsAcross = 4;

    public static void Write(ReportData report, Page page) => page.Section("data", "The patients", () =>
    {
        page.Paragraph(
        [
            report.Options is { CaseName: { Length: > 0 } cases, ControlName: { } controls } && report.Model is TdaModel ? $"Cases have {cases}, and controls {controls}." : null,
            .. report.Cohorts.Select(cohort => $"The {cohort.Role.ToLowerInvariant()} cohort has {cohort.Size}." + (!cohort.IsWeighted ? ""
                : $" Their weights sum to {List(cohort.Classes.Select(each => $"{Count(each.Rows.Sum(cohort.Rows.Weight))} in {each.Name}"))}.")),
        ]);
        page.Part("Flow of participants", () => page.Add(FlowFigure.Draw(report.Cohorts, report.Options.Flow)));
        page.Add(CreateCharacteristics(report));
        page.Add(report.Model.Markers.Count <= MaxMainMarkerCount ? CreateMarkers(report) : []);
    });

    public static void WriteDetails(ReportData report, Page page)
    {
        bool hasManyMarkers = report.Model.Markers.Count > MaxMainMarkerCount;
        TdaValidation? validation = report.Analysis is null ? report.Lead.Test as TdaValidation : null;
        if (hasManyMarkers || report.Options.Notes.Count > 0 || validation is not null)
        {
            page.Section("data-details", "More on the data", () =>
            {
                page.Add(hasManyMarkers ? CreateMarkers(report) : []);
                page.Add(validation is null ? [] : [BreakdownTables.CreateDrift(validation)]);
                page.List(report.Options.Notes);
            });
        }
    }

    private static IEnumerable<(string Heading, Cohort Cohort, int[] Rows)> ListColumns(ReportData report) =>
        from cohort in report.Cohorts
        from each in cohort.Classes
        where each.Rows.Length > 0
        let size = cohort.HasRepeats ? $"{Count(each.Rows.Length, "sample")}, {Count(cohort.CountPatients(each.Rows), "patient")}" : $"n = {Count(each.Rows.Length)}"
        select ($"{(report.Cohorts.Count > 1 ? cohort.Role + ": " : "")}{each.Name} ({size})", cohort, each.Rows);

    private static IEnumerable<Table> CreateMarkers(ReportData report)
    {
        string Summarize(TdaSample column, int[] rows)
        {
            string FormatCount(string name, Func<Observation, bool> predicate) =>
                rows.Count(row => predicate(column[row, 0])) is > 0 and var count ? $"; {Count(count)} {name}" : "";
            return (report.Model.Settings.GetMarkerOptions(column.Markers[0]).Categories is { } categories
                ? string.Join(", ", categories.Select((name, k) => $"{name} {Count(rows.Count(row => column[row, 0].Value == k))}"))
                : new Distribution(rows.Select(row => (column[row, 0], column.Weight(row)))).Quartiles())
                + FormatCount("missing", cell => cell.IsMissing) + FormatCount("censored", cell => cell.IsCensored);
        }

        return CrossTables.Of(
            "markers",
            "The markers: median (quartiles)" + (report.Model.Settings.Markers.Any(marker => marker.Categories is not null) ? ", or the count of each category." : "."),
            "Marker",
            from column in ListColumns(report)
            from marker in report.Model.Markers
            select (report.Options.WithUnit(marker), column.Heading, column.Cohort.Rows.Markers.Contains(marker) ? Summarize(column.Cohort.Rows.SelectMarkers([marker]), column.Rows) : None),
            ColumnsAcross);
    }

    private static IEnumerable<Table> CreateCharacteristics(ReportData report)
    {
        static double ParseNumber(string level) => double.TryParse(level, CultureInfo.InvariantCulture, out double number) ? number : double.PositiveInfinity;
        List<(string Label, string Trait, Func<Trait, int[], int[], string> Format)> lines = [];
        foreach (IGrouping<string, Trait> traits in report.Cohorts.SelectMany(cohort => cohort.Traits).GroupBy(trait => trait.Name))
        {
            if (traits.Any(trait => trait.Numbers is not null))
            {
                lines.Add((report.Options.WithUnit(traits.Key), traits.Key, (trait, known, _) =>
                    trait.Numbers is { } numbers ? new Distribution(known.Select(row => (Observation.Exact(numbers[row]), 1.0))).Quartiles() : None));
            }

            IEnumerable<string> levels = traits.SelectMany(trait => trait.Levels ?? []).OfType<string>().Distinct().OrderBy(level => level == Trait.Others)
                .ThenBy(level => traits.First().Order.TakeWhile(listed => listed != level).Count()).ThenBy(ParseNumber).ThenBy(level => level, StringComparer.OrdinalIgnoreCase);
            foreach (string level in levels)
            {
                lines.Add(($"{traits.Key}: {level}", traits.Key, (trait, known, _) =>
                    trait.Levels is { } own && !own.Contains(level) && known.Any(row => own[row] == Trait.Others) ? None
                    : CountAndShare(known.Count(row => trait.Levels?[row] == level), known.Length)));
            }

            lines.Add(($"{traits.Key}: not recorded", traits.Key, (_, known, rows) => known.Length == rows.Length ? None : Count(rows.Length - known.Length)));
        }

        // A class in which nobody has a trait, such as the controls for stage, has no entries for it.
        IEnumerable<(string Row, string Column, string Text)> cells =
            from line in lines
            from column in ListColumns(report)
            let trait = column.Cohort.Traits.FirstOrDefault(each => each.Name == line.Trait)
            let known = trait is null ? [] : Array.FindAll(column.Rows, trait.IsKnown)
            select (line.Label, column.Heading, known.Length == 0 ? None : line.Format(trait, known, column.Rows));
        return CrossTables.Of(
            "characteristics",
            "Characteristics: median (quartiles), or number (percentage of those recorded).",
            "Characteristic",
            cells.GroupBy(cell => cell.Row).Where(row => row.Any(cell => cell.Text != None)).SelectMany(row => row),
            ColumnsAcross);
    }
}
