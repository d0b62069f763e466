using Tda.Reporting.Figures;

namespace Tda.Reporting.Sections;

/// <summary>Each marker's direction and, for a panel of one or two, what any result means.</summary>
internal static class MarkerSection
{
    private const int MaxLookUpSize = 2;

    /// <summary>The look-up table's values span the middle 95% of the patients.</summary>
    private static readonly double[] Quantiles = [0.025, 0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 0.975];

    public static void Write(Findings study, Page page) => page.Section("effects", "Marker effects", () =>
    {
        page.Paragraph(study.Model.Covariates.Count > 0 ? $"The model is shown for a patient of average {List(study.Model.Covariates)}." : null);
        page.Paragraph([.. study.Charted.Where(marker => marker.Categories is not null).Select(marker =>
            $"The figures number the categories of {marker.Name}: {List(marker.Categories!.Select((name, k) => $"{Count(k)} is {name}"))}.")]);
        page.Part("Marker effects", () => page.Add(EffectFigure.Draw(study)));

        // With covariates, one chart would be right for one kind of patient only.
        if (study.Panel.Count <= MaxLookUpSize && study.Model.Covariates.Count == 0 && study.Test.Auc.Lower > 0.5)
        {
            if (study.Panel.All(marker => marker.Categories is null))
            {
                page.Part("Look-up chart", () => page.Add(LookUpChart.Draw(study)));
            }

            page.Add(CreateLookUp(study, study.Panel[0], study.Panel.ElementAtOrDefault(1)));
        }
    });

    public static string DescribeDirection(Findings study, MarkerView marker) =>
        study.Directions[marker.Name] is { IsStated: false, Direction: not TdaDirection.TwoSided } && marker.ObservedAuc is not ({ Lower: > 0.5 } or { Upper: < 0.5 })
            ? $"By itself, {marker.Name} shows no clear direction."
            : study.Directions[marker.Name].ToString();

    private static Table CreateLookUp(Findings study, MarkerView across, MarkerView? down)
    {
        TdaModel model = study.PanelModel;
        string FormatResult(Observation first, Observation second)
        {
            TdaPrediction result = model.Predict([.. model.Markers.Select(name => name == across.Name ? first : name == down?.Name ? second : Observation.Missing)]);
            return Risk(result.Probability) + result.Decision switch { TdaDecision.Positive => " +", TdaDecision.Undecided => " ?", _ => "" };
        }

        Observation[] columns = across.RoundValues(Quantiles);
        var table = new Table("look-up", $"The probability of disease, {LookUpChart.Population(study)}. “+” is Positive, “?” Undecided, and the rest Negative.");
        table.Columns(down?.Label ?? "Result").Group(across.Label, columns.Select(cell => across.Format(cell)));

        // The rows rise as the chart's axis does.
        foreach (Observation row in Enumerable.Reverse(down?.RoundValues(Quantiles) ?? []).Append(Observation.Missing))
        {
            table.Add(down is null ? "Probability" : row.IsMissing ? "Not measured" : down.Format(row), columns, column => FormatResult(column, row));
        }

        return table;
    }
}
