using OxyPlot.Legends;
using Tda.Reporting.Drawing;

namespace Tda.Reporting.Figures;

/// <summary>
/// The AUC along each covariate and, as in the paper, along the first number within the levels of each category.
/// </summary>
internal static class CovariateFigure
{
    private const int MostLevelsAsCurves = 4;
    private const int MostBands = 2;
    private const double Trimmed = 0.025;
    private const double LegendWidth = 290;

    public static ReportFigure Draw(CovariateAuc fit, IReadOnlyList<Covariate> covariates)
    {
        var number = covariates.FirstOrDefault(covariate => covariate.Levels.Count == 0);
        Chart[] charts =
        [
            .. covariates.Select(covariate =>
                covariate.Levels.Count == 0 ? Curves(fit, covariate, null) : Levels(fit, covariate)),
            .. covariates.Where(covariate => number is not null && covariate.Levels.Count is > 0 and <= MostLevelsAsCurves)
                .Select(category => Curves(fit, number!, category)),
        ];
        var mostLevels = covariates.Max(covariate => covariate.Levels.Count);
        var height = Math.Max(number is null ? 70 : charts.Length > 4 ? 150 : 190, 16 * mostLevels);
        return new Sheet(
            charts,
            Math.Min(2, charts.Length))
        { Width = charts.Length == 1 ? 420 : Sheet.FullWidth, FrameHeight = height }.ToFigure(
            "covariate-auc",
            "AUC by covariates",
            "It is estimated from the chosen panel's out-of-sample scores, with 95% intervals.",
            covariates.Count > 1 ? "Covariates that a chart does not show are held at their mean." : null,
            number is null
                ? null
                : "A curve covers the middle 95% of the patients, and has no band where three or more share a chart.");
    }

    private static Ruler AucAxis(IEnumerable<IntervalEstimate> aucs) =>
        Ruler.Linear("Out-of-sample AUC", Math.Min(0.5, aucs.Min(auc => auc.Lower)), 1);

    private static Chart Curves(CovariateAuc fit, Covariate number, Covariate? category)
    {
        var values = new Analysis.Distribution(number.Values.Select(value => (Observation.Exact(value), 1.0)));
        var x = Ruler.Linear(number.Name, values.Quantile(Trimmed).Value, values.Quantile(1 - Trimmed).Value);
        CovariateValue[][] strata = category is null
            ? [[]]
            : [.. category.Levels.Select(level => (CovariateValue[])[new(category.Name, level)])];
        var curves = Array.ConvertAll(
            strata,
            stratum => Array.ConvertAll(x.Grid(40), value => (X: value, Y: fit.At([new(number.Name, value), .. stratum]))));
        var y = AucAxis(curves.SelectMany(curve => curve, (_, point) => point.Y));

        // The legend gets a strip of its own below the curves.
        var chart = category is null
            ? new Chart(x, y, number.Name)
            : new Chart(x, Ruler.Linear(y.Title, y.From - (0.2 * (1 - y.From)), 1), $"{number.Name} and {category.Name}");
        chart.Level(0.5, Pen.Reference);
        for (var k = 0; k < curves.Length; k++)
        {
            chart.Band(curves.Length <= MostBands ? curves[k] : [], Pen.Numbered(k));
            chart.Line(
                curves[k].Select(point => (point.X, point.Y.Value)),
                Pen.Numbered(k),
                category is null
                    ? null
                    : Lettering.Shorten(category.Levels[k], (LegendWidth / curves.Length) - 38, Lettering.Small));
        }

        chart.Legend(LegendPosition.BottomCenter);
        return chart;
    }

    private static Chart Levels(CovariateAuc fit, Covariate category)
    {
        string[] levels = [.. category.Levels.Reverse()];
        var aucs = Array.ConvertAll(levels, level => fit.At(new CovariateValue(category.Name, level)));
        var chart = new Chart(
            AucAxis(aucs),
            Ruler.Categories("", Array.ConvertAll(levels, level => Lettering.Shorten(level, 90, Lettering.Small))),
            category.Name);
        chart.Upright(0.5, Pen.Reference);
        for (var k = 0; k < aucs.Length; k++)
        {
            chart.Across(aucs[k], k, Pen.Main);
        }

        return chart;
    }
}
