namespace Tda.Core.Panels;

/// <summary>A panel in rising marker order, with its merit and what it takes of the first budget.</summary>
internal readonly record struct FoundPanel(int[] Markers, double Merit, double Cost);

/// <summary>The best panels found so far.</summary>
internal abstract class PanelArchive
{
    // A smaller gain is rounding, and would let a marker that adds nothing into a panel.
    protected const double LeastGain = 1e-12;

    public List<FoundPanel> Panels { get; } = [];

    public abstract void Offer(IReadOnlyCollection<int> markers, double merit, double cost);

    /// <summary>Whether a branch could hold a panel worth keeping.</summary>
    /// <param name="spent">The least that its panels cost.</param>
    /// <param name="bound">The most merit that they can have, for at most a given cost.</param>
    public abstract bool CanGain(double spent, Func<double, double> bound);
}

/// <summary>A fixed number of panels, best first. Of equally good ones the cheaper and then the smaller comes first.</summary>
internal sealed class TopPanels(int count) : PanelArchive
{
    private readonly HashSet<string> _offered = [];

    private double Threshold => Panels.Count < count ? double.NegativeInfinity : Panels[^1].Merit;

    public override void Offer(IReadOnlyCollection<int> markers, double merit, double cost)
    {
        if (merit < Threshold - LeastGain || !_offered.Add(string.Join(' ', markers.Order())))
        {
            return;
        }

        var before = Panels.FindLastIndex(other =>
            Math.Abs(other.Merit - merit) > LeastGain
                ? other.Merit > merit
                : (other.Cost, other.Markers.Length).CompareTo((cost, markers.Count)) <= 0);
        Panels.Insert(before + 1, new([.. markers.Order()], merit, cost));
        if (Panels.Count > count)
        {
            Panels.RemoveAt(count);
        }
    }

    public override bool CanGain(double spent, Func<double, double> bound) =>
        Panels.Count < count || bound(double.PositiveInfinity) > Threshold + LeastGain;
}

/// <summary>The panels that no other beats at the same cost or less, cheapest first.</summary>
internal sealed class FrontierPanels : PanelArchive
{
    public override void Offer(IReadOnlyCollection<int> markers, double merit, double cost)
    {
        var affordable = Affordable(cost);
        if (affordable == 0 || merit > Panels[affordable - 1].Merit + LeastGain)
        {
            var found = new FoundPanel([.. markers.Order()], merit, cost);
            Panels.RemoveAll(other =>
                other.Cost * PanelProblem.Rounding >= found.Cost && other.Merit <= found.Merit + LeastGain);
            Panels.Insert(Affordable(cost), found);
        }
    }

    // Each panel is the one to beat until the next becomes affordable.
    public override bool CanGain(double spent, Func<double, double> bound)
    {
        var (step, most) = (Affordable(spent) - 1, bound(double.PositiveInfinity));
        for (; step >= 0 && step < Panels.Count && Panels[step].Merit + LeastGain < most; step++)
        {
            if (step == Panels.Count - 1 || bound(Panels[step + 1].Cost) > Panels[step].Merit + LeastGain)
            {
                return true;
            }
        }

        return step < 0;
    }

    private int Affordable(double cost)
    {
        var count = 0;
        while (count < Panels.Count && Panels[count].Cost <= cost * PanelProblem.Rounding)
        {
            count++;
        }

        return count;
    }
}
