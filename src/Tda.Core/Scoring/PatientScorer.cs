namespace Tda.Core.Scoring;

/// <summary>
/// The one route from a patient's cells to a result: reading, evidence, probability, decision. Null covariates are the study's
/// average patient. It owns its buffers, so it serves one thread and allocates nothing per row.
/// </summary>
internal sealed class PatientScorer
{
    private readonly ModelState _model;
    private readonly Cluster[] _clusters;
    private readonly ClassDensities _densities;
    private readonly PlainRowKernel? _kernel;
    private readonly Pretest _pretest;
    private readonly Calibrator _calibrator;
    private readonly bool _isPlainPair;
    private readonly double[] _values;
    private readonly Observation[] _cells;
    private readonly double[] _terms;
    private readonly double[] _evidence;
    private readonly int[] _missing;
    private MissingEvidence? _missingEvidence;
    private double[] _workspace = [];

    public PatientScorer(ModelState model)
    {
        var classes = model.Classes;
        _model = model;
        _clusters = classes.Clusters;
        _densities = new(classes.Distributions);
        _kernel = classes is { Count: 2, Clusters.Length: 2 } && classes.Margins.All(margin => margin.Masses is null) ? PlainRowKernel.TryCreate(classes.Pair) : null;
        _calibrator = new(classes);
        _isPlainPair = classes.IsPlainPair;
        _pretest = new(model);
        _values = new double[classes.Forms.Length];
        _cells = new Observation[_values.Length];
        _missing = new int[_values.Length];
        _terms = new double[_clusters.Length];
        _evidence = new double[classes.Count];
        Rule = DecisionRule.Create(model.Record.Cutoffs ?? [], model.Line.Slope);
    }

    public DecisionRule Rule { get; }

    /// <summary>Some result of every row of a sample that has the model's markers in its order.</summary>
    public T[] OfEach<T>(Dataset sample, Func<Observation[], PatientCovariates?, T> result)
    {
        var patient = _model.Adjustment is { } adjustment ? new PatientCovariates(adjustment, sample) : null;
        var cells = new Observation[_cells.Length];
        var results = new T[sample.RowCount];
        for (var row = 0; row < results.Length; row++)
        {
            for (var j = 0; j < cells.Length; j++)
            {
                cells[j] = sample[row, j];
            }

            results[row] = result(cells, patient?.Load(row));
        }

        return results;
    }

    /// <summary>The log-likelihood ratio of two classes, with NaN for a missing marker.</summary>
    public double Score(ReadOnlySpan<double> values)
    {
        double logRatio = _kernel?.Score(values) ?? double.NaN;
        if (_isPlainPair && double.IsFinite(logRatio))
        {
            return logRatio;
        }

        // The kernel has transformed the markers to the controls' standard scale.
        int cases = _clusters[1].Class;
        Margin[] controls = _clusters[1 - cases].Distribution.Margins;
        for (var j = 0; j < _cells.Length; j++)
        {
            _cells[j] = Observation.Exact(double.IsFinite(logRatio) ? controls[j].Location + (controls[j].Spread * _kernel!.Transformed[j]) : values[j]);
        }

        if (!double.IsFinite(logRatio))
        {
            return ScoreByDensities(_cells, null);
        }

        (_terms[1 - cases], _terms[cases]) = (0, logRatio);
        _calibrator.Apply(_cells, [], _terms);
        return _terms[cases] - _terms[1 - cases];
    }

    public double Score(ReadOnlySpan<Observation> cells, PatientCovariates? patient = null)
    {
        for (var j = 0; j < _values.Length; j++)
        {
            if (cells[j].IsCensored || patient?.Design.IsEmpty == false)
            {
                return ScoreByDensities(cells, patient);
            }

            _values[j] = cells[j].Lower;
        }

        return Score(_values);
    }

    /// <summary>The log odds of the second of two classes, before any marker.</summary>
    public double PretestLogOdds(PatientCovariates? patient)
    {
        _pretest.Read(patient);
        return _pretest.LogPrevalences[1] - _pretest.LogPrevalences[0];
    }

