namespace Tda.Core.Distributions;

/// <summary>The normal score z = Φ⁻¹(F(h)) of a transformed value, for each link F.</summary>
internal static class LinkFunction
{
    // exp(h) in the complementary log-log link: z is above 100 here, and its square would soon swamp everything else.
    public const double LargestLogHazard = 9;

    public static double ToNormal(this TdaLink link, double h)
    {
        switch (link)
        {
            case TdaLink.Logit:
                var magnitude = Math.Abs(h);
                return Math.CopySign(Normal.QuantileOfLog(-magnitude - Normal.LogOnePlus(Math.Exp(-magnitude))), h);
            case TdaLink.CLogLog:
                var hazard = Math.Exp(Math.Min(h, LargestLogHazard));
                return hazard > Math.Log(2) ? -Normal.QuantileOfLog(-hazard)
                    : Normal.QuantileOfLog(
                        hazard < 1e-4 ? h - (hazard / 2) + (hazard * hazard / 24) : Math.Log(1 - Math.Exp(-hazard)));
            default:
                return h;
        }
    }

    public static double FromNormal(this TdaLink link, double z) => link switch
    {
        TdaLink.Logit => Normal.LogCdf(z) - Normal.LogCdf(-z),
        TdaLink.CLogLog => z < -8 ? Normal.LogCdf(z) : Math.Log(-Normal.LogCdf(-z)),
        _ => z,
    };

    /// <summary>log(dz/dh) = log F′(h) − log φ(z).</summary>
    public static double LogSlope(this TdaLink link, double h, double z) => link switch
    {
        TdaLink.Logit => -Math.Abs(h) - (2 * Normal.LogOnePlus(Math.Exp(-Math.Abs(h)))) - Normal.LogPdf(z),
        TdaLink.CLogLog => Math.Min(h, LargestLogHazard) - Math.Exp(Math.Min(h, LargestLogHazard)) - Normal.LogPdf(z),
        _ => 0,
    };

    /// <summary>The first two derivatives of <see cref="LogSlope"/> in h, given slope = dz/dh.</summary>
    public static (double First, double Second) LogSlopeDerivatives(this TdaLink link, double h, double z, double slope)
    {
        var (ofLogDensity, secondOfLogDensity) = link switch
        {
            TdaLink.Logit => (-Math.Tanh(h / 2), -1 / (1 + Math.Cosh(h))),
            TdaLink.CLogLog => (1 - Math.Exp(h), -Math.Exp(h)),
            _ => (-h, -1),
        };
        var first = ofLogDensity + (z * slope);
        return (first, secondOfLogDensity + (slope * slope) + (z * slope * first));
    }
}
