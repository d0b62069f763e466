namespace Tda.MLNet;

/// <summary>
/// The sampling error of a fitted model, held as models that other studies of the same size might have given. Make it
/// once, with <see cref="ModelInference.Uncertainty"/>, and ask it for any interval. All of them take the model's form
/// as true.
/// </summary>
public sealed class TdaUncertainty
{
    // Every replicate is simulated from the same points, so a few are enough to tell them apart.
    private const int PointsPerReplicate = 1024;

    private readonly TdaModel _model;
    private readonly TdaModel[] _replicates;
    private readonly ChanceAuc _chance;
    private readonly int _seed;

    internal TdaUncertainty(
        TdaModel model,
        TdaModel[] replicates,
        ChanceAuc chance,
        IntervalMethod method,
        double level,
        int seed,
        RefitCount refits)
    {
        _model = model;
        _replicates = replicates;
        _chance = chance;
        _seed = seed;
        Method = method;
        Level = level;
        Refits = refits;
    }

    /// <summary>The method that was used. Never Auto.</summary>
    public IntervalMethod Method { get; }

    /// <summary>The confidence level.</summary>
    public double Level { get; }

    /// <summary>How many models were drawn or refitted, and how many had to be left out.</summary>
    public RefitCount Refits { get; }

    /// <summary>The same for a panel, without drawing or refitting again.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public TdaUncertainty SelectMarkers(IEnumerable<string> markers)
    {
        var panel = _model.SelectMarkers(markers);
        return new(
            panel,
            Array.ConvertAll(_replicates, replicate => replicate.SelectMarkers(panel.Markers)),
            _chance,
            Method,
            Level,
            _seed,
            Refits);
    }

    /// <summary>
    /// An interval for each of <see cref="ModelInference.Parameters"/>. The default's are shrunk, and do not describe
    /// the data.
    /// </summary>
    public IReadOnlyList<ParameterInterval> Parameters()
    {
        var layout = _model.Layout;
        return [.. ParameterAddress.All(_model).Select(address =>
        {
            var value = address.ValueIn(_model);
            return new ParameterInterval(address.Kind, _model.Markers[address.Marker], address.OtherName(
                _model), Method == IntervalMethod.NormalApproximation
                ? address.Wald(_model, layout, Level)
                : address.Scale.FromReplicates(value, value, Array.ConvertAll(_replicates, address.ValueIn), Level));
        })];
    }

    /// <summary>
    /// The model-based AUC, with an interval for the AUC of the true likelihood ratio. New patients' AUC will be lower
    /// than that. It starts at 0.5 unless the AUC is above those of refits to studies with no signal.
    /// </summary>
    public IntervalEstimate ModelBasedAuc(CancellationToken cancellation = default)
    {
        var points = ScoreDistributions.Points(_model, _seed, PointsPerReplicate);
        double Auc(TdaModel model) => ScoreDistributions.Auc(model, ScoreDistributions.Used(model), points, cancellation);

        var auc = IntervalScale.Probit(1e-7).FromReplicates(
            _model.ModelBasedAuc(_seed, cancellation), Auc(_model), OfEach(Auc, cancellation), Level);
        var beyondChance = _chance.AucBeyond(_model, auc.Value, Auc, cancellation);
        return auc with { Lower = Math.Min(auc.Value, Math.Clamp(auc.Lower, 0.5, beyondChance)) };
    }

    /// <summary>The model-based ROC curve with pointwise intervals, at specificities from 0.995 down to 0.02.</summary>
    public IReadOnlyList<RocBandPoint> ModelBasedRocBand(CancellationToken cancellation = default)
    {
        double[] specificities =
        [
            0.995, 0.99, 0.98, 0.97, 0.96, .. Enumerable.Range(0, 14).Select(k => (950 - (25 * k)) / 1000.0),
            .. Enumerable.Range(0, 12).Select(k => (60 - (5 * k)) / 100.0), 0.02,
        ];
        var points = ScoreDistributions.Points(_model, _seed, PointsPerReplicate);
        double[] Heights(RocCurve curve) => Array.ConvertAll(specificities, specificity => curve.Height(1 - specificity));
        var (values, centres) =
            (Heights(_model.ModelBasedRoc(_seed, cancellation)), Heights(ScoreDistributions.Roc(_model, points, cancellation)));
        var curves = OfEach(replicate => Heights(ScoreDistributions.Roc(replicate, points, cancellation)), cancellation);
        double Auc(TdaModel model) => ScoreDistributions.Auc(model, ScoreDistributions.Used(model), points, cancellation);
        var mayBeChance = _chance.AucBeyond(_model, _model.ModelBasedAuc(_seed, cancellation), Auc, cancellation) <= 0.5;
        var scale = IntervalScale.Probit(points.IsValueCreated ? 0.5 / PointsPerReplicate : 1e-7);
        return [.. specificities.Select((specificity, k) =>
        {
            // The curve of a likelihood ratio never falls below the diagonal.
            var band = scale.FromReplicates(values[k], centres[k], Array.ConvertAll(curves, curve => curve[k]), Level);
            return new RocBandPoint(
                specificity,
                band with { Lower = Math.Min(band.Value, Math.Max(mayBeChance ? 0 : band.Lower, 1 - specificity)) });
        })];
    }

    /// <summary>
    /// One patient's score with its interval. <see cref="TdaModel.Probability(double)"/> turns the ends into probabilities.
    /// </summary>
    public IntervalEstimate Score(ReadOnlySpan<Observation> cells)
    {
        var (value, scores) = (_model.Score(cells), new double[_replicates.Length]);
        for (var i = 0; i < scores.Length; i++)
        {
            scores[i] = _replicates[i].Score(cells);
        }

        return IntervalScale.Linear.FromReplicates(value, value, scores, Level);
    }

    /// <summary>
    /// The same among patients with these covariates, as <see cref="TdaModel.For(IEnumerable{CovariateValue})"/> takes them.
    /// </summary>
    public IntervalEstimate ScoreFor(ReadOnlySpan<Observation> cells, IEnumerable<CovariateValue> covariates)
    {
        CovariateValue[] given = [.. covariates];
        var patient = cells.ToArray();
        var value = _model.For(given).Score(patient);
        return IntervalScale.Linear.FromReplicates(
            value, value, Array.ConvertAll(_replicates, of => of.For(given).Score(patient)), Level);
    }

    private T[] OfEach<T>(Func<TdaModel, T> quantity, CancellationToken cancellation) =>
        _model.CreateWorkers(cancellation).Map(_replicates.Length, index => quantity(_replicates[index]));
}
