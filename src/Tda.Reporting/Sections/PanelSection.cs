using Tda.Reporting.Figures;

namespace Tda.Reporting.Sections;

/// <summary>Why this panel and not another.</summary>
internal static class PanelSection
{
    private const int MaxRowCount = 16, MaxNamedCount = 6, SmallPanelSize = 10;

    public static void Write(Findings study, Page page) => page.Section("panels", "The panel", () =>
    {
        PanelComparisonResult panels = study.Panels;
        page.Paragraph(study.Panel.Count > MaxNamedCount ? $"Its markers, the strongest first, are {List(study.Panel.Select(marker => marker.Name))}." : null, DescribeChoice(study));
        if (panels.Panels.Count > 1)
        {
            page.Add(CreateTable(
                study,
                new("panel-sizes", "The best panel of each size, and the chosen one in bold. Each split chose its own markers, so the AUCs allow for the selection."),
                panels.BySize.Values.Where(panel => !IsChosen(study, panel)).DistinctBy(panel => string.Join('\0', panel.Markers))
                    .Select(panel => (panel, panel.OutOfSample)).Append((panels.Recommended, panels.RecommendedOutOfSample)).OrderBy(row => row.Item1.Markers.Count)));
        }

        page.List(study.Panel.Take(MaxNamedCount).Select(marker => MarkerSection.DescribeDirection(study, marker)));
    });

    public static void WriteOthers(Findings study, Page page) => page.Section("other-panels", "Other panels", () =>
    {
        PanelComparisonResult panels = study.Panels;
        IEnumerable<PanelAccuracy> shown = panels.Panels.Intersect(PanelFigures.GetFrontier(panels).Prepend(panels.Recommended).Union(panels.Panels).Take(MaxRowCount));
        page.Add(PanelFigures.CostFrontier(study));
        page.Add(CreateTable(
            study,
            new("panels", Sentences(
                "Panels from the best down.",
                panels.IsExhaustive ? "Each is fixed in advance here, so the best one's AUC is optimistic." : null,
                panels.Panels.Count > MaxRowCount ? $"These are {Count(MaxRowCount)} of {Count(panels.Panels.Count)}." : null)),
            shown.Select(panel => (panel, panel.OutOfSample))));
        if (!study.Model.Settings.IsAdaptive)
        {
            page.Part("Cumulative ROC curves", () => page.Add(PanelFigures.CumulativeRoc(study)));
        }

        // Among a few markers the choice is all but forced, and its frequencies say nothing.
        KeyValuePair<int, PanelAccuracy>[] sizes = [.. panels.BySize.Where(size => size.Key <= SmallPanelSize && 2 * size.Key <= study.Ranked.Count)];
        if (!panels.IsExhaustive && sizes.Length > 0)
        {
            IEnumerable<string> markers = sizes.SelectMany(size => size.Value.Chosen).GroupBy(each => each.Key, each => each.Value)
                .OrderByDescending(frequencies => frequencies.Sum()).Select(frequencies => frequencies.Key).Except(study.Options.Panels.Required).Take(MaxRowCount);
            var table = new Table("markers-chosen", "How often the splits chose each marker.");
            table.Columns("Marker").Group("In a panel of at most", sizes.Select(size => Count(size.Key)));
            markers.ToList().ForEach(marker => table.Add(marker, sizes, size => Percent(size.Value.Chosen.GetValueOrDefault(marker))));
            page.Add(table);
        }
    });

    /// <summary>For the first page. Null if the chosen panel is small itself.</summary>
    public static string? DescribeSmallPanel(Findings study) =>
        study.PanelModel.Markers.Count > SmallPanelSize && study.Panels.BySize.GetValueOrDefault(SmallPanelSize) is { } small ? Sentences(
            $"The best panel of at most {Count(SmallPanelSize)} markers is {List(small.Markers.OrderByDescending(study.GetMarkerAuc))}, "
                + $"with a cross-validated AUC of {Interval(small.Auc, Auc)}.",
            small.IsStable ? null : "That choice is unstable between splits.",
            small.StandIns.Count == 0 ? null : $"Correlated markers substitute for each other: {List(small.StandIns.Select(pair => $"{pair.Value} for {pair.Key}"), 5)}.")
        : null;

    /// <summary>As in "with AFP and of at most 3 markers". Empty if every panel is allowed.</summary>
    public static string DescribeLimits(PanelOptions options)
    {
        string?[] limits =
        [
            options.Required.Count > 0 ? $"with {List(options.Required, MaxNamedCount)}" : null,
            options.Excluded.Count > 0 ? $"without {List(options.Excluded, MaxNamedCount, last: "or")}" : null,
            options.MaximumMarkers is { } max ? $"of at most {Count(max, "marker")}" : null,
            .. options.Budgets.Where(budget => double.IsFinite(budget.Limit)).Select(budget => $"with {budget.Name} at most {Value(budget.Limit, 6)}"),
        ];
        return List(limits.OfType<string>());
    }

    private static bool IsChosen(Findings study, PanelAccuracy panel) => panel.Markers.SequenceEqual(study.PanelModel.Markers);

    // A panel that the user forced is not presented as a finding.
    private static string DescribeChoice(Findings study)
    {
        PanelComparisonResult panels = study.Panels;
        (string least, string lesser) = study.Options.Panels.Budgets.Count > 0 ? ("cheapest", "cheaper") : ("smallest", "smaller");
        bool hasAll = study.Panel.Count == study.Ranked.Count;
        return Sentences(
            DescribeLimits(study.Options.Panels) is { Length: > 0 } limits ? $"Only panels {limits} were allowed." : null,
            panels.Panels.Count == 1 ? "The panel was not chosen from the data."
            : panels.Benchmark is not null ? $"This is the {least} panel that is shown to lose at most {Value(panels.Margin)} of AUC."
            : $"{(hasAll ? "All markers are kept" : "This is the best allowed panel")}, since no {lesser} one is shown to lose at most {Value(panels.Margin)} of AUC.",
            hasAll || panels.Panels.Count == 1 ? null : $"{Percent(panels.RecommendedShare)} of the splits chose exactly these markers.");
    }

    private static Table CreateTable(Findings study, Table table, IEnumerable<(PanelAccuracy Panel, OutOfSampleAccuracy Accuracy)> rows)
    {
        OutOfSampleAccuracy all = study.Panels.AccuracyOf(study.Model.Markers).OutOfSample;
        return table.Fill(
            rows,
            [
                ("Panel", true, row => Panel([.. row.Panel.Markers.OrderByDescending(study.GetMarkerAuc)], MaxNamedCount)),
                .. study.Options.Panels.Budgets.Select<PanelBudget, (string, bool, Func<(PanelAccuracy Panel, OutOfSampleAccuracy Accuracy), string>)>(
                    (budget, k) => (budget.Name, true, row => Value(row.Panel.Costs[k], 6))),
                ("Rows scored", all.CompleteCases is not null || all.Unscored.Rows > 0, row => Count(row.Accuracy.Scored.Rows)),
                ("Out-of-sample AUC", true, row => Interval(row.Accuracy.Auc, Auc)),
                ("Paired difference from all markers", true, row =>
                    row.Panel.Markers.Count >= study.Ranked.Count ? None : Interval(row.Accuracy.CompareWith(all)?.Auc.Difference, Auc)),
            ],
            row => IsChosen(study, row.Panel));
    }
}
