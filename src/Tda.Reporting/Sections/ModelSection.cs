using Tda.Reporting.Figures;

namespace Tda.Reporting.Sections;

/// <summary>
/// The estimates that describe the patients, apart from those that the score uses, and the pictures of the fitted
/// distributions.
/// </summary>
internal static class ModelSection
{
    private const int MostMarkersListed = 40;
    private const int MostMarkersPaired = 6;

    public static void Write(Findings study, Page page) => page.Section("model", "The fitted model", () =>
    {
        bool isNamed = !study.Model.Settings.IsAdaptive;
        page.Paragraph(isNamed ? null : "The estimates with intervals describe the patients. Those in the score are shrunk, and can be much smaller.");
        page.Part("Estimates", () => page.Add(Margins(study)));
        if (study.Ranked.Count > 1)
        {
            page.Part("Correlations", () => WriteCorrelations(study, page));
        }

        if (isNamed)
        {
            page.Part("Transformation functions", () => page.Add(MarkerFigures.Transformations(study)));
            page.Part("Pair matrix", () => page.Add(PairMatrix.Draw(study)));
        }

        if (isNamed && study.Ranked.Count > PairMatrix.MostMarkers)
        {
            page.Part("Distributions", () => page.Add(MarkerFigures.Distributions(study)));
        }

        if ((isNamed && study.Panel.Count <= Findings.MaxChartCount) || study.Options.Replicates is not null)
        {
            page.Part("Model-based ROC curve", () => page.Add(PanelFigures.ModelBasedRoc(study)));
        }

        page.Part("Model checks", () => WriteChecks(study, isNamed, page));
    });

    // The default's residual plots are shown only for checks that failed.
    private static void WriteChecks(Findings study, bool isNamed, Page page)
    {
        const int MaxListedCount = 8;
        FitCheck fit = study.Fit;
        HashSet<string?> failed = [.. fit.Diagnostics.Select(each => each.Marker)];
        page.Heading("Model checks");
        page.Paragraph(
            $"After a Bonferroni correction, {(failed.Count == 0 ? "none" : Count(fit.Diagnostics.Count))} of {Count(fit.Rosenblatt.Count + fit.Monotonicity.Count)} checks "
            + "of the Rosenblatt residuals and of monotone dependence failed. Out-of-sample figures do not rest on them.");
        page.Warnings(fit.Warnings.Take(MaxListedCount));
        fit = isNamed ? fit : fit with
        {
            Rosenblatt = [.. fit.Rosenblatt.Where(check => failed.Contains(check.Marker))],
            Monotonicity = [.. fit.Monotonicity.Where(check => fit.Diagnostics.Any(each => each.Marker == check.Response && check.Predictor.Equals(each.Values[1])))],
        };
        if (fit.Rosenblatt.Count > 0)
        {
            page.Add(CheckFigures.Rosenblatt(study, fit));
        }

        if (fit.Monotonicity.Count > 0)
        {
            page.Add(CheckFigures.Monotonicity(study, fit));
        }
    }

    private static string InTheScore(Findings study) =>
        study.Model.Settings.IsAdaptive ? "In the score (shrunk)" : "In the score";

    private static Table Margins(Findings study)
    {
        string[] markers = [.. study.Ranked.Take(MostMarkersListed).OrderByDescending(study.GetMarkerAuc)];
        var table = new Table("estimates", Sentences(
            "Each marker alone, with 95% intervals. δ is the cases' shift on the transformed scale, and s the ratio of standard deviations.",
            study.DescribeSelection(markers.Length)));
        table.Columns("Marker")
            .Group("In the patients", "n", "Observed AUC", "Shift δ", "Spread ratio s")
            .Group(InTheScore(study), "δ", "s");
        foreach (var marker in markers)
        {
            var described = new Description(study, [marker]);
            var observed = study.GetView(marker);
            var fitted = study.Model.Marker(marker);
            table.Add(
            [
                marker,
                Count(observed.Tested.Rows),
                Interval(observed.ObservedAuc, Auc),
                Interval(described.Of(TdaParameterKind.Location, marker), 2),
                Interval(described.Of(TdaParameterKind.SpreadRatio, marker), 2),
                Fixed(fitted.Location ?? double.NaN, 2),
                Fixed(fitted.SpreadRatio ?? double.NaN, 2),
            ]);
        }

        return table;
    }

    private static void WriteCorrelations(Findings study, Page page)
    {
        string[] markers = [.. study.Ranked.Take(MostMarkersPaired)];
        var described = new Description(study, markers);
        var table = new Table(
            "correlations",
            Sentences("Correlations of the transformed markers, with 95% intervals.", study.DescribeSelection(markers.Length)));
        table.Columns("Markers")
            .Group("In the patients", Classes.Select(Class))
            .Group(InTheScore(study), Classes.Select(Class));
        foreach (var (first, second) in markers.SelectMany((first, k) => markers.Skip(k + 1), (first, second) => (first, second)))
        {
            table.Add(
            [
                $"{first} and {second}",
                Interval(described.Of(TdaParameterKind.ControlCorrelation, first, second), 2),
                Interval(described.Of(TdaParameterKind.CaseCorrelation, first, second), 2),
                .. Classes.Select(isCase => Fixed(study.Model.CorrelationOf(first, second, isCase), 2)),
            ]);
        }

        page.Add(table);
        if (study.Ranked.Count > MostMarkersPaired)
        {
            page.Add(CorrelationMap.Draw(study));
        }
    }

    /// <summary>The unshrunk estimates of some markers.</summary>
    private sealed class Description(Findings study, string[] markers)
    {
        private readonly IReadOnlyList<ParameterInterval> _estimates = study.Model.SelectMarkers(markers)
            .Describe(study.Sample);

        /// <summary>Null if the patients are too few for it.</summary>
        public IntervalEstimate? Of(TdaParameterKind kind, string marker, string? other = null)
        {
            bool IsOf(ParameterInterval estimate, string? first, string? second) =>
                estimate.Kind == kind && estimate.Marker == first && estimate.OtherMarker == second;
            return _estimates.FirstOrDefault(
                estimate => IsOf(estimate, marker, other) || IsOf(estimate, other, marker))?.Estimate;
        }
    }
}
