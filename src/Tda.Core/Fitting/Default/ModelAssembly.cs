namespace Tda.Core.Fitting;

/// <summary>Writes the stages' results as a model: in the markers' own units, and with the ignored markers at their indices.</summary>
internal static class ModelAssembly
{
    /// <summary>In patients. No likelihood ratio against a class of n patients exceeds about n over this.</summary>
    private const double Contamination = 0.25;

    public static Estimate Assemble(
        PreparedSample sample, TransformedTable table, GenerativeFit byClass, GenerativeFit fit, FittedComponents components, ResidualFit residual)
    {
        int markerCount = sample.Markers.Length;
        int[] indices = [.. Enumerable.Range(0, markerCount).Where(j => !sample.Markers[j].IsIgnored)];
        T[] Scatter<T>(Func<int, T> getActive, Func<int, T> getIgnored) =>
            [.. sample.Markers.Select((marker, j) => marker.IsIgnored ? getIgnored(j) : getActive(Array.BinarySearch(indices, j)))];

        RowGroups groups = fit.Groups;
        Margin[][] margins = Scatter(
            j => CreateMargins(table.Margins[j], fit, j, components.Masses[j]),
            j => Array.ConvertAll(groups.Labels, _ => MarkerModel.Ignored(sample.Markers[j].Name, TdaLink.Probit).In(isCase: false)));
        Dictionary<GaussianCopula, GaussianCopula> copulas = components.Copulas.Distinct().ToDictionary(each => each, each => each.Among(indices, markerCount));

        // The fitted slope is that of the study's mean measured fraction.
        double slope = Math.Max(0.001, fit.Calibration.Slope * residual.SlopeFactor), measured = 0;
        for (int j = 0; j < table.MarkerCount; j++)
        {
            measured += components.Fractions[j] * fit.Moments.Sum(each => each.MeasuredWeights[j]) / table.Order.TotalWeight;
        }

        var calibration = new ScoreCalibration(slope > 1 ? slope : 1 / (1 + (((1 / slope) - 1) / measured)))
        {
            Fractions = Scatter(j => components.Fractions[j], _ => 0.0),
            Variances = Scatter(j => (slope * slope * components.MassVariances[j]) + residual.Variances[j], _ => 0.0),
            Residual = residual.Basis is null ? null : residual.Basis with { Markers = MarkerColumn.Pick(indices, residual.Basis.Markers) },
        };
        ClassMixtures CreateClasses(Margin[][] byMarker) => new(
            [.. groups.Labels.Select((label, k) => new Cluster(
                new(Array.ConvertAll(byMarker, ofMarker => ofMarker[k]), copulas[components.Copulas[k]], fit.Tails), groups.Classes[label], groups.MixingWeights[k])
            {
                Name = groups.Names[k],
                Offset = label == 0 ? 0 : fit.Calibration.Offsets[label - 1] * residual.SlopeFactor,
                ResidualCoefficients = residual.Coefficients[label],
                Contamination = Contamination / ((byClass.Moments[label].Weight * table.Order.PatientsPerRow) + 1),
            })],
            sample.Source.ClassCount,
            Scatter(j => table.MassBins[j] is null ? table.Prepared[j].Shape.Margins : TdaMargins.Location, _ => TdaMargins.Location),
            calibration);

        short[]?[] massBins = Scatter(j => table.MassBins[j], _ => null);
        (PreparedMarker[] prepared, RowOrder order) = (sample.Markers, sample.Order);
        ClassMixtures unrounded = CreateClasses(margins);
        double correlation = byClass.Shrinkage.Correlation;
        return new(CreateClasses(Array.ConvertAll(margins, RoundedRange.Of)), 0, default, CreateLogLikelihood(prepared, massBins, order, unrounded))
        {
            Directions = Scatter(j => FindDirection(table, byClass, components.Masses[j], j), _ => TdaDirection.Auto),
            Rare = Scatter(j => new RareEnds(FindRareEnd(byClass, j, -1), FindRareEnd(byClass, j, 1)), _ => RareEnds.None),
            OwnShares = [.. fit.Moments.Select((_, k) => fit.Shrinkage.GetMixingWeights(fit.Moments, k)[k])],
            CorrelationGain = correlation > 1e-6 ? Math.Max(1, Shrinkage.GetSupportedCorrelation(table) / correlation) : 1,
            HeldOutAuc = residual.HeldOutAuc,
        };
    }

    // A method of its own, so that the model retains none of the fit's tables.
    private static Lazy<double> CreateLogLikelihood(PreparedMarker[] prepared, short[]?[] massBins, RowOrder order, ClassMixtures classes) =>
        new(() => RowByRow.LogLikelihood(prepared, massBins, order, classes));

    private static Margin[] CreateMargins(Margin shared, GenerativeFit fit, int marker, PointMasses[]? masses)
    {
        // A marker with levels is clamped at the level in which the bound lies.
        Hold clamp = fit.Clamps[marker];
        double ToValue(double end) => double.IsInfinity(end) ? end
            : shared.Coding.Levels.Length > 0 ? shared.Value(end)
            : shared.Coding.Scale!.Value(Math.Clamp(shared.Transformation.Position(end), -MarkerCoding.Reach, 1 + MarkerCoding.Reach));
        MarkerCoding coding = shared.Coding with
        {
            Hold = shared.Coding.Levels.Length > 0
                ? Hold.At(ToValue(clamp.Lowest), ToValue(clamp.Highest))
                : new(ToValue(clamp.Lowest), ToValue(clamp.Highest), ToValue(clamp.OpenBelow), ToValue(clamp.OpenAbove)),
        };
        return [.. fit.Marginals.Select((marginal, k) =>
            shared with { Coding = coding, Location = marginal.Means[marker], Spread = 1 / marginal.InverseScales[marker], Masses = masses?[k] })];
    }

    private static TdaDirection FindDirection(TransformedTable table, GenerativeFit fit, PointMasses[]? masses, int marker)
    {
        TdaDirection stated = table.Prepared[marker].Direction;
        bool isRising = fit.Marginals[1].Means[marker] >= fit.Marginals[0].Means[marker];
        return fit.Groups.Orient(
            stated != TdaDirection.Auto ? stated
            : (FindRareEnd(fit, marker, -1) ?? FindRareEnd(fit, marker, 1)) is not null || IsTurned(fit, marker, -1) || IsTurned(fit, marker, 1) ? TdaDirection.TwoSided
            : fit.Groups.Count > 2 ? TdaDirection.Auto
            : isRising ? TdaDirection.Rising : TdaDirection.Falling);
    }

    // Whether the model's own score turns before the clamp on that side.
    private static bool IsTurned(GenerativeFit fit, int marker, int side) => !double.IsNaN(fit.Turns.GetSupportedEnd(marker, side))
        && fit.Turns.FindTurn(fit.Marginals, marker, side, fit.Clamps[marker])?.ComputeReversal(side < 0 ? fit.Clamps[marker].Lowest : fit.Clamps[marker].Highest) > 0;

    // A turn that has reached a likelihood ratio of 10 has settled what its end means, and is trusted twice as far.
    private static double? FindRareEnd(GenerativeFit fit, int marker, int side) =>
        fit.Turns.GetSupportedEnd(marker, side) is var end && double.IsFinite(end) && fit.Groups.Count == 2 && IsTurned(fit, marker, side)
            ? MarkerTurns.GetRareEnd(end, side, fit.Turns.FindTurn(fit.Marginals, marker, side, fit.Clamps[marker])!.ComputeLogRatio(end, fit.Tails))
            : null;
}
