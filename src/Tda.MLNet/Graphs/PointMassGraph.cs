namespace Tda.MLNet.Graphs;

/// <summary>The point mass that each cell lies in, as <see cref="MarkerCoding.FindPointMass"/> finds it.</summary>
internal sealed class PointMassGraph
{
    private readonly ClassDistribution[] _classes;
    private readonly int _binCount;

    // By marker and bin: 1 for the cell's point mass.
    private readonly Tensor _indicators;

    private PointMassGraph(ClassDistribution[] classes, CellGraph cells, int binCount)
    {
        (_classes, _binCount) = (classes, binCount);
        CellGraph coarse = cells.Coarsened();
        Tensor Matches(Tensor end, Func<Observation, double> getEnd) => end.IsEqualTo(
            Tabulate(classes[..1], (margin, bin) => Math.Clamp(getEnd(margin.Coding.Bins[bin]), -CellGraph.Open, CellGraph.Open)));
        _indicators = (Matches(coarse.Lower, bin => bin.Lower) & Matches(coarse.Upper, bin => bin.Upper)).Indicator()
            * Tabulate(classes[..1], (_, _) => 1);
        IsPointMass = _indicators.Sum(Axis.Other) > 0;
    }

    public Tensor IsPointMass { get; }

    /// <summary>H of the cell's point mass.</summary>
    public Tensor Points => (_indicators * Tabulate(_classes[..1], (margin, bin) => margin.Transformation.Points[bin])).Sum(Axis.Other);

    /// <summary>Null for a model without point masses.</summary>
    public static PointMassGraph? Create(ClassDistribution[] classes, CellGraph cells) =>
        classes[0].Margins.Max(margin => margin.Coding.IsPointMass.Length) is > 0 and var binCount ? new(classes, cells, binCount) : null;

    /// <summary>By component and marker, as <see cref="Calibrator"/> adds them.</summary>
    public Tensor ComputeCorrections(LatentGraph latent)
    {
        Tensor Select(Func<Margin, double> getValue) => Tensor.Constant(
            _classes.SelectMany(each => each.Margins).Select(getValue), (Axis.Class, _classes.Length), (Axis.Marker, _classes[0].Size));
        Tensor transformed = Select(margin => margin.Location) + (Select(margin => margin.Spread) * latent.Point);
        return IsPointMass.Then(
            (_indicators * Tabulate(_classes, (margin, bin) => margin.Masses!.Corrections[bin])).Sum(Axis.Other),
            latent.Exact * (Select(margin => margin.Masses?.Intercept ?? 0) + (Select(margin => margin.Masses?.Slope ?? 0) * transformed)));
    }

    // By component, marker and bin. It is 0 for a bin that is no point mass.
    private Tensor Tabulate(ClassDistribution[] classes, Func<Margin, int, double> getValue) => Tensor.Constant(
        from margin in classes.SelectMany(each => each.Margins)
        from bin in Enumerable.Range(0, _binCount)
        select margin.Coding.IsPointMass.ElementAtOrDefault(bin) ? getValue(margin, bin) : 0,
        (Axis.Class, classes.Length),
        (Axis.Marker, classes[0].Size),
        (Axis.Other, _binCount));
}
