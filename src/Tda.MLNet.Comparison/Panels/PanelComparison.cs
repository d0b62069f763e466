using System.Collections.Concurrent;

namespace Tda.MLNet.Comparison;

/// <summary>The out-of-sample AUC of each panel of markers, as in the paper's Table 2, and the panel to run.</summary>
public static class PanelComparison
{
    /// <summary>With more markers than this, a fold retains only those of its smaller panels, to bound the memory.</summary>
    private const int MaxRetainedMarkers = 300;

    /// <summary>Fits one model for each split, and scores every panel with it.</summary>
    /// <exception cref="TdaDataException">
    /// The data or the options cannot be used, no panel meets the budgets, or the fit failed on every split.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static PanelComparisonResult Run(TdaSample sample, PanelComparisonOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        (options ??= new()).Check();
        return Run(new FitProcedure(options.Settings), sample.BinaryData.WithGroups(options.Groups), options, cancellation).Panels!;
    }

    /// <summary>There are no panels for several classes without a contrast.</summary>
    internal static (CrossValidation Run, PanelComparisonResult? Panels) Run(
        FitProcedure procedure, Dataset data, PanelComparisonOptions options, CancellationToken cancellation)
    {
        procedure = procedure with { UsesCommonLimits = options.UseCommonLimits };
        FittedModel model = procedure.Fit(data, cancellation);
        TdaModel? test = procedure.DeriveTest(model);
        PanelSearch? search = test is null ? null : new(test, options.Panels, options.Resampling.SplitCount);
        var frontiers = new ConcurrentDictionary<int, List<FoundPanel>>();
        CrossValidation? run = null;
        TdaModel SearchFold(Split split, TdaModel fold)
        {
            List<FoundPanel> frontier = frontiers[split.Index] = search!.FindFrontier(fold, run!.TestData.SelectRows(split.Training), cancellation);
            int[] used = [.. frontier.Select(panel => panel.Markers).Where(markers => markers.Length <= MaxRetainedMarkers).SelectMany(markers => markers).Distinct()];
            return fold.Markers.Count <= MaxRetainedMarkers || used.Length == 0 ? fold : fold.SelectMarkers(used.Select(j => fold.Markers[j]));
        }

        run = new(procedure, data, new(options.Resampling, options.Seed) { Retain = SearchFold }, options.CreateWorkers(cancellation), model);
        return (run, search is null ? null : new(run, search, frontiers, options.Margin));
    }
}
