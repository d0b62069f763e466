namespace Tda.MLNet.Comparison;

/// <summary>Picks the best of a grid of methods by cross-validation within some training rows.</summary>
/// <param name="Folds">The number of inner folds.</param>
/// <param name="StopsEarly">For a grid in the order of one penalty: stop when the loss has turned up.</param>
internal sealed record Tuning(int Folds = Tuning.UsualFolds, bool StopsEarly = false)
{
    public const int UsualFolds = 3;

    private const double ClearlyWorse = 1.02;

    /// <summary>The first of the grid is taken when the rows are too few to split, and when others only tie.</summary>
    public T Choose<T>(IReadOnlyList<T> grid, ContestData training, int seed, CancellationToken cancellation)
        where T : IResampled
    {
        int count = Math.Min(Folds, Resampling.CreateSplitter(training.Data).MaxFoldCount);
        if (count < 2 || grid.Count == 1)
        {
            return grid[0];
        }

        SplitPlan plan = Resampling.KFold(count, 1).CreatePlan(training.Data, seed);
        List<double> values = [];
        while (values.Count < grid.Count && !(StopsEarly && values is [.., double before, double last] && last < ClearlyWorse * before))
        {
            values.Add(plan.Run(1, (split, _) => Evaluate(grid[values.Count], split), Workers.Create(1, cancellation)).Results[0].Sum());
        }

        return grid[values.IndexOf(values.Max())];

        // The AUC or, with several diagnoses, the log-likelihood.
        double Evaluate(IResampled method, Split split)
        {
            Dataset test = training.Data.SelectRows(split.Test);
            return Attempt.Run(method, training, split, seed, cancellation).Predictions switch
            {
                null => double.NegativeInfinity,
                { Probabilities: { } rows } => rows.Select((row, i) => test.Weight(i) * Math.Log(row[test.Labels[i]] + 1e-15)).Sum(),
                var predictions => EmpiricalAccuracy.Auc(predictions.Scores, test.GetCaseFlags(), test.Weights),
            };
        }
    }

    public IResampled Over(IReadOnlyList<IResampled> grid) => new Resampled(
        (training, seed, cancellation) => Choose(grid, training, seed, cancellation).Fit(training, seed, cancellation));
}
