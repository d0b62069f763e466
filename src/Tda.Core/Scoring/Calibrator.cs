namespace Tda.Core.Scoring;

/// <summary>
/// Turns one patient's log densities into evidence. With w the measured fraction of the evidence, a component has
/// t = slope(w) · (log f + its point masses' corrections) + w · (offset + residual correction), and then
/// log[(exp t + ε Σ exp t′) / (1 + ε C)] over all C components. It serves one thread and allocates nothing per row.
/// </summary>
internal sealed class Calibrator(ClassMixtures classes)
{
    private readonly Cluster[] _clusters = classes.Clusters;
    private readonly ScoreCalibration _calibration = classes.Calibration;
    private readonly int[] _withMasses = [.. classes.Used.Where(j => classes.Margins[j].Masses is not null)];
    private readonly ResidualEvaluator? _evaluator = classes.Calibration.Residual is { } basis ? new(basis) : null;
    private readonly double[] _basisValues = new double[classes.Calibration.Residual?.Count ?? 0];
    private double _measuredFraction;

    /// <summary>Replaces each component's log density by its evidence. It is 0 if nothing was measured.</summary>
    /// <param name="transformed">As <see cref="ClassDensities.Transformed"/>.</param>
    /// <param name="massBins">As <see cref="ClassDensities.MassBins"/>.</param>
    /// <param name="terms">By component.</param>
    public void Apply(ReadOnlySpan<Observation> transformed, ReadOnlySpan<int> massBins, Span<double> terms)
    {
        (double[] fractions, double fraction, bool isMeasured) = (_calibration.Fractions, 0, false);
        for (int j = 0; j < transformed.Length; j++)
        {
            isMeasured |= !transformed[j].IsMissing;
            fraction += transformed[j].IsMissing || fractions.Length == 0 ? 0 : fractions[j];
        }

        _measuredFraction = fraction = fractions.Length > 0 ? fraction : 1;
        foreach (int j in _withMasses)
        {
            AddMassCorrections(j, transformed[j], massBins[j], terms);
        }

        int[] inputs = _calibration.Residual?.Markers ?? [];
        for (int input = 0; input < inputs.Length; input++)
        {
            _evaluator!.Cells[input] = inputs[input] < 0 ? Observation.Missing : transformed[inputs[input]];
        }

        _evaluator?.Evaluate(_basisValues);
        double slope = _calibration.GetSlope(fraction), max = double.NegativeInfinity, total = 0;
        for (int c = 0; c < terms.Length; c++)
        {
            double residual = VectorKernels.Dot(_clusters[c].ResidualCoefficients, _basisValues);
            terms[c] = isMeasured ? (slope * terms[c]) + (fraction * (_clusters[c].Offset + residual)) : 0;
            max = Math.Max(max, terms[c]);
        }

        if (isMeasured && _clusters[0].Contamination > 0)
        {
            foreach (ref double term in terms)
            {
                total += term = term == max ? 1 : Math.Exp(term - max);
            }

            for (int c = 0; c < terms.Length; c++)
            {
                terms[c] = Math.Log(((terms[c] / total) + _clusters[c].Contamination) / (1 + (_clusters[c].Contamination * terms.Length)));
            }
        }
    }

    /// <summary>
    /// The same for one marker's part of the last patient's log densities. It takes the marker's fraction of the offsets, and its
    /// additive part of the residual correction.
    /// </summary>
    public void ApplyToMarker(int marker, Observation transformed, int massBin, Span<double> terms)
    {
        AddMassCorrections(marker, transformed, massBin, terms);
        int start = Array.IndexOf(_calibration.Residual?.Markers ?? [], marker) * ResidualBasis.KnotCount;
        for (int c = 0; c < terms.Length; c++)
        {
            double residual = start < 0 || _clusters[c].ResidualCoefficients is []
                ? 0
                : VectorKernels.Dot(_clusters[c].ResidualCoefficients.AsSpan(start, ResidualBasis.KnotCount), _basisValues.AsSpan(start));
            terms[c] = (_calibration.GetSlope(_measuredFraction) * terms[c]) + (_measuredFraction * residual)
                + (_calibration.Fractions is [] ? _clusters[c].Offset : _calibration.Fractions[marker] * _clusters[c].Offset);
        }
    }

    private void AddMassCorrections(int marker, Observation transformed, int massBin, Span<double> terms)
    {
        for (int c = 0; c < terms.Length && transformed.IsExact; c++)
        {
            terms[c] += _clusters[c].Distribution.Margins[marker].Masses?.GetCorrection(massBin, transformed.Lower) ?? 0;
        }
    }
}
