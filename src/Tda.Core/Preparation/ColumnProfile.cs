namespace Tda.Core.Preparation;

/// <summary>
/// What one pass over a marker's cells finds. Counts are weighted, and the finite ends of intervals count among the extremes.
/// </summary>
internal sealed class ColumnProfile
{
    public ColumnProfile(MarkerColumn column, RowOrder order)
    {
        Highest = new(order.Counts.Length);
        Lowest = new(order.Counts.Length);
        Classes = [.. order.Counts.Select((_, k) => Scan(column, order, k))];
        Measured = Classes.Sum(of => of.Measured);
    }

    public ClassProfile[] Classes { get; }

    public Extremes Highest { get; }

    /// <summary>Of the negated values.</summary>
    public Extremes Lowest { get; }

    public double Minimum => -Lowest.Values[0];

    public double Maximum => Highest.Values[0];

    public double Measured { get; }

    public double Below => Classes.Sum(of => of.Below);

    public double Above => Classes.Sum(of => of.Above);

    private ClassProfile Scan(MarkerColumn column, RowOrder order, int @class)
    {
        var (start, end) = order.Of(@class);
        var (lowers, uppers) = column;
        double exact = 0, below = 0, above = 0, between = 0, least = double.PositiveInfinity, most = double.NegativeInfinity;
        for (var i = start; i < end; i++)
        {
            var (lower, upper, weight) = (lowers[i], uppers[i], order.Weight(i));
            if (lower == upper)
            {
                exact += weight;
                (least, most) = (lower < least ? lower : least, lower > most ? lower : most);
                Highest.Add(lower, weight, @class);
                Lowest.Add(-lower, weight, @class);
            }
            else if (lower < upper)
            {
                (double.IsInfinity(lower) ? ref below : ref double.IsInfinity(upper) ? ref above : ref between) += weight;
                Highest.Add(double.IsFinite(upper) ? upper : lower, weight, @class);
                Lowest.Add(double.IsFinite(lower) ? -lower : -upper, weight, @class);
            }
        }

        return new(exact, below, above, between, least, most);
    }
}

/// <summary>One class's weight in each sort of cell, and its least and greatest exact value.</summary>
internal readonly record struct ClassProfile(
    double Exact, double Below, double Above, double Between, double Least, double Most)
{
    public double Censored => Below + Above + Between;

    public double Measured => Exact + Censored;

    /// <summary>Whether it has two different exact values, without which its own spread would shrink to 0.</summary>
    public bool HasSpread => Least < Most;

    /// <summary>The same, or intervals with two ends.</summary>
    public bool HasDensity => HasSpread || Between > 0;
}
