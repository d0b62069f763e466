namespace Tda.MLNet;

/// <summary>The distribution function F in P(Y ≤ y) = F(h(y)).</summary>
public enum TdaLink
{
    /// <summary>The standard normal. A location is a shift in standard deviations.</summary>
    Probit,

    /// <summary>The logistic. A location is a log odds ratio.</summary>
    Logit,

    /// <summary>The complementary log-log. A location is a log hazard ratio.</summary>
    CLogLog,
}
