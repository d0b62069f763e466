namespace Tda.Core.Fitting;

/// <summary>Estimates each group's <see cref="PointMasses"/> of one marker.</summary>
internal static class PointMassEstimator
{
    /// <summary>Each bin gets this many further patients, divided among the groups by their sizes, so that no ratio is infinite.</summary>
    private const double PriorCount = 1;

    /// <param name="table">The cells.</param>
    /// <param name="marker">A marker with point masses.</param>
    /// <param name="rows">By group: the training rows.</param>
    /// <param name="redundancy">How many markers carry this one's information, and so share its correction.</param>
    public static PointMasses[] Estimate(TransformedTable table, int marker, int[][] rows, double redundancy)
    {
        // The values outside the point masses are one more bin, the last.
        MarkerCoding coding = table.Margins[marker].Coding;
        int rest = coding.Bins.Length;
        double[][] counts = Array.ConvertAll(rows, _ => new double[rest + 1]);
        double[] means = new double[rows.Length], totals = new double[rest + 1];
        double squares = Count(table, marker, rows, counts, means);
        Array.ForEach(counts, ofGroup => VectorKernels.AddScaled(totals, 1, ofGroup));
        double total = totals.Sum() + 1e-9, centre = means.Sum() / (totals[rest] + 1e-9);
        double[] sizes = Array.ConvertAll(counts, ofGroup => ofGroup.Sum() + 1e-9), values = [.. table.Margins[marker].Transformation.Points, centre];
        double[][] probabilities = Array.ConvertAll(rows, _ => new double[rest + 1]);
        for (int k = 0; k < rows.Length; k++)
        {
            squares -= means[k] * means[k] / (counts[k][rest] + 1e-9);
            means[k] = (means[k] + (PriorCount * centre)) / (counts[k][rest] + PriorCount);
            for (int bin = 0; bin <= rest; bin++)
            {
                bool isPossible = bin < rest ? coding.IsPointMass[bin] : coding.Levels.Length == 0;
                probabilities[k][bin] = isPossible ? counts[k][bin] + (PriorCount * sizes[k] / total) : 0;
            }

            System.Numerics.Tensors.TensorPrimitives.Divide(probabilities[k], probabilities[k].Sum(), probabilities[k]);
        }

        double variance = (Math.Max(squares, 0) + PriorCount) / (totals[rest] + PriorCount);
        (double[] normalMeans, double normalVariance) = ComputeMoments(counts, values, means, variance);
        double overallMean = VectorKernels.Dot(sizes, normalMeans) / total;

        // By group: the log marginal less the log normal at each bin's value, and the slope of that difference in the last bin.
        double[][] corrections = Array.ConvertAll(rows, _ => new double[rest + 1]);
        double[] slopes = new double[rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            double distance = normalMeans[k] - overallMean;
            for (int bin = 0; bin <= rest; bin++)
            {
                corrections[k][bin] = probabilities[k][bin] == 0 ? 0
                    : Math.Log(probabilities[k][bin] * total / (totals[bin] + PriorCount)) - (distance * (values[bin] - overallMean - (distance / 2)) / normalVariance);
            }

            corrections[k][rest] -= (means[k] - centre) * (means[k] - centre) / variance / 2;
            slopes[k] = coding.Levels.Length > 0 ? 0 : ((means[k] - centre) / variance) - (distance / normalVariance);
        }

        // James and Stein's rule retains the part of the corrections that exceeds chance. They could break a stated direction.
        double chiSquare = totals[rest] * variance * ComputeVariance(rest, k => slopes[k]);
        for (int bin = 0; bin <= rest; bin++)
        {
            chiSquare += totals[bin] * ComputeVariance(bin, k => corrections[k][bin]);
        }

        double degrees = (rows.Length - 1) * (totals.Count(count => count > 0) - (coding.Levels.Length > 0 ? 2 : 1)) + 1;
        double retained = table.Prepared[marker].Direction is TdaDirection.Rising or TdaDirection.Falling ? 0
            : Math.Max(0, 1 - (degrees / ((chiSquare * table.Order.PatientsPerRow) + 1e-9))) / redundancy;
        return [.. rows.Select((_, k) => new PointMasses(
            probabilities[k][..rest],
            means[k],
            Math.Sqrt(variance),
            Array.ConvertAll(corrections[k][..rest], correction => retained * correction),
            retained * (corrections[k][rest] - (slopes[k] * centre)),
            retained * slopes[k]))];

        // Between the groups, as they are mixed in one bin.
        double ComputeVariance(int bin, Func<int, double> getValue)
        {
            double weight = 1e-12, sum = 0, sumOfSquares = 0;
            for (int k = 0; k < rows.Length; k++)
            {
                double own = sizes[k] * probabilities[k][bin], value = getValue(k);
                (weight, sum, sumOfSquares) = (weight + own, sum + (own * value), sumOfSquares + (own * value * value));
            }

            return (sumOfSquares - (sum * sum / weight)) / weight;
        }
    }

    /// <summary>About how many near-duplicates a marker has, with itself: the sum of the fourth powers of its correlations.</summary>
    public static double ComputeRedundancy(ClassMoments[] moments, int marker)
    {
        int size = moments[0].Means.Length;
        double total = moments.Sum(each => each.Weight), redundancy = 1;
        double[] pooled = new double[size];
        Array.ForEach(moments, each => VectorKernels.AddScaled(pooled, each.Weight / total, each.Correlation.AsSpan(marker * size)));
        for (int other = 0; other < size; other++)
        {
            redundancy += other == marker ? 0 : Math.Pow(pooled[other], 4);
        }

        return redundancy;
    }

    // Adds up each group's weight in each bin and its sum of the other exact values. Returns the sum of their squares.
    private static double Count(TransformedTable table, int marker, int[][] rows, double[][] counts, double[] sums)
    {
        short[] bins = table.MassBins[marker]!;
        double squares = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            foreach (int row in rows[k])
            {
                double weight = table.Order.Weight(row);
                if (bins[row] >= 0)
                {
                    counts[k][bins[row]] += weight;
                }
                else if (table[row, marker] is { IsMissing: false, Value: var value } && table.Margins[marker].Coding.Levels.Length == 0)
                {
                    counts[k][^1] += weight;
                    sums[k] += weight * value;
                    squares += weight * value * value;
                }
            }
        }

        return squares;
    }

    // Each group's mean of u over all bins, and the pooled variance.
    private static (double[] Means, double Variance) ComputeMoments(double[][] counts, double[] values, double[] restMeans, double restVariance)
    {
        double[] means = new double[counts.Length], own = [.. values];
        double squares = MomentSums.PriorWeight, total = MomentSums.PriorWeight;
        for (int k = 0; k < counts.Length; k++)
        {
            own[^1] = restMeans[k];
            double size = counts[k].Sum();
            means[k] = VectorKernels.Dot(counts[k], own) / (size + 1e-9);
            total += size;
            squares += counts[k][^1] * restVariance;
            for (int bin = 0; bin < own.Length; bin++)
            {
                squares += counts[k][bin] * (own[bin] - means[k]) * (own[bin] - means[k]);
            }
        }

        return (means, squares / total);
    }
}
