namespace Tda.Core.Evaluation;

/// <summary>The scores of all splits in one ROC curve, since one fold has too few controls to place a point of high specificity.</summary>
internal sealed class PooledScores
{
    private readonly double[] _sorted;

    /// <summary>By position in <see cref="_sorted"/>: the index into <see cref="Outcomes"/>.</summary>
    private readonly int[] _order;
    private readonly bool[] _isCase;

    public PooledScores(PredictionTable table)
    {
        (int[] entries, Outcomes) = table.Pool();
        _sorted = Array.ConvertAll(entries, table.GetPooledScore);
        _order = [.. Outcomes.Rows];
        Array.Sort(_sorted, _order);
        _isCase = MarkerColumn.Pick(Outcomes.IsCase, _order);
    }

    public Outcomes Outcomes { get; }

    /// <summary>The curve, or that of a bootstrap replicate with the given weights.</summary>
    public RocCurve GetRoc(double[]? weights = null) =>
        new StepRocCurve(new(_sorted, _isCase, MarkerColumn.Pick(weights ?? Outcomes.Weights!, _order), isSorted: true), isModelBased: false);
}
