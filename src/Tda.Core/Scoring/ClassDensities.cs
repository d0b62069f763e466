namespace Tda.Core.Scoring;

/// <summary>
/// One patient's log density in each of several classes, with the cells read as a score reads them: held, and within reach.
/// What all classes have in common is left out, so only differences have a meaning.
/// It serves one thread and allocates nothing per row.
/// </summary>
internal sealed class ClassDensities
{
    private readonly ClassDistribution[] _classes;
    private readonly LatentRow[] _rows;
    private readonly double[] _logSlopes;

    // By class and marker. Null for a marker whose classes differ by more than a location and a spread on the normal scale.
    private readonly double[]?[] _logSpreads;

    // Made when the first patient with covariates comes.
    private MovingHold[]? _holds;

    public ClassDensities(params ClassDistribution[] classes)
    {
        _classes = classes;
        _rows = Array.ConvertAll(classes, distribution => new LatentRow(distribution.Size));
        _logSlopes = new double[classes.Length];
        (Transformed, MassBins) = (new Observation[classes[0].Size], new int[classes[0].Size]);
        _logSpreads = new double[]?[classes[0].Size];
        for (var j = 0; j < _logSpreads.Length; j++)
        {
            var margins = Array.ConvertAll(classes, distribution => distribution.Margins[j]);
            _logSpreads[j] = ScoreForms.ShareScale(margins)
                ? Array.ConvertAll(margins, margin => Math.Log(margin.Spread))
                : null;
        }
    }

    /// <summary>By marker: the placed patient's clamped cell as H − shift. Where the classes share no H, it only says what is missing.</summary>
    public Observation[] Transformed { get; }

    /// <summary>By marker: the bin of the placed patient's point mass, or −1.</summary>
    public int[] MassBins { get; }

    private MovingHold[] Holds => _holds ??= Array.ConvertAll(_classes[0].Margins, margin => new MovingHold(margin));

    /// <summary>The placed patient's latent scores in one class.</summary>
    public LatentRow Row(int @class) => _rows[@class];

    /// <summary>
    /// Reads a patient, with the columns of their covariates if there are any. False if nothing was measured.
    /// </summary>
    public bool Place(ReadOnlySpan<Observation> cells, ReadOnlySpan<double> design = default)
    {
        Array.Clear(_logSlopes);
        var isMeasured = false;
        for (var j = 0; j < _logSpreads.Length; j++)
        {
            Margin margin = _classes[0].Margins[j];
            (MarkerCoding coding, double shift) = (margin.Coding, margin.ShiftAt(design));
            Observation coarse = coding.Coarsen(cells[j]);
            isMeasured |= !coarse.IsMissing;
            if ((MassBins[j] = coding.FindCoarsePointMass(coarse)) >= 0)
            {
                PlaceTransformed(j, margin.Transformation.Points[MassBins[j]] - shift);
                continue;
            }

            var cell = shift != 0 ? Holds[j].Held(cells[j], shift) : coding.Levels.Length > 0 ? coding.Held(cells[j]) : coding.Hold.Apply(coarse);
            var positions = coding.Locate(cell);
            if (positions.IsExact || !TryPlaceInterval(j, positions, coding, shift))
            {
                PlacePoint(j, positions.IsExact ? positions : coding.Locate(Observation.Exact(cell.Value)), shift);
            }
            else
            {
                Transformed[j] = cell.IsMissing ? cell : margin.Transform(positions, shift);
            }
        }

        return isMeasured;
    }

    /// <summary>The log-likelihood ratio of the second class to the first.</summary>
    public double LogRatio(ReadOnlySpan<Observation> cells) => Place(cells) ? LogDensity(1) - LogDensity(0) : 0;

    /// <summary>Of the placed patient.</summary>
    public double LogDensity(int @class) => _logSlopes[@class] + _classes[@class].LogLatentDensity(_rows[@class]);

    private bool TryPlaceInterval(int marker, Observation positions, MarkerCoding coding, double shift)
    {
        var isWide = true;
        for (var d = 0; d < _classes.Length; d++)
        {
            _classes[d].Place(marker, positions, _rows[d], shift);
            isWide &= _rows[d].Upper[marker] - _rows[d].Lower[marker] > Margin.NarrowestInterval;
        }

        return isWide || coding.HasThresholds;
    }

    private void PlacePoint(int marker, Observation position, double shift)
    {
        if (_logSpreads[marker] is null)
        {
            Transformed[marker] = position;
            for (var d = 0; d < _classes.Length; d++)
            {
                _logSlopes[d] += _classes[d].Place(marker, position, _rows[d], shift);
            }

            return;
        }

        // The shared transformation is evaluated once, and its slope cancels.
        PlaceTransformed(marker, _classes[0].Margins[marker].SharedAt(position.Lower) - shift);
    }

    private void PlaceTransformed(int marker, double shared)
    {
        Transformed[marker] = Observation.Exact(shared);
        for (var d = 0; d < _classes.Length; d++)
        {
            var margin = _classes[d].Margins[marker];
            _rows[d].Lower[marker] = _rows[d].Upper[marker] = (shared - margin.Location) / margin.Spread;
            _logSlopes[d] -= _logSpreads[marker]![d];
        }
    }
}
