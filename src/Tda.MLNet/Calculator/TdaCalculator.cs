using Tda.MLNet.Calculator;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>Makes a page on which a clinician works out one patient's result.</summary>
public static class TdaCalculator
{
    /// <summary>
    /// One HTML page, to be saved as UTF-8. It needs no other file and no network, and holds the model but no patient's row. It
    /// shows what the markers say, each one's part in that, and any warning. It shows probabilities once a prevalence is stated
    /// or typed, and a decision if the model has a chosen cut-off.
    /// </summary>
    /// <exception cref="TdaDataException">A unit is of an unknown marker, or the model was fitted to transformed markers.</exception>
    /// <exception cref="NotSupportedException">The model has too many markers, or too many with limits, piles or levels.</exception>
    public static string ToCalculatorHtml(this FittedModel model, CalculatorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model is TdaModel test ? OfTest(test, options ?? new()) : OfDiagnoses((TdaMulticlassModel)model, options ?? new());
    }

    private static string OfTest(TdaModel model, CalculatorOptions options)
    {
        var disease = options.Disease ?? InWords(model.Settings.CaseLabels);
        var controls = options.Controls ?? InWords(model.Settings.ControlLabels);
        var rule = model.Rule;
        var test = new
        {
            model.Prevalence,
            IsPrevalenceStated = model.Settings.Prevalence is not null,
            TakesPretest = model.Settings.PretestColumn is not null,
            Disease = disease ?? "the disease",
            Controls = controls ?? "the controls",
            Cutoff = model.Cutoffs.Count == 0 ? null : new
            {
                rule.Lower,
                rule.Upper,
                Risk = rule.IsOnRisk ? model.Cutoff.Target.Value : (double?)null,
                Targets = model.Cutoffs.TakeWhile(cutoff => !cutoff.Target.IsStated).DistinctBy(cutoff => cutoff.Target.Rule)
                    .Where(cutoff => cutoff.PatientsNeeded is null).Select(cutoff => cutoff.Target.ToString()),
            },
        };
        static string Named(string? name) => name is null ? "" : $" ({name})";
        var study = Invariant(
            $"{model.Training.CaseCount} cases{Named(disease)} and {model.Training.ControlCount} controls{Named(controls)}");
        string?[] about = [model.Recalibration?.ToString(), .. model.Directions().Select(direction => direction.ToString())];
        return CalculatorPage.Write(model, options, new { Test = test }, study, about.OfType<string>());
    }

    private static string OfDiagnoses(TdaMulticlassModel model, CalculatorOptions options)
    {
        var diagnoses = model.Classes.Select((name, k) => new
        {
            Name = name,
            Prevalence = model.Prevalences[k],
            IsStated = model.ArePrevalencesStated,
            IsTrained = model.ClassCounts[k] > 0,
        });
        var study = string.Join(", ", model.Classes.Zip(model.ClassCounts, (name, rows) => Invariant($"{rows} '{name}'")));
        return CalculatorPage.Write(
            model, options, new { Diagnoses = diagnoses }, Invariant($"{model.ClassCounts.Sum()} patients ({study})"), []);
    }

    // A label such as 1 or yes names no disease.
    private static string? InWords(IReadOnlyList<string>? labels) =>
        labels is [_, ..] && labels.All(label => label.Count(char.IsLetter) > 1
            && label.ToUpperInvariant() is not ("YES" or "NO" or "TRUE" or "FALSE" or "CASE" or "CONTROL" or "POSITIVE" or "NEGATIVE"))
            ? string.Join(" or ", labels)
            : null;
}
