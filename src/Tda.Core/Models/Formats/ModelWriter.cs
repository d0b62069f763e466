using System.Text.Json;

namespace Tda.Core.Models;

/// <summary>Writes a model as JSON. Numbers are written in full, so nothing is rounded on the way.</summary>
internal static class ModelWriter
{
    // A zip holds its model once for each step that uses it.
    private static readonly System.Runtime.CompilerServices.ConditionalWeakTable<ModelState, string> Written = [];

    public static string Write(ModelState model) => Written.GetValue(model, Serialize);

    private static string Serialize(ModelState model) => JsonSerializer.Serialize(
        new StoredModel
        {
            Format = StoredModel.FormatName,
            Version = StoredModel.CurrentVersion,
            Settings = model.Settings with { NumberOfThreads = null },
            Classes = model.Names,
            Prevalences = model.StatedShares,
            Markers = [.. model.Classes.Margins.Zip(model.Classes.Forms, Store)],
            Clusters = [.. model.Classes.Clusters.Select((cluster, c) => Store(cluster, c == 0, model.Classes))],
            Slope = model.Classes.Slope,
            EvidenceFractions = OrNull(model.Classes.Calibration.Fractions),
            EvidenceVariances = OrNull(model.Classes.Calibration.Variances),
            Residual = model.Classes.Calibration.Residual,
            Tails = model.Classes.Tails is { IsNormal: false } tails ? new(tails.Widths, tails.Shares) : null,
            Adjustment = StoredAdjustment.Of(
                model.Adjustment, model.Training.Unshrunk.Value.IntersectBy(model.Markers, of => of.Marker)),
            Line = model.Line == ProbabilityLine.Plain ? null : model.Line,
            Training = Store(model.Training, model.Markers),
            Cutoffs = model.Record.Cutoffs,
            Validations = model.Record.Validations,
            Recalibration = model.Record.Recalibration,
        },
        StoredModelContext.Default.StoredModel);

    private static StoredMarker Store(Margin margin, TdaMargins form)
    {
        var (coding, hold) = (margin.Coding, margin.Coding.Hold);
        return new(
            coding.Name,
            coding.Minimum,
            coding.Maximum,
            coding.Scale is { } scale ? new(scale.Power, scale.Shift, scale.Lower, scale.Upper) : null,
            coding.Levels.Length > 0 ? [] : Array.ConvertAll(coding.Bins, bin => new[] { End(bin.Lower), End(bin.Upper) }),
            coding.Levels,
            form,
            margin.Transformation.Coefficients,
            hold == Hold.None ? null : new(End(hold.Lowest), End(hold.Highest), End(hold.OpenBelow), End(hold.OpenAbove)),
            margin.Effects.Length > 0 ? margin.Effects : null,
            coding.IsNegativeMissing ? true : null,
            OrNull([.. margin.Transformation.Points.Select((point, bin) => coding.IsPointMass[bin] ? point : (double?)null)]),
            coding.IsNominal ? true : null);
    }

    private static StoredCluster Store(Cluster cluster, bool isFirst, ClassMixtures classes)
    {
        var (margins, copula, _) = cluster.Distribution;
        return new(
            cluster.Class,
            cluster.Share,
            cluster.Name,
            cluster.Offset,
            cluster.Pretest,
            Array.ConvertAll(margins, margin => margin.Location),
            Array.ConvertAll(margins, margin => margin.Spread),
            isFirst || !classes.Forms.Contains(TdaMargins.PerClass)
                ? null
                : [.. margins.Zip(
                    classes.Forms, (margin, form) => form == TdaMargins.PerClass ? margin.Transformation.Coefficients : null)],
            isFirst || copula != classes.Clusters[0].Distribution.Copula ? Triangle(copula.Correlation, diagonal: false) : null,
            margins.Any(margin => margin.Masses is not null) ? Array.ConvertAll(margins, margin => margin.Masses) : null,
            OrNull(cluster.ResidualCoefficients),
            cluster.Contamination > 0 ? cluster.Contamination : null);
    }

    private static StoredTraining Store(TdaTraining training, string[] markers) => new()
    {
        Counts = training.Counts,
        Weights = training.Weights,
        Patients = training.RepeatedPatients,
        LogLikelihood = training.LogLikelihood.Value,
        ParameterCount = training.ParameterCount,
        Iterations = training.Iterations,
        StopReason = training.StopReason,
        EmpiricalAuc = training.EmpiricalAuc.Value,
        Warnings = [.. training.Warnings],
        Summaries = training.Summaries.Value is { } summaries
            ? [.. markers.Join(summaries, name => name, of => of.Marker, (_, of) => of)]
            : null,
        Rates = [.. training.Rates],
        OmittedMarkers = training.OmittedMarkers.Count > 0 ? [.. training.OmittedMarkers] : null,
        Directions = training.Directions,
        RareEnds = training.Rare?.Any(ends => ends != RareEnds.None) == true ? training.Rare : null,
        OddThreshold = training.OddThreshold.Value,
        CorrelationGain = training.CorrelationGain == 1 ? null : training.CorrelationGain,
        HeldOutAuc = training.HeldOutAuc,
        Separation = training.HeldOutAuc is null && training.Separation.Value != 1 ? training.Separation.Value : null,
        Covariance = training.Covariance.Value is { } covariance ? Triangle(covariance, diagonal: true) : null,
    };

    private static T[]? OrNull<T>(T[] values) => values.Length == 0 ? null : values;

    private static double? End(double end) => double.IsFinite(end) ? end : null;

    private static double[] Triangle(double[] matrix, bool diagonal)
    {
        var size = (int)Math.Sqrt(matrix.Length);
        return [.. Enumerable.Range(0, size).SelectMany(i => new ArraySegment<double>(matrix, i * size, diagonal ? i + 1 : i))];
    }
}
