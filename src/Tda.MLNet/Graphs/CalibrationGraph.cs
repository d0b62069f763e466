namespace Tda.MLNet.Graphs;

/// <summary>Turns the components' log densities into evidence, as <see cref="Calibrator"/> does.</summary>
internal sealed class CalibrationGraph
{
    private readonly Cluster[] _clusters;
    private readonly Tensor _fractions, _measuredFraction, _slope, _offsets, _massCorrections;
    private readonly ResidualGraph _residual;

    public CalibrationGraph(ClassMixtures classes, CellGraph cells, LatentGraph latent, PointMassGraph? masses)
    {
        ScoreCalibration calibration = classes.Calibration;
        _clusters = classes.Clusters;
        _fractions = calibration.Fractions is [] ? 1 : Tensor.Along(Axis.Marker, calibration.Fractions);
        _measuredFraction = calibration.Fractions is [] ? 1 : (_fractions * cells.Coarsened().IsMeasured.Indicator()).Sum(Axis.Marker);
        _slope = 1 / (1 + (calibration.Inflation * _measuredFraction / (1 + (calibration.Damping * (1 - _measuredFraction)))));
        _offsets = Tensor.Along(Axis.Class, _clusters.Select(cluster => cluster.Offset));
        _massCorrections = masses?.ComputeCorrections(latent) ?? Tensor.Along(Axis.Marker, [0.0]);
        _residual = calibration.Residual is null ? new(0, 0) : ResidualGraph.Create(classes, latent);
    }

    public Tensor Apply(Tensor logDensities)
    {
        Tensor terms = (_slope * (logDensities + _massCorrections.Sum(Axis.Marker))) + (_measuredFraction * (_offsets + _residual.Total));
        Tensor contamination = Tensor.Along(Axis.Class, _clusters.Select(cluster => cluster.Contamination));
        return _clusters[0].Contamination == 0
            ? terms
            : ((terms.Normalised(Axis.Class) + contamination) / (1 + (_clusters.Length * contamination))).Log();
    }

    /// <summary>As <see cref="Calibrator.ApplyToMarker"/>, for terms by component and marker.</summary>
    public Tensor ApplyToMarkers(Tensor terms) =>
        (_slope * (terms + _massCorrections)) + (_fractions * _offsets) + (_measuredFraction * _residual.Additive);
}
