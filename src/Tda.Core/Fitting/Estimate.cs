namespace Tda.Core.Fitting;

/// <summary>What a fit found.</summary>
/// <param name="Classes">The distributions, with the ignored markers in their places.</param>
/// <param name="Iterations">The number of steps.</param>
/// <param name="Reason">Why the steps ended.</param>
/// <param name="LogLikelihood">Of the positions, with the prepared sample's weights.</param>
internal sealed record Estimate(ClassMixtures Classes, int Iterations, TdaStopReason Reason, Lazy<double> LogLikelihood)
{
    /// <summary>Each marker's, and Auto for an ignored one.</summary>
    public required TdaDirection[] Directions { get; init; }

    /// <summary>Each marker's. Null where none is looked for.</summary>
    public RareEnds[]? Rare { get; init; }

    /// <summary>For each cluster, the share of its correlation matrix that comes from its own patients.</summary>
    public double[] OwnShares { get; init; } = [];

    /// <summary>As <see cref="TdaTraining.CorrelationGain"/>.</summary>
    public double CorrelationGain { get; init; } = 1;

    /// <summary>Fits the markers' covariate effects without shrinkage. Null where the paper's likelihood gives them.</summary>
    public Func<UnshrunkMarker[]>? Unshrunk { get; init; }

    /// <summary>As <see cref="TdaTraining.HeldOutAuc"/>.</summary>
    public double? HeldOutAuc { get; init; }

    public Lazy<double[]?> Covariance { get; init; } = new((double[]?)null);
}
