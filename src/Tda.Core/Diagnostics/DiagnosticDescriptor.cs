using System.Globalization;
using static Tda.MLNet.TdaWarningKind;

namespace Tda.Core.Diagnostics;

/// <summary>The kind and the wording of one diagnostic. The code that detects it supplies only the values.</summary>
/// <param name="Kind">What callers branch on.</param>
/// <param name="Format">A composite format string, applied in the invariant culture.</param>
/// <param name="Remedy">What a programmer can do, in the library's names.</param>
internal sealed record DiagnosticDescriptor(TdaWarningKind Kind, string Format, string? Remedy = null)
{
    public static TdaSeverity GetSeverity(TdaWarningKind kind) => kind switch
    {
        NotConverged or PerfectSeparation or LimitsPredictClass or LimitHidesValues or SmallClass or UnsupportedTurn or DirectionContradicted
            or CovariateDecidesClass or TrainingPatients or NoDiscrimination or UnitMismatch or MissedTarget or Confounding => TdaSeverity.Critical,
        GrossError or Outlier or StrayZeros or UnknownCovariate or OddPatient or ImplausibleValue or Drift or Miscalibration
            or IncompleteData or TdaWarningKind.Comparison or TdaWarningKind.Resampling or Imprecision => TdaSeverity.Warning,
        _ => TdaSeverity.Information,
    };

    public TdaWarning Create(params object?[] values) =>
        new(Kind, null, string.Format(CultureInfo.InvariantCulture, Format, values), Remedy) { Values = values };

    /// <summary>The marker's name is the format's first value.</summary>
    public TdaWarning CreateFor(string marker, params object?[] values) => Create([marker, .. values]) with { Marker = marker };
}
