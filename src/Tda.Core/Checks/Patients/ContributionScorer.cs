using System.Numerics.Tensors;

namespace Tda.Core.Checks;

/// <summary>
/// Splits a patient's LLR among the markers.
/// Each gets the LLR that it would give alone, and its part of what the correlations add.
/// The split does not depend on the markers' order. In a location model it is β_j (h_j − δ_j / 2), with β = Σ⁻¹δ.
/// Heavy tails damp all of a patient's evidence by one factor, so the split is made for normal tails and then scaled.
/// Between mixtures, each gets what it gives alone. The calibration then applies to each part, and the remainder of the score is
/// divided in proportion to the parts' sizes.
/// It owns its buffers, so it serves one thread and allocates nothing per row.
/// </summary>
internal sealed class ContributionScorer
{
    /// <summary>With this, markers that have no correlation at all share the remainder equally.</summary>
    public const double LeastDependence = 1e-30;

    private readonly Cluster[] _clusters;
    private readonly PatientScorer _scorer;
    private readonly Calibrator _calibrator;
    private readonly ClassDensities[] _alone;
    private readonly bool _isPlainPair;
    private readonly double[] _terms, _evidence = new double[2];

    // The controls and the cases. Null between mixtures.
    private readonly ClassDistribution[]? _pair;
    private readonly ClassDensities _densities;
    private readonly LatentRow _row;
    private readonly Observation[] _cells;
    private readonly double[] _dependence;
    private readonly bool[] _isMeasured;

    public ContributionScorer(TdaModel model)
    {
        var size = model.Markers.Count;
        ClassMixtures classes = model.State.Classes;
        (_clusters, _scorer, _calibrator, _isPlainPair) = (classes.Clusters, model.CreateScorer(), new(classes), classes.IsPlainPair);
        _pair = _isPlainPair || IsCalibratedPair(classes) ? [classes.Of(0)[0].Distribution, classes.Of(1)[0].Distribution] : null;
        _densities = new(_pair ?? classes.Distributions);
        _alone = [.. classes.Margins.Select((_, j) => new ClassDensities(Array.ConvertAll(_pair ?? classes.Distributions, each =>
            new ClassDistribution([each.Margins[j]], GaussianCopula.Single, _pair is null ? each.Tails : Tails.Normal))))];
        _terms = new double[_clusters.Length];
        _row = new(size);
        _cells = new Observation[size];
        _dependence = new double[size];
        _isMeasured = new bool[size];
    }

    public static bool IsCalibratedPair(ClassMixtures classes) => classes is { Clusters.Length: 2, Calibration.Fractions.Length: > 0 };

    /// <summary>For exact values, with NaN for a missing marker.</summary>
    public void Write(ReadOnlySpan<double> values, Span<double> contributions)
    {
        for (var j = 0; j < _cells.Length; j++)
        {
            _cells[j] = Observation.Exact(values[j]);
        }

        Write(_cells, contributions);
    }

    /// <summary>Writes one contribution per marker. They sum to the score, and a marker that is missing has 0.</summary>
    public void Write(ReadOnlySpan<Observation> cells, Span<double> contributions)
    {
        contributions = contributions[.._cells.Length];
        for (var j = 0; j < _cells.Length; j++)
        {
            _isMeasured[j] = _clusters[0].Distribution.Margins[j].Coding.Uses(cells[j]);
            contributions[j] = _pair is null ? 0 : _alone[j].LogRatio(cells.Slice(j, 1));
        }

        _densities.Place(cells);
        if (_pair is not null)
        {
            SplitPair(contributions);
        }

        if (_isPlainPair)
        {
            FindDependence();
        }
        else
        {
            Calibrate(cells, contributions);
        }

        if (TensorPrimitives.Sum<double>(_dependence) is > 0 and var total)
        {
            double remainder = _scorer.Score(cells) - TensorPrimitives.Sum<double>(contributions);
            VectorKernels.AddScaled(contributions, remainder / total, _dependence);
        }
    }

    private void Calibrate(ReadOnlySpan<Observation> cells, Span<double> contributions)
    {
        _calibrator.Apply(_densities.Transformed, _densities.MassBins, _terms);
        for (int j = 0; j < contributions.Length; j++)
        {
            _alone[j].Place(cells.Slice(j, 1));
            for (int c = 0; c < _terms.Length; c++)
            {
                _terms[c] = _pair is null ? _alone[j].LogDensity(c) : _clusters[c].Class * contributions[j];
            }

            _calibrator.ApplyToMarker(j, _densities.Transformed[j], _densities.MassBins[j], _terms);
            for (int c = 0; c < _terms.Length; c++)
            {
                _terms[c] += Math.Log(_clusters[c].Share);
            }

            Pretest.SumByClass(_clusters, _terms, _evidence);
            contributions[j] = _isMeasured[j] ? _evidence[1] - _evidence[0] : 0;
            _dependence[j] = _isMeasured[j] ? Math.Abs(contributions[j]) + LeastDependence : 0;
        }
    }

    private void SplitPair(Span<double> contributions)
    {
        var damping = 0.0;
        for (var d = 0; d < 2; d++)
        {
            var row = _densities.Row(d);
            row.LogLikelihood(_pair![d].Copula);
            row.ComputeMoments();
            damping += _pair[d].Tails.MeanPrecision(row.Form, row.ExactCount) / 2;
        }

        AddCorrelations(contributions, 0);
        AddCorrelations(contributions, 1);
        foreach (ref var contribution in contributions)
        {
            contribution *= damping;
        }
    }

    // The copulas add [z_0ᵀA_0z_0 − z_1ᵀA_1z_1] / 2 with A = Σ⁻¹ − I of the measured markers. With m = (z_0 + z_1) / 2
    // this equals mᵀ(A_0 + A_1)(z_0 − z_1) / 2 + Σ_d z_dᵀ(A_0 − A_1)z_d / 4, and marker j takes the terms of its own
    // row. This adds those in z_d.
    private void AddCorrelations(Span<double> contributions, int d)
    {
        var z = _densities.Row(d).Mean;
        var other = _densities.Row(1 - d).Mean;
        for (var j = 0; j < z.Length; j++)
        {
            _row.Lower[j] = _isMeasured[j] ? z[j] : double.NegativeInfinity;
            _row.Upper[j] = _isMeasured[j] ? z[j] : double.PositiveInfinity;
        }

        for (var copula = 0; copula < 2; copula++)
        {
            _row.LogLikelihood(_pair![copula].Copula);
            _row.ComputeMoments();
            for (var j = 0; j < z.Length; j++)
            {
                var factor = ((d == 0 ? 1 : -1) * (z[j] + other[j])) + (copula == 0 ? z[j] : -z[j]);
                contributions[j] += _isMeasured[j] ? factor * (_row.Residual[j] - z[j]) / 4 : 0;
            }
        }
    }

    // What is left, the ratio of determinants and the spread within intervals, comes from correlation and goes to the
    // markers that have it.
    private void FindDependence()
    {
        var size = _dependence.Length;
        var control = _pair![0].Copula.Correlation;
        var @case = _pair![1].Copula.Correlation;
        for (var j = 0; j < size; j++)
        {
            _dependence[j] = _isMeasured[j] ? LeastDependence : 0;
            for (int k = 0, at = j * size; k < size && _isMeasured[j]; k++, at++)
            {
                _dependence[j] += _isMeasured[k] && k != j ? (control[at] * control[at]) + (@case[at] * @case[at]) : 0;
            }
        }
    }
}
