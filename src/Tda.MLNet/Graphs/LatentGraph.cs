namespace Tda.MLNet.Graphs;

/// <summary>
/// Patients' cells as latent scores in each class: a point, an interval or nothing.
/// It places them as <c>ClassDensities</c> does.
/// </summary>
internal sealed class LatentGraph
{
    /// <summary>Stands for an open end. No latent score comes near it, and its square is still far from overflow.</summary>
    public const double Far = 1e8;

    public LatentGraph(MarginGraph margins, CellGraph cells, double reach, PointMassGraph? masses = null)
    {
        var ends = Tensor.Stack(Axis.End, cells.Lower, cells.Upper, (cells.Lower / 2) + (cells.Upper / 2));
        var (z, logSlope) = margins.Latent(ends, reach);
        Lower = cells.IsOpenBelow.Then(-Far, z.At(Axis.End, 0));
        Upper = cells.IsOpenAbove.Then(Far, z.At(Axis.End, 1));

        var hasThresholds = Tensor.Along(Axis.Marker, margins.Classes[0].Margins.Select(margin => margin.Coding.HasThresholds));
        var isPoint = ((Upper - Lower).Least(Axis.Class) <= Margin.NarrowestInterval) & !hasThresholds;
        if (masses is not null)
        {
            (Tensor ofMass, Tensor logSlopeOfMass) = margins.Standardize(masses.Points, 1);
            (z, logSlope) = (masses.IsPointMass.Then(ofMass, z), masses.IsPointMass.Then(logSlopeOfMass, logSlope));
            isPoint |= masses.IsPointMass;
        }

        IsMeasured = cells.IsMeasured;
        IsCensored = IsMeasured & !isPoint;
        Exact = isPoint.Indicator();
        Point = isPoint.Then(z.At(Axis.End, 2), 0);
        LogSlope = isPoint.Then(logSlope.At(Axis.End, 2), 0);
    }

    public Tensor Lower { get; }

    public Tensor Upper { get; }

    public Tensor IsMeasured { get; }

    /// <summary>Whether a cell takes part as an interval.</summary>
    public Tensor IsCensored { get; }

    /// <summary>1 where a cell takes part as a point, and 0 elsewhere.</summary>
    public Tensor Exact { get; }

    /// <summary>z of an exact cell, and 0 elsewhere.</summary>
    public Tensor Point { get; }

    /// <summary>log(dz / d position) of an exact cell, and 0 elsewhere.</summary>
    public Tensor LogSlope { get; }
}
