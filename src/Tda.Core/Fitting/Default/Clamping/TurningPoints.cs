namespace Tda.Core.Fitting;

/// <summary>
/// Far out, the outermost class loses to any wider one, so the lowest value of a tumour marker would count for cancer. A marker is
/// therefore clamped at its turning point, unless the patients beyond it support the turn. The folds and the final fit use this rule.
/// </summary>
internal sealed class TurningPoints
{
    private readonly TransformedTable _table;

    // By marker, for its low and its high end: where the patients who support a turn end. NaN for an unsupported turn.
    private readonly double[] _supportedEnds;

    private TurningPoints(TransformedTable table) => (_table, _supportedEnds) = (table, new double[2 * table.MarkerCount]);

    /// <param name="table">The cells.</param>
    /// <param name="moments">Of the training rows.</param>
    /// <param name="training">By class. Null for subtypes, which take the clamps of their classes as their inlier ranges.</param>
    public static TurningPoints Test(TransformedTable table, ClassMoments[] moments, int[][]? training)
    {
        var turns = new TurningPoints(table);
        Standardization[] marginals = new Shrinkage(Scale: 1, 0, 0, Location: 1).CreateMarginals(moments, table);
        for (int index = 0; index < turns._supportedEnds.Length; index++)
        {
            (int marker, int side) = (index / 2, (2 * (index % 2)) - 1);
            TdaDirection direction = table.Prepared[marker].Direction;
            int outer = turns.FindOuterClass(marginals, marker, side);
            double end = training is null || direction == TdaDirection.TwoSided ? side * double.PositiveInfinity : double.NaN;
            for (int k = 0; k < marginals.Length && double.IsNaN(end) && direction == TdaDirection.Auto; k++)
            {
                end = NormalPair.Create(marginals[outer], marginals[k], marker, side) is { } pair ? turns.TestTurn(marker, pair, training![outer], training[k]) : end;
            }

            turns._supportedEnds[index] = end;
        }

        return turns;
    }

    /// <summary>On the transformed scale. NaN if the turn on that side is not supported.</summary>
    public double GetSupportedEnd(int marker, int side) => _supportedEnds[(2 * marker) + (side > 0 ? 1 : 0)];

    /// <summary>By marker, on the transformed scale. The final model may score censored cells of any marker.</summary>
    public Hold[] ComputeClampBounds(Standardization[] marginals, Tails tails, Hold[] inlierRanges, bool isFinal)
    {
        var clamps = new Hold[inlierRanges.Length];
        for (int j = 0; j < clamps.Length; j++)
        {
            clamps[j] = ClampSide(marginals, j, -1, tails, inlierRanges[j], isFinal).Within(ClampSide(marginals, j, 1, tails, inlierRanges[j], isFinal)).Within(inlierRanges[j]);
        }

        return clamps;
    }

    /// <summary>The innermost turn on one side. Two similar classes turn in the middle, so it must double the odds.</summary>
    public NormalPair? FindTurn(Standardization[] marginals, int marker, int side, Hold inlierRange)
    {
        double[] thresholds = _table.Margins[marker].Transformation.Coefficients;
        double end = inlierRange == Hold.None ? (side < 0 ? thresholds[0] : thresholds[^1]) + side : side < 0 ? inlierRange.Lowest : inlierRange.Highest;
        Standardization outer = marginals[FindOuterClass(marginals, marker, side)];
        NormalPair? innermost = null;
        foreach (Standardization inner in marginals)
        {
            if (NormalPair.Create(outer, inner, marker, side) is { } pair && !(side * pair.Vertex > side * innermost?.Vertex)
                && (_table.Prepared[marker].Direction != TdaDirection.Auto || pair.ComputeReversal(end) > Math.Log(2)))
            {
                innermost = pair;
            }
        }

        return innermost;
    }

    private Hold ClampSide(Standardization[] marginals, int marker, int side, Tails tails, Hold inlierRange, bool isFinal)
    {
        double end = GetSupportedEnd(marker, side);
        return FindTurn(marginals, marker, side, inlierRange) is not { } pair ? Hold.None
            : double.IsNaN(end) || side * (pair.Vertex - end) > 0 ? pair.CreateClamp(tails, isFinal || _table.Prepared[marker].Positions.HasIntervals)
            : side < 0 ? Hold.At(end, double.PositiveInfinity)
            : Hold.At(double.NegativeInfinity, end);
    }

    // The class whose mean is furthest out on that side, or should be by a stated direction.
    private int FindOuterClass(Standardization[] marginals, int marker, int side)
    {
        TdaDirection direction = _table.Prepared[marker].Direction;
        if (direction is TdaDirection.Rising or TdaDirection.Falling)
        {
            return direction == TdaDirection.Rising == side > 0 ? 1 : 0;
        }

        int outer = 0;
        for (int k = 1; k < marginals.Length; k++)
        {
            outer = side * (marginals[k].Means[marker] - marginals[outer].Means[marker]) > 0 ? k : outer;
        }

        return outer;
    }

    private double TestTurn(int marker, NormalPair pair, int[] outerRows, int[] innerRows)
    {
        // Patients further than this beyond a turn are tied.
        const double Span = 4;
        (int side, double start, Margin margin) = (pair.Side, pair.Vertex, _table.Margins[marker]);
        double? limit = _table.Prepared[marker].Limit(side);
        if (limit is not null && margin.Latent(limit.Value) is var atLimit && side * (start - atLimit) < Span / 2)
        {
            start = side * Math.Min(side * start, (side * atLimit) - TurnTest.LimitMargin);
        }

        if (start < margin.Transformation.Coefficients[0] || start > margin.Transformation.Coefficients[^1])
        {
            return double.NaN;
        }

        var test = new TurnTest(start, start + (side * Span));
        foreach (int[] rows in (ReadOnlySpan<int[]>)[outerRows, innerRows])
        {
            foreach (int row in rows)
            {
                Observation cell = _table[row, marker];
                test.Add((cell.Lower + cell.Upper) / 2, rows == innerRows, _table.Order.Weight(row) * _table.Order.PatientsPerRow);
            }
        }

        double end = test.FindSupportedEnd(pair.ComputeLogRatio(pair.Vertex, Tails.Normal));
        return double.IsNaN(end) || (limit is null && margin.Coding.Levels.Length == 0) ? end : side * double.PositiveInfinity;
    }
}
