namespace Tda.Core.Panels;

/// <summary>What a panel search maximizes.</summary>
internal interface IPanelObjective
{
    /// <summary>The value of a panel, which may be empty.</summary>
    double Evaluate(int[] panel);

    /// <summary>The candidates for the next marker, the most promising first, and how many of them are worth evaluating.</summary>
    (int[] Ranking, int TrialCount) Shortlist(int[] panel, int[] candidates, Func<int, double> getPrice);
}

/// <summary>Forward selection by gain per price.</summary>
internal static class ForwardSelection
{
    /// <summary>Offers every panel that it evaluates, and returns the candidates with the most promising first.</summary>
    public static int[] Run(PanelProblem problem, int[] start, int[] candidates, Func<int, double> getPrice, IPanelObjective objective, PanelArchive archive)
    {
        double Offer(int[] markers)
        {
            double value = objective.Evaluate(markers);
            if (markers.Length > 0)
            {
                archive.Offer(markers, value, problem.Cost(markers)[0]);
            }

            return value;
        }

        (int[] panel, double current, double[] spent) = (start, Offer(start), problem.Cost(start));
        int[] ranking = [.. candidates.Except(start).Where(j => problem.Fits(spent, j))];
        while (ranking.Length > 0)
        {
            (ranking, int trialCount) = objective.Shortlist(panel, ranking, getPrice);
            Dictionary<int, double> values = ranking.Take(trialCount).ToDictionary(j => j, j => Offer([.. panel, j]));
            ranking = [.. values.Keys.OrderByDescending(j => (values[j] - current) / (values[j] > current ? getPrice(j) : 1)), .. ranking.Skip(trialCount)];
            (panel, current, spent) = ([.. panel, ranking[0]], values.GetValueOrDefault(ranking[0], current), problem.Add(spent, ranking[0]));
            ranking = [.. ranking.Skip(1).Where(j => problem.Fits(spent, j))];
        }

        Offer(panel);
        return [.. panel.Except(start).Union(candidates)];
    }
}
