namespace Tda.Core.Data;

/// <summary>
/// One marker's controls by plain maximum likelihood, from which its covariates' intervals and its reference ranges come.
/// </summary>
/// <param name="Marker">Its name.</param>
/// <param name="Coefficients">Of the controls' transformation.</param>
/// <param name="Effects">β, for each column of the design.</param>
/// <param name="Errors">Their standard errors.</param>
internal sealed record UnshrunkMarker(string Marker, double[] Coefficients, double[] Effects, double[] Errors)
{
    /// <summary>
    /// Each class's mean and standard deviation on that transformation. Null where the controls are standard and no more is
    /// known.
    /// </summary>
    public double[][]? ByClass { get; init; }

    /// <summary>With a mixture of the classes as the controls. Null if their moments were not kept.</summary>
    public UnshrunkMarker? InClassOf(double[] shares)
    {
        if (ByClass is null)
        {
            return null;
        }

        var mean = ByClass.Zip(shares, (own, share) => share * own[0]).Sum();
        var spread = Math.Sqrt(ByClass.Zip(shares, (own, share) => share * (Math.Pow(own[1], 2) + Math.Pow(own[0] - mean, 2))).Sum());
        double[] Scaled(double[] values, double origin = 0) => Array.ConvertAll(values, value => (value - origin) / spread);
        return new(Marker, Scaled(Coefficients, mean), Scaled(Effects), Scaled(Errors))
        {
            ByClass = shares.Length > 2
                ? null
                : Array.ConvertAll(ByClass, own => new[] { (own[0] - mean) / spread, own[1] / spread }),
        };
    }
}
