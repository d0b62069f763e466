namespace Tda.Core.Fitting;

/// <summary>What a fit with covariates adds once the markers are fitted.</summary>
internal static class AdjustedFit
{
    /// <summary>The classes with what the covariates alone say of each. The covariates' warnings go to the sample's.</summary>
    public static ClassMixtures WithPretest(ClassMixtures fitted, PreparedSample sample, TdaSettings settings)
    {
        var order = sample.Order;
        if (order.Adjustment is not { } adjustment)
        {
            return fitted;
        }

        // Each class against one of them estimates the same terms as one multinomial regression (Begg and Gray 1984).
        var reference = fitted.Clusters[0].Class;
        var patient = new PatientCovariates(adjustment, sample.Source);
        var hasPretest = settings is { IsMatched: false, PretestColumn: null };
        var terms = new PretestTerms?[fitted.Count];
        foreach (var k in Enumerable.Range(0, terms.Length).Where(k => k != reference && order.Counts[k] > 0))
        {
            int[] places = [.. order.RowsByClass[reference], .. order.RowsByClass[k]];
            var rows = MarkerColumn.Pick(order.Rows, places);
            var isOwn = Array.ConvertAll(rows, row => sample.Source.Labels[row] == k);
            sample.Warnings.AddRange(CovariateChecks.OfOverlap(
                adjustment, sample.Source, rows, isOwn, [order.Names[reference], order.Names[k]], hasPretest));
            var weights = Array.ConvertAll(places, i => order.Weight(i) * order.PatientsPerRow);
            terms[k] = hasPretest ? PretestRegression.Fit(patient, rows, isOwn, weights) : null;
        }

        sample.Warnings.AddRange(CovariateChecks.OfValues(patient, order.Rows, order.Design));
        return fitted.With(cluster => cluster with { Pretest = terms[cluster.Class] });
    }

    /// <summary>
    /// From the joint fit if it has a covariance, and otherwise from each marker alone. One whose fit fails is left out.
    /// </summary>
    public static UnshrunkMarker[] Unshrunk(PreparedSample sample, TdaSettings settings, Estimate estimate)
    {
        if (sample.Order.Design.Length == 0)
        {
            return [];
        }

        if (estimate.Unshrunk is not null)
        {
            return [.. estimate.Unshrunk().Select(marker => sample.Source.ClassCount == 2 ? marker.InClassOf([1, 0])! : marker)];
        }

        var markers = estimate.Classes.Pair.Markers;
        var layout = ParameterLayout.Of(markers, !estimate.Classes.Pair.SharesCopula);
        return estimate.Covariance.Value is { } covariance
            ? Array.ConvertAll(layout.Active, j => Describe(markers[j], layout, j, covariance))
            : [.. sample.Active.Select(marker => Alone(marker, sample.Order, settings)).OfType<UnshrunkMarker>()];
    }

    private static UnshrunkMarker? Alone(PreparedMarker marker, RowOrder order, TdaSettings settings)
    {
        var likelihood = new JointLikelihood(
            [marker], order, settings.Link, false, new Workers(1, default), fullInformation: true);
        var layout = likelihood.Layout;
        var optimum = ProjectedNewton.Maximise(
            likelihood, StartingPoint.Of([marker], order, layout), settings.MaximumIterations);
        var covariance = optimum.Reason == TdaStopReason.Converged
            ? ObservedInformation.Invert(likelihood, optimum.Parameters, order.WeightUnit)
            : null;
        likelihood.Release();
        return covariance is null ? null : Describe(layout.UnpackMarker(optimum.Parameters, 0), layout, 0, covariance);
    }

    private static UnshrunkMarker Describe(MarkerModel marker, ParameterLayout layout, int index, double[] covariance) => new(
        marker.Name,
        marker.Control.Coefficients,
        marker.Effects,
        [.. marker.Effects.Select((_, k) => Math.Sqrt(covariance[(layout.EffectIndex(index) + k) * (layout.Count + 1)]))]);
}
