using static System.FormattableString;

namespace Tda.Core.Fitting;

/// <summary>The one way from a study of any number of classes to a model's state.</summary>
internal static class StateFitter
{
    // Each class has a matrix of the markers in every inner fold. This many entries in all take about a gigabyte.
    private const long MostEntries = 12_000_000;

    private const int MaxProbeRows = 200;

    public static ModelState Fit(Dataset sample, TdaSettings settings, Workers control)
    {
        TdaSettings stated = settings;
        TdaMarkerOptions[] nominal =
            [.. sample.Markers.Where(sample.Categories.ContainsKey).Select(name => stated.GetMarkerOptions(name) with { Categories = sample.Categories[name] })];
        stated.Check();
        settings = nominal is [] ? stated : stated with { Markers = [.. nominal.UnionBy(stated.Markers, marker => marker.Name)] };
        settings.Check();

        // Only the named models have another link, or a transformation per class.
        if (sample.ClassCount == 2 && (settings.Link != TdaLink.Probit || settings.Margins == TdaMargins.PerClass))
        {
            settings = settings with
            {
                Margins = settings.Margins == TdaMargins.Auto ? TdaMargins.LocationScale : settings.Margins,
                Correlation = settings.Correlation == TdaCorrelation.Auto ? TdaCorrelation.Shared : settings.Correlation,
            };
        }

        var isNamed = !settings.IsAdaptive && sample.ClassCount == 2;
        CheckSize(sample.Markers.Count, sample.ClassCount, settings, isNamed);
        if (!isNamed)
        {
            CheckWeights(sample);
            sample = DuplicateRows.GroupAsPatients(sample);
        }

        (sample, settings, var ofCodes) =
            CodeFinder.Read(sample, settings with { Covariates = Adjustment.NamesIn(sample.Covariates, settings) });
        var workers = Workers.ForCells((long)sample.RowCount * sample.Markers.Count, settings.NumberOfThreads, default);
        workers = control with { Threads = workers.Threads };
        workers.Log?.Invoke("Preparing the markers");
        var prepared = new PreparedSample(sample, settings, workers);
        workers.Log?.Invoke(isNamed ? "Maximizing the likelihood" : "Fitting the marginals");
        var estimate = isNamed ? NamedFit.Fit(prepared, settings, workers) : DefaultFitter.Fit(prepared, settings, workers);
        if (estimate.Reason != TdaStopReason.Converged)
        {
            prepared.Warnings.Add(NotConverged(estimate));
        }

        var fitted = AdjustedFit.WithPretest(estimate.Classes, prepared, settings);
        var order = prepared.Order;
        var training = new TdaTraining
        {
            Counts = order.Counts,
            Weights = order.StudyWeights,
            RepeatedPatients = order.PatientsPerRow < 1 ? order.Patients!.Count : null,
            Iterations = estimate.Iterations,
            StopReason = estimate.Reason,
            Warnings = [.. ofCodes, .. prepared.Warnings],
            Rates = [.. prepared.Markers.Select(marker => marker.Rates)],
            LogLikelihood = new(() =>
                (estimate.LogLikelihood.Value + prepared.Markers.Sum(marker => marker.LogJacobian)) * order.WeightUnit),
            ParameterCount = sample.ClassCount == 2 ? ParameterLayout.Of(fitted.Pair.Markers, !fitted.Pair.SharesCopula).Count : 0,
            Covariance = estimate.Covariance,
            Directions = estimate.Directions,
            Rare = estimate.Rare,
            CorrelationGain = estimate.CorrelationGain,
            HeldOutAuc = estimate.HeldOutAuc,
            OddThreshold = new(() => OddThreshold.Of(sample, estimate, order.Adjustment)),
            Unshrunk = new(() => AdjustedFit.Unshrunk(prepared, settings, estimate)),
            Summaries = new(() => MarkerSummary.Of(sample, settings.Markers)),
            ProbeRows = sample.SelectRows(order.Rows.Where((_, i) => i % (1 + (order.Count / MaxProbeRows)) == 0).ToArray()),
        };
        return new ModelState(fitted, settings, training) { Adjustment = order.Adjustment }.WithCodes().WithSeparation();
    }

    // A table of counts has few rows, each in several classes. Read by the weights' ratios, it would give a model of no evidence.
    private static void CheckWeights(Dataset sample)
    {
        const int MinMeanWeight = 10, MinEffectiveSize = 20;
        if (sample.Weights is not { } weights || weights.Sum() < MinMeanWeight * (double)sample.RowCount)
        {
            return;
        }

        double effectiveSize = EffectiveWeights.Of(weights).Sum();
        if (effectiveSize < MinEffectiveSize || (weights.All(double.IsInteger) && DuplicateRows.GroupEqualRows(sample, row => sample.Labels[row]) is []
            && 2 * DuplicateRows.GroupEqualRows(sample, _ => 0).Sum(rows => rows.Length) > sample.RowCount))
        {
            throw new TdaDataException(
                Invariant($"The weights of the {sample.RowCount} rows sum to {weights.Sum():G6}, but the default model uses only their ratios, ")
                + Invariant($"which give an effective sample size of {effectiveSize:F0}. If a row stands for several patients, repeat it, ")
                + "or name a model with Margins and Correlation. Otherwise scale the weights to a mean of 1.");
        }
    }

    private static void CheckSize(int markers, int classes, TdaSettings settings, bool isNamed)
    {
        var refusal = (classes, settings) switch
        {
            _ when isNamed && markers > TdaLimits.MarkersInNamedModel =>
                Invariant($"{settings.ModelName} takes at most {TdaLimits.MarkersInNamedModel} markers, and there are {markers}. ")
                + "Use Auto, or fewer markers.",
            _ when isNamed && settings.Markers.FirstOrDefault(marker => marker.Kind == TdaMarkerKind.Nominal) is { } nominal =>
                $"Marker '{nominal.Name}' is nominal, and {settings.ModelName} takes only ordered values. Use Auto, or leave the marker out.",
            _ when (long)classes * markers * markers > MostEntries =>
                Invariant(
                    $"{classes} classes take at most {(int)Math.Sqrt(MostEntries / classes)} markers, and there are {markers}. ")
                + "Merge some classes, or choose fewer markers.",
            ( > 2, { Margins: TdaMargins.PerClass }) =>
                "More than two classes share each marker's transformation, so the margins cannot be per class. Leave them on Auto.",
            ( > 2, { Link: not TdaLink.Probit }) =>
                $"The link is {settings.Link}, and more than two classes take only Probit. Leave the link as it is.",
            ( > 2, _) when settings.Markers.FirstOrDefault(marker => marker.Direction is TdaDirection.Rising or TdaDirection.Falling) is { } directed =>
                $"Marker '{directed.Name}' has a stated direction, which is of cases against controls. With more than two classes, leave it out.",
            ( > 2, { Prevalence: not null }) =>
                "One prevalence cannot describe more than two classes. State each class's share instead.",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new TdaDataException(refusal);
        }
    }

    private static TdaWarning NotConverged(Estimate estimate) => estimate.Reason == TdaStopReason.IterationLimit
        ? new(
            TdaWarningKind.NotConverged,
            null,
            Invariant($"The fit did not converge within {estimate.Iterations} iterations, so the model is short of the maximum."),
            "Raise MaximumIterations, lower Order, or use a simpler model.")
        : new(
            TdaWarningKind.NotConverged,
            null,
            Invariant($"The fit did not converge: after {estimate.Iterations} iterations no step raised the likelihood, ")
            + "though it was not at a maximum.",
            "Lower Order, or use a simpler model.");
}