    /// <summary>The same after a score.</summary>
    public double LogOdds(double score, PatientCovariates? patient) =>
        (_model.Line.Slope * score) + (_model.Line.Offset + PretestLogOdds(patient));

    /// <summary>The whole result for two classes.</summary>
    public TdaPrediction Predict(ReadOnlySpan<Observation> cells, PatientCovariates? patient = null) =>
        Decide(Score(cells, patient), cells, patient);

    /// <summary>The same, once the score is known.</summary>
    public TdaPrediction Decide(double score, ReadOnlySpan<Observation> cells, PatientCovariates? patient)
    {
        var (count, isMeasured) = (0, false);
        for (var j = 0; j < _missing.Length; j++)
        {
            var coding = _model.Classes.Margins[j].Coding;
            bool isMissing = !coding.Uses(cells[j]);
            _missing[count] = j;
            count += isMissing && !coding.IsIgnored ? 1 : 0;
            isMeasured |= !isMissing;
        }

        var result = new TdaPrediction(score, LogOdds(score, patient), false) { Doubt = isMeasured ? 0 : double.PositiveInfinity };
        if (count == 0)
        {
            return Rule.Apply(result);
        }

        var missing = _missing.AsSpan(0, count);
        _missingEvidence ??= _model.CreateMissingEvidence();
        _workspace = _workspace.Length < count * (count + 2) ? new double[count * (count + 2)] : _workspace;
        result = Rule.Apply(result with { Doubt = result.Doubt + _missingEvidence.Doubt(missing, _workspace) });
        return result.Decision != TdaDecision.Undecided
            ? result
            : result with { NextMarker = _model.Classes.Margins[_missingEvidence.MostTelling(missing, _workspace)].Coding.Name };
    }

    /// <summary>Each class's probability. It is good until the next call.</summary>
    public ReadOnlySpan<double> Probabilities(ReadOnlySpan<Observation> cells, PatientCovariates? patient = null, double[]? logDensities = null)
    {
        var terms = Evidence(cells, patient);
        terms.TryCopyTo(logDensities);
        for (var k = 0; k < terms.Length; k++)
        {
            terms[k] = (_model.Line.Slope * terms[k]) + (k == 1 ? _model.Line.Offset : 0) + _pretest.LogPrevalences[k];
        }

        var total = Tails.LogSum(terms);
        foreach (ref var term in terms)
        {
            term = Math.Exp(term - total);
        }

        return terms;
    }

    /// <summary>The log density of the cells in one class, in the markers' own units.</summary>
    public double LogDensity(ReadOnlySpan<Observation> cells, int @class)
    {
        for (var c = 0; c < _terms.Length; c++)
        {
            var (distribution, own, share) = _clusters[c];
            _terms[c] = own == @class ? Math.Log(share) + distribution.LogDensity(cells, _densities.Row(c)) : double.NegativeInfinity;
        }

        Pretest.SumByClass(_clusters, _terms, _evidence);
        return _evidence[@class];
    }

    private double ScoreByDensities(ReadOnlySpan<Observation> cells, PatientCovariates? patient)
    {
        var evidence = Evidence(cells, patient);
        return evidence[1] - evidence[0];
    }

    // Each class's log density, less what all have in common. Nothing measured says nothing.
    private Span<double> Evidence(ReadOnlySpan<Observation> cells, PatientCovariates? patient)
    {
        _pretest.Read(patient);
        ReadOnlySpan<double> design = patient is null ? [] : patient.Design;
        if (!_densities.Place(cells, design))
        {
            Array.Clear(_evidence);
            return _evidence;
        }

        for (var c = 0; c < _terms.Length; c++)
        {
            _terms[c] = _densities.LogDensity(c);
        }

        _calibrator.Apply(_densities.Transformed, _densities.MassBins, _terms);
        VectorKernels.AddScaled(_terms, 1, _pretest.LogShares);

        Pretest.SumByClass(_clusters, _terms, _evidence);
        return _evidence;
    }
}
