namespace Tda.Core.Panels;

/// <summary>
/// Branch and bound for any model: no panel of a branch is better than the one with all the branch's markers.
/// </summary>
internal sealed class MonotonePanelSearch(PanelProblem problem, PanelMerit merit, PanelArchive archive, bool isSimulated)
{
    // A simulated AUC can fall slightly when a marker is added. This many √(AUC (1 − AUC)) is several times its error.
    private const double SimulationSlack = 0.01;

    /// <summary>False if the work ran out first.</summary>
    public bool Run(int[] candidates) => Visit(problem.Required, problem.Cost(problem.Required), candidates, null, false);

    // Tries every panel that adds some of the free markers.
    // The bound is current if it is the AUC with all of them, and not with more.
    private bool Visit(int[] panel, double[] spent, int[] offered, double? bound, bool isCurrent)
    {
        var free = Array.FindAll(offered, j => problem.Fits(spent, j));
        isCurrent &= free.Length == offered.Length;
        for (; free.Length > 0; (free, isCurrent) = (free[1..], false))
        {
            merit.Spend(100 * free.Length);
            if (!CanGain(spent, bound))
            {
                return true;
            }

            if (merit.ShareSpent > 1)
            {
                return false;
            }

            if (!isCurrent && IsWorthBounding(panel, spent, free))
            {
                (bound, isCurrent) = (merit.Auc([.. panel, .. free]), true);
                if (!CanGain(spent, bound))
                {
                    return true;
                }
            }

            var (next, cost) = (panel.Append(free[0]).ToArray(), problem.Add(spent, free[0]));
            archive.Offer(next, merit.Auc(next), cost[0]);
            if (!Visit(next, cost, free[1..], bound, isCurrent))
            {
                return false;
            }
        }

        return true;
    }

    private bool CanGain(double[] spent, double? bound) =>
        bound is not { } auc
            || archive.CanGain(
                spent[0], _ => Math.Min(1, auc + (isSimulated ? SimulationSlack * Math.Sqrt(auc * (1 - auc)) : 0)));

    /// <summary>A bound of many markers can cost more than all the small panels that it might spare.</summary>
    private bool IsWorthBounding(int[] panel, double[] spent, int[] free)
    {
        var room = Enumerable.Range(0, spent.Length).Min(b =>
            Math.Floor((problem.Limits[b] - spent[b]) / Math.Max(free.Min(j => problem.Costs[b][j]), double.Epsilon)));
        var (panels, small) =
            (room < 2 ? free.Length : room < 3 ? free.Length * (free.Length + 1) / 2.0 : double.PositiveInfinity,
                merit.Work([.. panel, free[0]]));
        return free.Length > 1 && merit.Work([.. panel, .. free]) < panels * small / 2;
    }
}
