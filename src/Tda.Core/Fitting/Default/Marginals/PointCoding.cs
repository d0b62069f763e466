namespace Tda.Core.Fitting;

/// <summary>
/// Gives each point mass, level or category of a marker one value of u, which stands for it in the copula. A row then needs no
/// integral, however many such markers it has.
/// </summary>
internal static class PointCoding
{
    /// <summary>A point mass at an end of the range lies at least this many standard deviations from the mean of the other values.</summary>
    private const double EndDistance = 3;

    public static MarginalFit Fit(PreparedMarker marker, RowOrder order, int[] classes, int maxIterations)
    {
        MarkerCoding coding = marker.Shape.Coding;
        short[] bins = FindBins(marker);
        double[][] counts = CountBins(bins, coding, MarkerColumn.Pick(order.RowsByClass, classes), order);
        Margin margin = coding.Levels.Length > 0 ? CodeLevels(coding, counts) : CodeMasses(marker, bins, order, classes, maxIterations);
        CategoryCoding? categories = coding.IsNominal ? CategoryCoding.Fit(counts, order.PatientsPerRow) : null;
        margin = categories is null ? margin : margin with { Transformation = new(margin.Transformation.Coefficients) { Points = categories.ComputePoints() } };
        double[] lower = new double[order.Count], upper = new double[order.Count];
        for (int row = 0; row < order.Count; row++)
        {
            Observation cell = marker.Positions[row];
            (lower[row], upper[row]) = bins[row] >= 0 ? (margin.Transformation.Points[bins[row]], margin.Transformation.Points[bins[row]])
                : cell.IsMissing ? (double.NaN, double.NaN)
                : margin.Interval(cell);
        }

        // The classes' means and the covariates' effects are those of a linear model of u.
        var transformed = new MarkerColumn(lower, lower.AsSpan().SequenceEqual(upper) ? lower : upper);
        double[] ends = [.. margin.Transformation.Points, .. margin.Transformation.Coefficients];
        double origin = ends.Min(), range = ends.Max() - origin + 1e-9;
        double[] ToPositions(double[] values) => Array.ConvertAll(values, value => (value - origin) / range);
        double[] positions = ToPositions(lower);
        MarginalFit linear = MarginalFit.Fit(
            marker with
            {
                Shape = new(new(coding.Name, new(1, 0, 0, 1), [], [], 0, 1), 2, TdaMargins.Location),
                Positions = new(positions, transformed.HasIntervals ? ToPositions(upper) : positions),
                Priors = Array.ConvertAll(order.Counts, _ => Array.Empty<Observation>()),
            },
            order,
            classes,
            maxIterations);
        double[] line = linear.Shared.Transformation.Coefficients;
        double slope = (line[1] - line[0]) / range, intercept = line[0] - (slope * origin);
        return new(
            margin with { Effects = Array.ConvertAll(linear.Shared.Effects, effect => effect / slope) },
            Array.ConvertAll(linear.Locations, location => (location - intercept) / slope),
            Array.ConvertAll(linear.Scales, scale => scale / slope),
            linear.Optimum)
        {
            MassBins = bins,
            Transformed = transformed,
            Categories = categories,
        };
    }

    /// <summary>The weight of some rows, by class and then by bin.</summary>
    public static double[][] CountBins(short[] bins, MarkerCoding coding, int[][] rowsByClass, RowOrder order) => Array.ConvertAll(rowsByClass, rows =>
    {
        double[] counts = new double[coding.Bins.Length];
        foreach (int row in rows)
        {
            counts[Math.Max(0, (int)bins[row])] += bins[row] < 0 ? 0 : order.Weight(row);
        }

        return counts;
    });

    private static short[] FindBins(PreparedMarker marker)
    {
        MarkerCoding coding = marker.Shape.Coding;
        var binOfPositions = new Dictionary<Observation, short>();
        for (short bin = 0; bin < coding.Bins.Length; bin++)
        {
            binOfPositions[CellPositions.Locate(coding, coding.Bins[bin])] = coding.IsPointMass[bin] ? bin : (short)-1;
        }

        short[] bins = new short[marker.Positions.Lower.Length];
        for (int row = 0; row < bins.Length; row++)
        {
            bins[row] = marker.Positions[row].IsCensored ? binOfPositions.GetValueOrDefault(marker.Positions[row], (short)-1) : (short)-1;
        }

        return bins;
    }

    // The thresholds are the normal quantiles of all classes together, and a level's point is the mean between its thresholds.
    private static Margin CodeLevels(MarkerCoding coding, double[][] counts)
    {
        double[] totals = new double[coding.Levels.Length], thresholds = new double[totals.Length - 1], points = new double[totals.Length];
        Array.Fill(totals, 0.5);
        Array.ForEach(counts, ofClass => VectorKernels.AddScaled(totals, 1, ofClass));
        double total = totals.Sum(), cumulative = 0, lower = double.NegativeInfinity;
        for (int level = 0; level < totals.Length; level++)
        {
            cumulative += totals[level];
            double upper = level < thresholds.Length ? thresholds[level] = Normal.Quantile(cumulative / total) : double.PositiveInfinity;
            points[level] = TruncatedNormal.Between(lower, upper).Mean;
            lower = upper;
        }

        return new(coding, TdaLink.Probit, new(thresholds) { Points = points });
    }

    // The transformation is fitted to the other values alone.
    private static Margin CodeMasses(PreparedMarker marker, short[] bins, RowOrder order, int[] classes, int maxIterations)
    {
        double[] lower = [.. marker.Positions.Lower], upper = [.. marker.Positions.Upper];
        for (int row = 0; row < bins.Length; row++)
        {
            (lower[row], upper[row]) = bins[row] >= 0 ? (double.NaN, double.NaN) : (lower[row], upper[row]);
        }

        PreparedMarker rest = marker with { Shape = marker.Shape with { Margins = TdaMargins.Location }, Positions = new(lower, upper) };
        MarginalFit fit = MarginalFit.Fit(rest, order, classes, maxIterations);
        Transformation h = fit.Shared.Transformation;
        double centre = classes.Select((label, k) => order.ClassWeights[label] * fit.Locations[k]).Sum() / order.TotalWeight;
        double[] points = Array.ConvertAll(marker.Shape.Coding.Bins, bin =>
            double.IsInfinity(bin.Lower) ? Math.Min(centre - EndDistance, h.Value(0))
            : double.IsInfinity(bin.Upper) ? Math.Max(centre + EndDistance, h.Value(1))
            : h.Value(CellPositions.Locate(marker.Shape.Coding, bin).Value));
        return fit.Shared with { Transformation = new(h.Coefficients) { Points = points } };
    }
}
