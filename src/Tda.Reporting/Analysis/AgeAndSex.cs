using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Tda.Reporting.Analysis;

/// <summary>Finds an age or a sex that differs much between the classes, and that the model does not adjust for.</summary>
internal static partial class AgeAndSex
{
    // The standardised difference of the means. It is about an AUC of 0.6, or 20 points in a share.
    private const double Much = 0.4;

    // Chance gives this once in a hundred.
    private const double Deviate = 2.58;

    public static IEnumerable<TdaWarning> Of(Findings study)
    {
        var sample = study.Test.Scored.Sample;
        var rows = Enumerable.Range(0, sample.RowCount).Where(row => sample.Weight(row) > 0).ToList();
        var markers = sample.Markers.Select((name, j) =>
            (Name: name, Levels: (IReadOnlyList<string>)[], ValueOf: (Func<int, double>)(row => sample[row, j].Value)));
        var covariates = study.Options.Covariates.Select(of =>
            (of.Name, of.Levels, ValueOf: (Func<int, double>)(row => of.Values[row])));
        var candidates = markers.Concat(covariates)
            .Where(column => Name().IsMatch(column.Name) && !study.Model.Covariates.Contains(column.Name))
            .DistinctBy(column => column.Name);
        foreach (var (name, levels, valueOf) in candidates)
        {
            double[] In(bool isCase) =>
                [.. rows.Where(row => sample.IsCase(row) == isCase).Select(valueOf).Where(double.IsFinite)];
            var differences = Differences(In(isCase: true), In(isCase: false), levels);
            if (differences.FirstOrDefault() is { } difference)
            {
                yield return new(TdaWarningKind.Confounding, null, Sentences(
                    $"{name} differs much between the classes: {difference}.",
                    sample.Markers.Contains(name)
                        ? "It is used as a marker here, so it lends its accuracy to the panel, as does any marker that goes with it."
                        : "Any marker that goes with it looks better than it is.",
                    $"To adjust for it, repeat the analysis with --adjust {name}."))
                { Severity = TdaSeverity.Warning };
            }
        }
    }

    private static IEnumerable<string> Differences(double[] cases, double[] controls, IReadOnlyList<string> levels)
    {
        double[] values = [.. cases.Union(controls).OrderDescending()];
        if (levels.Count == 0 && values.Length > 2)
        {
            return Differ(cases, controls)
                ? [$"its median is {Value(cases.Median())} in cases and {Value(controls.Median())} in controls"]
                : [];
        }

        return
            from value in values
            let ofCases = Array.ConvertAll(cases, each => each == value ? 1.0 : 0)
            let ofControls = Array.ConvertAll(controls, each => each == value ? 1.0 : 0)
            where Differ(ofCases, ofControls)
            let level = levels.Count > 0 ? levels[(int)value] : Value(value)
            select $"it is {level} in {Percent(ofCases.Mean())} of cases and {Percent(ofControls.Mean())} of controls";
    }

    private static bool Differ(double[] cases, double[] controls)
    {
        var gap = Math.Abs(cases.Mean() - controls.Mean());
        return gap > Much * Math.Sqrt((cases.Variance() + controls.Variance()) / 2)
            && gap > Deviate * Math.Sqrt((cases.Variance() / cases.Length) + (controls.Variance() / controls.Length));
    }

    // The word by itself, as in "age_years", "PatientAge" or "Sex (M/F)", and not within "stage" or "sex hormone".
    [GeneratedRegex(@"(?:(?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?i:age|alter|edad|sex|sexo|sexe|gender|geschlecht|male|female)(?:(?!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?!.?(?i:hormone))")]
    private static partial Regex Name();
}
