namespace Tda.MLNet;

/// <summary>The sorts of <see cref="TdaWarning"/>.</summary>
public enum TdaWarningKind
{
    /// <summary>The optimiser stopped short of the maximum.</summary>
    NotConverged,

    /// <summary>A marker is constant, a copy of another, or absent from a class, and takes no part in the score.</summary>
    MarkerIgnored,

    /// <summary>A marker has too few values in a class for the margins asked for, and has a location only.</summary>
    MarkerSimplified,

    /// <summary>Many values equal a marker's minimum or maximum.</summary>
    LikelyDetectionLimit,

    /// <summary>A marker has few distinct values, or a large pile of equal ones.</summary>
    Ties,

    /// <summary>A value far from all others was read as beyond the rest, without its size.</summary>
    Outlier,

    /// <summary>A marker is missing more often in one class.</summary>
    MissingnessPredictsClass,

    /// <summary>The classes were measured with different detection limits.</summary>
    LimitsPredictClass,

    /// <summary>The likelihood has no single maximum, so the correlations were held away from singular.</summary>
    Regularized,

    /// <summary>A marker alone separates the classes.</summary>
    PerfectSeparation,

    /// <summary>A class has very few patients.</summary>
    SmallClass,

    /// <summary>Rows of weight 0 took no part in the fit.</summary>
    ZeroWeights,

    /// <summary>
    /// A few values lie so far from the rest that they are probably slips, or in another unit. They were taken as they are.
    /// </summary>
    GrossError,

    /// <summary>A positive marker has zeros, which may stand for values that were not measured.</summary>
    StrayZeros,

    /// <summary>A stated detection limit hides nearly every measured value.</summary>
    LimitHidesValues,

    /// <summary>
    /// An earlier step of the pipeline changed markers or covariates, so the model alone does not take them as measured.
    /// </summary>
    TransformedInput,

    /// <summary>A score turns round at one end of a marker's range, and the patients are not known to show that.</summary>
    UnsupportedTurn,

    /// <summary>The patients differ the other way from a marker's stated direction.</summary>
    DirectionContradicted,

    /// <summary>A patient is unlike both classes.</summary>
    OddPatient,

    /// <summary>A covariate all but decides the class, so its effect cannot be told from the disease's.</summary>
    CovariateDecidesClass,

    /// <summary>A covariate is missing, is a category that the study lacked, or lies far beyond the study's range.</summary>
    UnknownCovariate,

    /// <summary>A covariate is constant, or repeats others.</summary>
    RedundantCovariate,

    /// <summary>A later step of the pipeline, such as a calibrator, replaces the model's results.</summary>
    TransformedOutput,

    /// <summary>A number that no measurement could be, such as −999 in a positive marker, was read as missing.</summary>
    MissingCode,

    /// <summary>A patient's value is infinite, negative in a marker that was always positive, or far past its upper limit.</summary>
    ImplausibleValue,

    /// <summary>The patients of a validation appear to be the training patients.</summary>
    TrainingPatients,

    /// <summary>The AUC is not clearly above 0.5.</summary>
    NoDiscrimination,

    /// <summary>A marker's values appear to be in another unit than the study's.</summary>
    UnitMismatch,

    /// <summary>New patients are distributed unlike the study's.</summary>
    Drift,

    /// <summary>A cut-off misses its target, or its class is too small for the target.</summary>
    MissedTarget,

    /// <summary>The probabilities are systematically too high, too low or too extreme.</summary>
    Miscalibration,

    /// <summary>Markers or subgroup values are missing in a way that limits the figures.</summary>
    IncompleteData,

    /// <summary>A comparison with a reference or another method is limited, or favours the other.</summary>
    Comparison,

    /// <summary>Some fits of a resampling failed or were not run.</summary>
    Resampling,

    /// <summary>An interval is wide, or cannot be estimated.</summary>
    Imprecision,

    /// <summary>A column outside the model, such as the site, explains part of the AUC.</summary>
    Confounding,

    /// <summary>The data contradict an assumption of the model.</summary>
    Misfit,
}

/// <summary>How much a <see cref="TdaWarning"/> bears on a result, in descending order.</summary>
public enum TdaSeverity
{
    /// <summary>The result may be wrong.</summary>
    Critical,

    /// <summary>It limits how the result may be used.</summary>
    Warning,

    /// <summary>It matters only to a reviewer of the analysis.</summary>
    Information,
}
