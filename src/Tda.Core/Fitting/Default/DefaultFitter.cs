namespace Tda.Core.Fitting;

/// <summary>The default model, for any number of classes, as a sequence of stages. docs/method.md describes each one.</summary>
internal static class DefaultFitter
{
    public static Estimate Fit(PreparedSample sample, TdaSettings settings, Workers workers)
    {
        if (sample.DescribePairNeverTogether(perClass: false) is { } pair)
        {
            sample.Warnings.Add(new(TdaWarningKind.Regularized, null, pair));
        }

        RowOrder order = sample.Order;
        RowGroups classes = RowGroups.FromClasses(sample);
        PreparedMarker[] markers = Array.ConvertAll(sample.Active, marker => marker with { Direction = classes.Orient(marker.Direction) });
        MarginalFit[] marginals = workers.Map(markers.Length, j => markers[j].Shape.Coding.IsPointMass.Length > 0
            ? PointCoding.Fit(markers[j], order, classes.Classes, settings.MaximumIterations)
            : MarginalFit.Fit(markers[j], order, classes.Classes, settings.MaximumIterations));
        for (int j = 0; j < markers.Length; j++)
        {
            if (markers[j].Direction == (marginals[j].Locations[1] < marginals[j].Locations[0] ? TdaDirection.Rising : TdaDirection.Falling))
            {
                sample.Warnings.Add(DescribeContradiction(sample.Active[j]));
            }
        }

        TransformedTable table = TransformedTable.Create(markers, marginals, order, workers);
        List<InnerFold> folds = InnerFolds.Create(table, classes.Rows, settings.Seed, workers);
        if (marginals.Any(each => each.Categories is not null))
        {
            marginals = Array.ConvertAll(marginals, each => each.Categories is null ? each : CategoryCoding.CrossFit(each, folds.Take(InnerFolds.FoldCount), order));
            table = TransformedTable.Create(markers, marginals, order, workers);
        }

        ClassMoments[] start = Array.ConvertAll(classes.Labels, k => new ClassMoments(
            0, Array.ConvertAll(marginals, each => each.Locations[k]), Array.ConvertAll(marginals, each => each.Scales[k]), [], [], null));
        workers.Log?.Invoke("Estimating the moments and selecting the shrinkage");
        GenerativeFit byClass = GenerativeFit.Fit(table, classes, start, folds, settings, workers);
        GenerativeFit fit = Subtypes.Select(sample, table, byClass, folds, settings, workers);
        FittedComponents components = FittedComponents.Create(table, fit);
        workers.Log?.Invoke("Fitting the residual correction");
        ResidualFit residual = ResidualFit.Fit(table, fit, components.Fractions, workers);
        return ModelAssembly.Assemble(sample, table, byClass, fit, components, residual) with
        {
            Iterations = marginals.Max(each => each.Optimum.Iterations),
            Reason = marginals.Max(each => each.Optimum.Reason),
            Unshrunk = () => [.. markers.Where(marker => !marker.Shape.Coding.IsNominal)
                .Select(marker => MarginalFit.FitUnshrunk(marker, order, classes.Classes, settings.MaximumIterations)).OfType<UnshrunkMarker>()],
        };
    }

    private static TdaWarning DescribeContradiction(PreparedMarker marker) => new(
        TdaWarningKind.DirectionContradicted,
        marker.Name,
        $"Marker '{marker.Name}' was stated to be {(marker.Direction == TdaDirection.Rising ? "higher" : "lower")} in cases, "
        + $"but in these patients it is {(marker.Direction == TdaDirection.Rising ? "lower" : "higher")}, so that difference was not used.",
        "Check the direction, and which label means a case.");
}
