using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>The test of a simpler model against a richer one.</summary>
/// <param name="Statistic">Twice the gain in log-likelihood.</param>
/// <param name="DegreesOfFreedom">The number of added parameters.</param>
/// <param name="PValue">From the chi-square distribution. A small one speaks for the richer model.</param>
public sealed record LikelihoodRatioResult(double Statistic, int DegreesOfFreedom, double PValue);

/// <summary>Confidence intervals, tests and information criteria of a fitted model.</summary>
public static partial class ModelInference
{
    private const double MostReplicateBytes = 2e9;
    private const int FewestPatientsToResample = 10;

    /// <summary>Draws or refits the models from which intervals for parameters, AUCs, ROC curves and scores come.</summary>
    /// <exception cref="TdaDataException">
    /// An option is out of range, the model has no normal approximation but one is asked for, or most refits fail.
    /// </exception>
    public static TdaUncertainty Uncertainty(
        this TdaModel model, IntervalOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Require.Share(options.Level, nameof(options.Level));
        Require.Between((int)options.Method, 0, (int)IntervalMethod.PatientBootstrap, nameof(options.Method));
        var hasRepeats = model.Training.RepeatedPatients is not null;
        var mayDraw = !hasRepeats && options.Method is (IntervalMethod.Auto or IntervalMethod.NormalApproximation);
        var draws = mayDraw ? ParameterDraws.Of(model) : null;
        var method = MethodFor(options, draws is not null, hasRepeats);
        var patients = method == IntervalMethod.PatientBootstrap ? model.Read(options.Sample!) : null;
        var count = Require.Between(
            options.Replicates ?? (draws is null ? 200 : 1000), 10, 100_000, nameof(options.Replicates));
        var bytesEach = 48.0 * model.Markers.Count * model.Markers.Count;
        if (count * bytesEach > MostReplicateBytes)
        {
            throw new TdaDataException(
                Invariant($"{count} replicates of {model.Markers.Count} markers would take more than 2 GB. Set Replicates to at most {(int)(MostReplicateBytes / bytesEach)}, or select a panel first."));
        }

        var attempts = model.CreateWorkers(cancellation).Map(count, index =>
        {
            var random = RandomStreams.Open(options.Seed, index);
            return draws?.Draw(random) ?? Replicate(
                model,
                patients is null
                    ? ReplicateStudies.Simulated(model, withSignal: true, random)
                    : ReplicateStudies.Resampled(patients, random),
                cancellation);
        });
        return new(
            model,
            [.. attempts.Select(attempt => attempt.Model).OfType<TdaModel>()],
            new(model, options.Level, options.Seed),
            method,
            options.Level,
            options.Seed,
            Refit.Count(Array.ConvertAll(attempts, attempt => (attempt.Model is not null, attempt.Error))));
    }

    /// <summary>
    /// Each marker's location and spread ratio, and each pair's correlation in either class, as the data shows them.
    /// They come from a plain fit of that marker or pair alone, so none is shrunk as the default's own are. One that
    /// cannot be estimated is left out.
    /// </summary>
    /// <param name="model">The markers to describe, and how their limits and grades are read.</param>
    /// <param name="sample">The patients. One who gave several samples counts once in the intervals.</param>
    /// <param name="withCorrelations">Whether to fit the pairs, whose number grows with the square of the markers'.</param>
    /// <param name="level">The confidence level.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">The sample lacks a marker, or the level is out of range.</exception>
    public static IReadOnlyList<ParameterInterval> Describe(
        this TdaModel model, TdaSample sample, bool withCorrelations =
            true, double level = 0.95, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return new MarkerDescription(model, sample.BinaryData, Require.Share(level), cancellation).Estimates(withCorrelations);
    }

    /// <summary>
    /// Akaike's criterion; lower is better. Null for an adaptive model and for a panel of a larger one, which are not
    /// maximum-likelihood fits.
    /// </summary>
    public static double? Aic(this TdaModel model) =>
        Nesting.IsPlainFit(model) ? 2 * (model.ParameterCount - model.LogLikelihood) : null;

    /// <summary>Schwarz's criterion; lower is better. Null where <see cref="Aic"/> is.</summary>
    public static double? Bic(this TdaModel model) =>
        Nesting.IsPlainFit(model)
            ? (model.ParameterCount * Math.Log(model.Training.CaseWeight + model.Training.ControlWeight))
                - (2 * model.LogLikelihood)
            : null;

    /// <summary>
    /// Tests a named model against another that was fitted to the same patients, where either is a special case of the
    /// other.
    /// </summary>
    /// <exception cref="TdaDataException">A model is adaptive, a panel or not converged, or the two are not nested.</exception>
    public static LikelihoodRatioResult LikelihoodRatioTest(this TdaModel model, TdaModel other)
    {
        var (simpler, richer) = model.ParameterCount <= other.ParameterCount ? (model, other) : (other, model);
        if (Nesting.Obstacle(simpler, richer) is { } obstacle)
        {
            throw new TdaDataException(
                $"There is no likelihood-ratio test of {simpler.Name} against {richer.Name}. {obstacle}");
        }

        var (statistic, freedom) =
            (Math.Max(0, 2 * (richer.LogLikelihood - simpler.LogLikelihood)), richer.ParameterCount - simpler.ParameterCount);
        return new(statistic, freedom, MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2));
    }

    private static IntervalMethod MethodFor(IntervalOptions options, bool hasDraws, bool hasRepeats) => options.Method switch
    {
        _ when hasDraws => IntervalMethod.NormalApproximation,
        IntervalMethod.NormalApproximation => throw new TdaDataException(
            "This model has no normal approximation: it is adaptive or very large, its patients gave several samples, "
            + "or its information matrix is singular. Use the parametric bootstrap."),
        IntervalMethod.PatientBootstrap when options.Sample is null => throw new TdaDataException(
            "A bootstrap of the patients needs them. Set Sample to the study that the model was fitted to."),

        IntervalMethod.Auto when hasRepeats && options.Sample is { } sample
            && new FoldSplitter(sample.Data.Labels, 2, sample.Data.Weights, sample.Data.Units).MaxFoldCount >= FewestPatientsToResample
            => IntervalMethod.PatientBootstrap,
        IntervalMethod.Auto => IntervalMethod.ParametricBootstrap,
        var stated => stated,
    };

    private static Refit Replicate(TdaModel model, Dataset study, CancellationToken cancellation)
    {
        // The replicate takes the model's own training record, so that it does not hold on to its simulated study.
        var refit = Refit.Run(model.Settings, study, cancellation);
        return refit.Model is { } fitted
            ? new(new((fitted.State with { Training = model.Training with { HeldOutAuc = fitted.Training.HeldOutAuc } }).WithSeparation()), null)
            : refit;
    }
}
