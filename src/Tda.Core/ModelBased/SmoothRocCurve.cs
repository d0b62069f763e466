namespace Tda.Core.ModelBased;

/// <summary>
/// The exact ROC curve of a quadratic LLR. Its slope at cut-off c is e^c, so the cut-off farthest from a chord is the
/// log of the chord's slope.
/// </summary>
internal sealed class SmoothRocCurve(QuadraticScore score) : RocCurve(isModelBased: true)
{
    private static readonly RocPoint Nobody = new(double.PositiveInfinity, 0, 1);
    private static readonly RocPoint Everybody = new(double.NegativeInfinity, 1, 0);

    private readonly GeneralizedChiSquare _control = score.Distribution(false);
    private readonly GeneralizedChiSquare _case = score.Distribution(true);
    private IReadOnlyList<RocPoint>? _points;

    public override double Auc { get; } = score.Auc();

    public override IReadOnlyList<RocPoint> Points => _points ??= [Nobody, .. Between(Nobody, Everybody), Everybody];

    public override RocPoint Youden => PointAt(0);

    internal override double Height(double falsePositiveRate) => PointWithSpecificity(1 - falsePositiveRate).Sensitivity;

    private protected override RocPoint PointAt(double cutoff) => new(cutoff, _case.Survival(cutoff), _control.Cdf(cutoff));

    private protected override RocPoint PointWithSensitivity(double sensitivity) =>
        PointAt(_case.Quantile(1 - sensitivity)) with { Sensitivity = sensitivity };

    private protected override RocPoint PointWithSpecificity(double specificity) =>
        PointAt(_control.Quantile(specificity)) with { Specificity = specificity };

    private protected override double AreaUpTo(double falsePositiveRate)
    {
        var end = PointWithSpecificity(1 - falsePositiveRate);
        return (falsePositiveRate * end.Sensitivity / 2) + AreaAboveChord(Nobody, end);
    }

    // A short arc is a parabola, whose segment is 4/3 of its largest triangle (Archimedes).
    private double AreaAboveChord(RocPoint from, RocPoint to)
    {
        var (apex, triangle) = Apex(from, to);
        return triangle < 1e-9 ? triangle * 4 / 3 : triangle + AreaAboveChord(from, apex) + AreaAboveChord(apex, to);
    }

    private RocPoint[] Between(RocPoint from, RocPoint to)
    {
        var (apex, triangle) = Apex(from, to);
        return triangle < 3e-7 ? [] : [.. Between(from, apex), apex, .. Between(apex, to)];
    }

    private (RocPoint Point, double Triangle) Apex(RocPoint from, RocPoint to)
    {
        var (run, rise) = (from.Specificity - to.Specificity, to.Sensitivity - from.Sensitivity);
        if (!(run > 0 && rise > 0))
        {
            return (from, 0);
        }

        var apex = PointAt(Math.Log(rise / run));
        return (apex,
            Math.Max(0, (run * (apex.Sensitivity - from.Sensitivity)) - (rise * (from.Specificity - apex.Specificity))) / 2);
    }
}
