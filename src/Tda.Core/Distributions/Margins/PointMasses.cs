namespace Tda.Core.Distributions;

/// <summary>
/// One class's marginal of a marker with point masses or levels. In the copula each point mass is one value of u = h(y), and the
/// marker is normal. The correction is the log ratio of this marginal to that normal, so each mass has its own probability.
/// </summary>
/// <param name="Probabilities">By bin: the probability of its point mass, or 0 if it is none.</param>
/// <param name="Location">The mean of u among the other values.</param>
/// <param name="Scale">Its standard deviation.</param>
/// <param name="Corrections">By bin: what its point mass adds to the log density.</param>
/// <param name="Intercept">Any other exact value adds Intercept + Slope · u.</param>
/// <param name="Slope">See <paramref name="Intercept"/>.</param>
internal sealed record PointMasses(
    double[] Probabilities, double Location, double Scale, double[] Corrections, double Intercept, double Slope)
{
    private double ContinuousProbability => Math.Max(1e-12, 1 - Probabilities.Sum());

    /// <summary>For a point mass's bin, or for −1 and an exact value.</summary>
    public double GetCorrection(int bin, double transformed) => bin >= 0 ? Corrections[bin] : Intercept + (Slope * transformed);

    /// <summary>The log probability of a point mass's bin or, for −1, the log density of u.</summary>
    public double GetLogDensity(int bin, double transformed) => bin >= 0
        ? Math.Log(Probabilities[bin])
        : Math.Log(ContinuousProbability / Scale) + Normal.LogPdf((transformed - Location) / Scale);

    /// <summary>On the scale (u − location) / scale.</summary>
    public PointMasses Standardize(double location, double scale) =>
        new(Probabilities, (Location - location) / scale, Scale / scale, Corrections, Intercept + (Slope * location), Slope * scale);

    /// <summary>The probability of a value up to this one. A point mass counts from the lower end of its bin.</summary>
    public double GetCdf(Margin margin, double value)
    {
        double masses = Probabilities.Where((_, bin) => value > margin.Coding.Bins[bin].Lower).Sum();
        return Math.Min(1, masses + GetContinuousCdf(margin, value));
    }

    public double GetQuantile(Margin margin, double probability)
    {
        MarkerCoding coding = margin.Coding;
        for (int bin = 0; bin < Probabilities.Length; bin++)
        {
            double below = GetContinuousCdf(margin, coding.Bins[bin].Lower);
            if (probability < below)
            {
                break;
            }

            probability -= Probabilities[bin];
            if (probability <= below && Probabilities[bin] > 0)
            {
                return coding.Levels.Length > 0 ? coding.Levels[bin] : coding.Bins[bin].Value;
            }
        }

        double z = Normal.Quantile(Math.Clamp(probability / ContinuousProbability, 1e-12, 1 - 1e-12));
        return coding.Scale?.Value(margin.Transformation.Position(Location + (Scale * z))) ?? coding.Levels[^1];
    }

    private double GetContinuousCdf(Margin margin, double value) => margin.Coding.Scale is not { } scale || double.IsNegativeInfinity(value)
        ? 0
        : ContinuousProbability * Normal.Cdf((margin.Transformation.Value(scale.Position(value)) - Location) / Scale);
}
