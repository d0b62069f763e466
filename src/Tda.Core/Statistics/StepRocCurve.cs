namespace Tda.Core.Statistics;

/// <summary>The ROC curve of finitely many scores: a study's, or those drawn from a model.</summary>
internal sealed class StepRocCurve : RocCurve
{
    // A target such as 0.9 is met by 9 of 10 patients, whatever the rounding of the sums.
    private const double Slack = 1e-12;
    private const int MostPointsFromModel = 400;

    private readonly double[] _scores;
    private readonly RocPoint[] _points;
    private IReadOnlyList<RocPoint>? _shown;

    public StepRocCurve(ScoreTally tally, bool isModelBased)
        : base(isModelBased)
    {
        Auc = tally.Auc();
        _scores = tally.Scores.ToArray();

        // Point k calls the k highest distinct scores positive.
        var count = tally.Count;
        _points = new RocPoint[count + 1];
        _points[0] = new(double.PositiveInfinity, 0, 1);
        double cases = 0, controls = 0;
        for (var k = 1; k < count; k++)
        {
            cases += tally.Cases[count - k];
            controls += tally.Controls[count - k];
            _points[k] = new(
                Midway(_scores[count - k - 1], _scores[count - k]), Math.Min(1, cases / tally.CaseWeight),
                Math.Max(0, 1 - (controls / tally.ControlWeight)));
        }

        _points[count] = new(double.NegativeInfinity, 1, 0);
    }

    public override double Auc { get; }

    public override IReadOnlyList<RocPoint> Points => _shown ??= Array.AsReadOnly(IsModelBased ? Thinned() : _points);

    public override RocPoint Youden => _points.MaxBy(point => point.YoudenIndex);

    internal override double Height(double falsePositiveRate)
    {
        var k = First(point => 1 - point.Specificity > falsePositiveRate + Slack);
        return k == _points.Length ? 1 : Interpolate(_points[k - 1], _points[k], falsePositiveRate);
    }

    // A cut-off beyond all scores stands a little way off, so that rounding them to 32 bits moves none across it.
    internal override double FiniteCutoff(RocPoint point) => base.FiniteCutoff(
        double.IsFinite(point.Cutoff) ? point
        : point with { Cutoff = point.Cutoff > 0 ? _scores[^1] + Clearance(_scores[^1]) : _scores[0] - Clearance(_scores[0]) });

    private protected override RocPoint PointAt(double cutoff)
    {
        var found = Array.BinarySearch(_scores, cutoff);
        return _points[_scores.Length - (found >= 0 ? found + 1 : ~found)] with { Cutoff = cutoff };
    }

    private protected override RocPoint PointWithSensitivity(double sensitivity) =>
        PointWithSpecificity(_points[First(point => point.Sensitivity >= sensitivity - Slack)].Specificity);

    private protected override RocPoint PointWithSpecificity(double specificity)
    {
        // Of the cut-offs with the best sensitivity, the first gives up the least specificity.
        var best = _points[First(point => point.Specificity < specificity - Slack) - 1].Sensitivity;
        return _points[First(point => point.Sensitivity >= best)];
    }

    private protected override double AreaUpTo(double falsePositiveRate)
    {
        double area = 0;
        for (var k = 1; k < _points.Length && 1 - _points[k - 1].Specificity < falsePositiveRate; k++)
        {
            var from = 1 - _points[k - 1].Specificity;
            var to = Math.Min(1 - _points[k].Specificity, falsePositiveRate);
            if (to > from)
            {
                area += (to - from) * (_points[k - 1].Sensitivity + Interpolate(_points[k - 1], _points[k], to)) / 2;
            }
        }

        return area;
    }

    private static double Interpolate(RocPoint from, RocPoint to, double falsePositiveRate) =>
        double.Lerp(
            from.Sensitivity, to.Sensitivity,
            Math.Clamp((falsePositiveRate - 1 + from.Specificity) / (from.Specificity - to.Specificity), 0, 1));

    private static double Clearance(double score) => 1e-3 * (1 + Math.Abs(score));

    private static double Midway(double lower, double upper) =>
        (lower / 2) + (upper / 2) is var middle && middle < upper ? middle : lower;

    /// <summary>The first point from which on the condition holds, or one past the last.</summary>
    private int First(Func<RocPoint, bool> holds)
    {
        var low = 0;
        var high = _points.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = holds(_points[middle]) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>Points evenly spaced along the curve, and both ends of every long segment.</summary>
    private RocPoint[] Thinned()
    {
        static int Stretch(RocPoint point) => (int)((point.Sensitivity + 1 - point.Specificity) * MostPointsFromModel / 4);
        return [.. _points.Where((point, k) =>
            k == 0 || k == _points.Length - 1 || Stretch(point) != Stretch(_points[k - 1])
                || Stretch(point) != Stretch(_points[k + 1]))];
    }
}
