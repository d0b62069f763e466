namespace Tda.MLNet;

/// <summary>Where the sampling error of a model comes from.</summary>
public enum IntervalMethod
{
    /// <summary>
    /// The normal approximation where the model has one, and a bootstrap otherwise: of the patients, if they gave
    /// several samples and are given.
    /// </summary>
    Auto,

    /// <summary>
    /// Parameters are drawn from the normal distribution with the inverse information as covariance. Only a named model
    /// has it.
    /// </summary>
    NormalApproximation,

    /// <summary>Studies are simulated from the model, and refitted with its settings.</summary>
    ParametricBootstrap,

    /// <summary>
    /// The patients of <see cref="IntervalOptions.Sample"/> are drawn with replacement, each with all their rows, and
    /// refitted.
    /// </summary>
    PatientBootstrap,
}

/// <summary>How confidence intervals are formed.</summary>
public sealed record IntervalOptions
{
    /// <summary>Where the sampling error comes from.</summary>
    public IntervalMethod Method { get; init; }

    /// <summary>The confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>How many models to draw or refit, at least 10. Null takes 1,000 draws or 200 refits.</summary>
    public int? Replicates { get; init; }

    /// <summary>
    /// The study that the model was fitted to. It is needed only where patients gave several samples: without it each
    /// counts as one sample, which makes the intervals too wide.
    /// </summary>
    public TdaSample? Sample { get; init; }

    /// <summary>The same seed gives the same intervals.</summary>
    public int Seed { get; init; }
}

/// <summary>A point of a model-based ROC curve, with a pointwise interval.</summary>
/// <param name="Specificity">Where on the curve it lies.</param>
/// <param name="Sensitivity">The model-based sensitivity there.</param>
public readonly record struct RocBandPoint(double Specificity, IntervalEstimate Sensitivity);
