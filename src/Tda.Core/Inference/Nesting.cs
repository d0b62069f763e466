namespace Tda.Core.Inference;

/// <summary>When two log-likelihoods may be compared by a chi-square test.</summary>
internal static class Nesting
{
    // More than the optimiser's tolerance.
    private const double LogLikelihoodSlack = 0.01;

    public static bool IsPlainFit(TdaModel model) => !model.Settings.IsAdaptive && model.Layout.Count == model.ParameterCount;

    /// <summary>Why the test would not be valid, with the remedy, or null if it is.</summary>
    public static string? Obstacle(TdaModel simpler, TdaModel richer)
    {
        TdaModel[] both = [simpler, richer];
        if (both.Any(model => model.Settings.IsAdaptive))
        {
            return "An adaptive model is shrunk and tuned, not a maximum of the likelihood. Name both Margins and Correlation, or compare out of sample.";
        }

        if (both.Any(model => model.Training.RepeatedPatients is not null))
        {
            return "The test takes the rows as independent, and some patients gave several. Fit one row of each, or compare out of sample.";
        }

        if (!both.All(IsPlainFit))
        {
            return "A panel keeps the likelihood of the whole fit. Fit the panel's markers themselves.";
        }

        if (both.Any(model =>
            !model.Training.Converged || model.Training.Warnings.Any(warning => warning.Kind == TdaWarningKind.Regularized)))
        {
            return "A fit did not reach a maximum of the likelihood; its warnings say why. Raise MaximumIterations, or use fewer markers.";
        }

        if (!simpler.Markers.Order(StringComparer.Ordinal).SequenceEqual(richer.Markers.Order(StringComparer.Ordinal))
            || (simpler.Training.ControlWeight, simpler.Training.CaseWeight) != (richer.Training.ControlWeight,
                richer.Training.CaseWeight))
        {
            return "They were fitted to different markers or patients. Fit both to the same sample.";
        }

        var pairs = simpler.MarkerModels.Zip(richer.SelectMarkers(simpler.Markers).MarkerModels).ToList();
        if (pairs.Find(pair => !ReadAlike(pair.First, pair.Second)).First is { } marker)
        {
            return $"They differ in the values, scale, link or limits of marker '{marker.Name}'. Fit both to the same sample, changing only Margins, Correlation or Order.";
        }

        if (simpler.ParameterCount == richer.ParameterCount || simpler.Covariates.Except(richer.Covariates).Any()
            || simpler.Correlation > richer.Correlation
            || pairs.Any(pair =>
                pair.First.Margins > pair.Second.Margins
                    || pair.First.Control.Coefficients.Length > pair.Second.Control.Coefficients.Length))
        {
            return "Neither is the other with fewer parameters. Compare their AIC or BIC.";
        }

        return richer.LogLikelihood < simpler.LogLikelihood - LogLikelihoodSlack
            ? "The richer model has the lower likelihood. Fit both to the same sample."
            : null;
    }

    private static bool ReadAlike(MarkerModel first, MarkerModel second) =>
        Reading(first) == Reading(second) && first.Coding.Bins.SequenceEqual(second.Coding.Bins);

    private static (TdaLink, double?, double?, double, double) Reading(MarkerModel marker) =>
        (marker.Link, marker.Coding.Scale?.Power, marker.Coding.Scale?.Shift, marker.Coding.Minimum, marker.Coding.Maximum);
}
