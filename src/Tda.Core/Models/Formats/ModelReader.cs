using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Tda.Core.Models;

/// <summary>
/// Reads a model from JSON, and refuses any that could not have been fitted, so that whatever loads gives finite scores.
/// </summary>
internal static class ModelReader
{
    // Far beyond any fitted value, and small enough that no sum of squares overflows a float.
    private const double LargestParameter = 1e10;

    // Each part of the tails is one more integral for every censored patient.
    private const int MostParts = 8;

    public static ModelState Read(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        if (json.Length > TdaLimits.StoredModelBytes)
        {
            throw new InvalidDataException(
                Invariant($"The stored model has {json.Length} characters, and the limit is {TdaLimits.StoredModelBytes}. Check that this is a TDA model."));
        }

        try
        {
            return Restore((VersionOf(json) == StoredModel.CurrentVersion
                ? JsonSerializer.Deserialize(json, StoredModelContext.Default.StoredModel)
                : Migrated(json).Deserialize(StoredModelContext.Default.StoredModel))!);
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw Damaged(error.Message, error);
        }
    }

    private static JsonObject Migrated(string json)
    {
        try
        {
            return OlderFormats.Migrate(JsonNode.Parse(json)!.AsObject());
        }
        catch (Exception error) when (error is NullReferenceException or InvalidOperationException or FormatException or IndexOutOfRangeException)
        {
            throw Damaged("a section is empty or of the wrong type", error);
        }
    }

    private static int VersionOf(string json)
    {
        using var document = JsonDocument.Parse(json);
        var (root, version) = (document.RootElement, 0);
        Require(
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty("format", out var format)
                && format.GetRawText() is $"\"{StoredModel.FormatName}\"" or $"\"{OlderFormats.OfDiagnoses}\"",
            $"it does not say \"format\": \"{StoredModel.FormatName}\"");
        Require(
            root.TryGetProperty("version", out var stated) && stated.ValueKind == JsonValueKind.Number
                && stated.TryGetInt32(out version) && version >= 1,
            "it has no format version");
        if (version > StoredModel.CurrentVersion)
        {
            throw new InvalidDataException(Invariant(
                $"The stored model has format version {version}, and this release reads up to version {StoredModel.CurrentVersion}. Update the Tda.MLNet package to a newer release."));
        }

        return version;
    }

    private static ModelState Restore(StoredModel stored)
    {
        Require(
            stored is { Settings: not null, Training: not null, Markers: not null, Clusters: [_, _, ..] }
                && !stored.Markers.Contains(null) && !stored.Clusters.Contains(null),
            "a section is empty");
        var settings = stored.Settings;
        settings.Check();
        var names = MarkerNames.Checked(stored.Markers.Select(marker => marker.Name));
        var classNames = stored.Classes is null ? null : ClassNames.Checked(stored.Classes);
        var count = classNames?.Length ?? 2;
        var adjustment = stored.Adjustment is null
            ? null
            : stored.Adjustment.Restore(count) ?? throw Damaged("its covariates are out of range");
        var inputs = adjustment?.Inputs ?? [];
        Require(
            !names.Intersect(inputs).Any()
                && inputs.SequenceEqual((settings.Covariates ?? []).Append(settings.PretestColumn).OfType<string>()),
            "its covariates are not those that its settings name");
        Require(settings.Markers.All(column => names.Contains(column.Name) || inputs.Contains(column.Name)),
            "its settings name a marker that it lacks");
        var classes = RestoreClasses(stored, count, adjustment);
        var parameters = classes.IsPlainPair ? ParameterLayout.Of(classes.Pair.Markers, !classes.Pair.SharesCopula).Count : 0;
        var training = Restore(stored.Training, names, count, parameters);
        Require(
            Enumerable.Range(0, count)
                .All(k => training.Counts[k] > 0 ? IsWhole(classes.Of(k).Select(of => of.Share)) : classes.Of(k) is []),
            "its clusters' shares are not those of its classes");
        Require(
            (classNames is null ? stored.Prevalences is null : settings.Prevalence is null)
                && (stored.Prevalences is not { } shares
                    || (shares.Length == count && IsWhole(shares)
                        && shares.Zip(training.Counts).All(of => of is ( >= 0, > 0) or (0, 0)))),
            "its prevalences are not shares of its classes");
        var line = stored.Line ?? ProbabilityLine.Plain;
        Require(
            new[] { stored.Slope, line.Slope, line.PretestSlope }.All(slope => slope > 0 && IsModerate(slope))
                && IsModerate(line.Offset),
            "its calibration is out of range");
        var record = new ClinicalRecord { Cutoffs = stored.Cutoffs, Validations = stored.Validations, Recalibration = stored.Recalibration };
        return new ModelState(classes, settings, training with { Unshrunk = new(stored.Adjustment?.Unshrunk ?? []) })
        {
            Names = classNames,
            StatedShares = stored.Prevalences,
            Adjustment = adjustment,
            Line = line,
            Record = record.Checked(),
        }.WithCodes().WithSeparation();
    }

    private static ClassMixtures RestoreClasses(StoredModel stored, int count, Adjustment? adjustment)
    {
        var forms = Array.ConvertAll(stored.Markers, marker => marker.Form);
        var richest = stored.Settings.Margins != TdaMargins.Auto ? stored.Settings.Margins : TdaMargins.PerClass;
        Require(
            forms.All(form =>
                form > TdaMargins.Auto && form <= richest && (form != TdaMargins.PerClass || stored.Clusters.Length == 2)),
            "its margins are not those that its settings name");
        var shared = Array.ConvertAll(stored.Markers, marker => Restore(marker, stored, adjustment?.Width ?? 0));
        var first = new ClassDistribution(shared, Restore(stored.Clusters[0].Correlations, shared.Length), Restore(stored.Tails));
        return new([.. stored.Clusters.Select(RestoreCluster)], count, forms, RestoreCalibration(stored));

        Cluster RestoreCluster(StoredCluster cluster, int index)
        {
            Require(
                cluster.Class >= 0 && cluster.Class < count && cluster.Share > 0 && IsModerate(cluster.Offset)
                    && cluster.Locations?.Length == shared.Length && cluster.Locations.All(IsModerate)
                    && cluster.Spreads?.Length == shared.Length && cluster.Spreads.All(spread => spread is > 1e-6 and < 1e6),
                "the location or spread of a marker is out of range");
            Require(
                cluster.Pretest is null || (adjustment is { PretestColumn: null }
                    && StoredAdjustment.AreSound(cluster.Pretest.Constants, adjustment.Covariates.Length)
                    && StoredAdjustment.AreSound(cluster.Pretest.Slopes, adjustment.Width)),
                "its covariates are out of range");
            Require(
                cluster.Contamination is null or (> 0 and <= 1) && cluster.Contamination is null == stored.Clusters[0].Contamination is null
                    && (cluster.Residual is null || (stored.Residual is { Markers.Length: > 0, Centres: not null, Lengths: not null } basis
                        && AreModerate(cluster.Residual, basis.Count))),
                "its residual correction is out of range");
            var margins = shared.Select((margin, j) => margin with
            {
                Masses = RestoreMasses(cluster.Masses?.ElementAtOrDefault(j), margin.Coding),
                Location = cluster.Locations[j],
                Spread = cluster.Spreads[j],
                Transformation = index == 0 || forms[j] != TdaMargins.PerClass
                    ? margin.Transformation
                    : Own(margin, cluster.Coefficients?.ElementAtOrDefault(j)),
            });
            var copula = index == 0 || cluster.Correlations is null ? first.Copula : Restore(cluster.Correlations, shared.Length);
            return new(new([.. margins], copula, first.Tails), cluster.Class, cluster.Share)
            {
                Name = cluster.Name,
                Offset = cluster.Offset,
                Pretest = cluster.Pretest,
                ResidualCoefficients = cluster.Residual ?? [],
                Contamination = cluster.Contamination ?? 0,
            };
        }

        static Transformation Own(Margin margin, double[]? coefficients)
        {
            Require(coefficients?.Length == margin.Transformation.Coefficients.Length,
                $"the polynomials of marker '{margin.Coding.Name}' differ in order");
            return RestoreTransformation(coefficients, margin.Coding);
        }
    }

    private static ScoreCalibration RestoreCalibration(StoredModel stored)
    {
        int size = stored.Markers.Length;
        Require(
            new[] { stored.EvidenceFractions, stored.EvidenceVariances }.All(values => values is null || (AreModerate(values, size) && values.Min() >= 0))
                && !(stored.EvidenceFractions?.Sum() > 1.000001),
            "its fractions of the evidence are out of range");
        Require(
            stored.Residual is not { } basis || (basis is { Markers.Length: > 0 and <= 100, Centres: not null, Lengths.Length: <= 10 }
                && basis.Markers.All(j => j >= -1 && j < size) && stored.Settings.Link == TdaLink.Probit
                && new[] { basis.Means, basis.Scales, basis.Weights, basis.FirstKnots, basis.Spacings }.All(values => AreModerate(values, basis.InputCount))
                && basis.Scales.Concat(basis.Weights).Concat(basis.Lengths).Concat(basis.Spacings).All(value => value is > 1e-9 and < 1e6)
                && AreModerate(basis.Centres, basis.InputCount * basis.CentreCount)
                && AreModerate(basis.Correlation, basis.InputCount * basis.InputCount) && GaussianCopula.TryCreate(basis.Correlation, basis.InputCount) is not null),
            "its residual correction is out of range");
        return new(stored.Slope) { Fractions = stored.EvidenceFractions ?? [], Variances = stored.EvidenceVariances ?? [], Residual = stored.Residual };
    }

    private static PointMasses? RestoreMasses(PointMasses? masses, MarkerCoding coding)
    {
        Require(
            masses is null ? coding.IsPointMass.Length == 0
                : AreModerate(masses.Probabilities, coding.IsPointMass.Length) && AreModerate(masses.Corrections, coding.IsPointMass.Length)
                    && coding.IsPointMass.Length > 0 && masses.Probabilities.Min() >= 0 && masses.Probabilities.Sum() < 1.000001
                    && masses.Scale > 0 && AreModerate([masses.Location, masses.Scale, masses.Intercept, masses.Slope], 4),
            $"the point masses of marker '{coding.Name}' are out of range");
        return masses;
    }

    private static Margin Restore(StoredMarker stored, StoredModel model, int columns)
    {
        var coding = RestoreCoding(stored);
        Require(
            StoredAdjustment.AreSound(stored.Effects ?? [], coding.IsIgnored ? 0 : columns),
            $"the effects on marker '{stored.Name}' do not match its covariates");
        foreach (var unshrunk in model.Adjustment?.Unshrunk.Where(of => of.Marker == stored.Name) ?? [])
        {
            RestoreTransformation(unshrunk.Coefficients, coding);
        }

        double[] points = Array.ConvertAll(stored.Points ?? [], point => point ?? 0);
        Require(
            points.Length == 0 ? !coding.IsNominal : AreModerate(points, coding.Bins.Length) && model.Settings.Link == TdaLink.Probit && stored.Form == TdaMargins.Location,
            $"the point masses of marker '{stored.Name}' do not match its bins");
        return new(coding, model.Settings.Link, new(RestoreTransformation(stored.Coefficients, coding).Coefficients) { Points = points }) { Effects = stored.Effects ?? [] };
    }

    private static MarkerCoding RestoreCoding(StoredMarker stored)
    {
        var of = $" of marker '{stored.Name}'";
        var scale = stored.Scale is { } s ? new MarkerScale(s.Power, s.Shift, s.Lower, s.Upper) : null;
        Require(scale is null || (scale.IsValid && Math.Abs(scale.Power) <= 10), $"the scale{of} is not increasing");
        Require(
            double.IsFinite(stored.Minimum) && double.IsFinite(stored.Maximum) && stored.Minimum <= stored.Maximum,
            $"the range{of} is empty");
        Require(
            stored.Levels is { Length: not 1 } && stored.Levels.All(double.IsFinite) && Increases(stored.Levels),
            $"the levels{of} do not increase");
        Require(
            stored.Bins is not null && stored.Bins.All(bin => bin is [not null, _] or [_, not null]),
            $"a bin{of} does not have two ends");
        var bins = stored.Levels.Length > 0
            ? MarkerCoding.BinsOf(stored.Levels)
            : Array.ConvertAll(
                stored.Bins, bin => new Observation(bin[0] ?? double.NegativeInfinity, bin[1] ?? double.PositiveInfinity));
        Require(
            bins.All(bin => bin.IsCensored) && bins.Zip(bins.Skip(1)).All(pair => pair.First.Upper <= pair.Second.Lower),
            $"the bins{of} overlap");
        return new(stored.Name, scale, bins, stored.Levels, stored.Minimum, stored.Maximum)
        {
            Hold = Restore(stored.Hold, stored.Name),
            IsNegativeMissing = stored.IsNegativeMissing ?? false,
            IsPointMass = Array.ConvertAll(stored.Points ?? [], point => point is not null),
            IsNominal = stored.IsNominal ?? false,
        };
    }

    private static Hold Restore(StoredHold? stored, string marker)
    {
        if (stored is null)
        {
            return Hold.None;
        }

        double?[] ends = [stored.Lowest, stored.Highest, stored.OpenBelow, stored.OpenAbove];
        Require(
            ends.All(end => double.IsFinite(end ?? 0)) && !(stored.Lowest > stored.Highest),
            $"the hold of marker '{marker}' is empty");
        return new(
            stored.Lowest ?? double.NegativeInfinity,
            stored.Highest ?? double.PositiveInfinity,
            stored.OpenBelow ?? double.NegativeInfinity,
            stored.OpenAbove ?? double.PositiveInfinity);
    }

    private static Tails Restore(StoredTails? stored)
    {
        if (stored is null)
        {
            return Tails.Normal;
        }

        Require(
            stored is { Widths.Length: > 1 and <= MostParts, Shares: not null }
            && stored.Widths.All(width => width is > 0.01 and < 100) && Increases(stored.Widths)
            && stored.Shares.Length == stored.Widths.Length && stored.Shares.All(share => share > 0)
            && IsWhole(stored.Shares),
            "its tails are not increasing widths with shares that add up to 1");
        return new(stored.Widths, stored.Shares);
    }

    private static Transformation RestoreTransformation(double[]? coefficients, MarkerCoding coding)
    {
        var (least, most) = coding.IsIgnored ? (1, 1)
            : coding.HasThresholds ? (coding.Levels.Length - 1, coding.Levels.Length - 1)
            : (2, TdaLimits.Order + 1);
        Require(
            coefficients?.Length >= least && coefficients.Length <= most,
            $"marker '{coding.Name}' has the wrong number of coefficients");
        Require(
            coefficients.All(IsModerate) && Increases(coefficients, Transformation.SmallestIncrement / 1e3),
            $"the coefficients of marker '{coding.Name}' do not increase");
        return new(coefficients);
    }

    private static GaussianCopula Restore(double[]? pairs, int size)
    {
        Require(pairs?.Length == GaussianCopula.PairCount(size), "it has the wrong number of correlations");
        return GaussianCopula.TryFromPairs(pairs, size) ?? throw Damaged("its correlation matrix is not positive definite");
    }

    private static TdaTraining Restore(StoredTraining stored, string[] markers, int classes, int parameters)
    {
        Require(
            stored is { Iterations: >= 0, ParameterCount: >= 0, EmpiricalAuc: null or (>= 0 and <= 1), HeldOutAuc: null or (>= 0 and <= 1), Separation: null or (>= 0 and <= 10) }
                && stored.Counts?.Length == classes && stored.Counts.Sum(count => (long)count) <= int.MaxValue
                && stored.Weights?.Length == classes && stored.Weights.Sum() is var total
                && stored.Counts.Zip(stored.Weights).All(of =>
                    of is (0, 0) || (of.First > 0 && of.Second / total is > 0 and < 1 && total > 0))
            && double.IsFinite(stored.LogLikelihood) && Enum.IsDefined(stored.StopReason),
            "its training summary is out of range");
        Require(
            stored.Warnings is not null
                && stored.Warnings.All(warning => warning?.Finding is not null && Enum.IsDefined(warning.Kind)),
            "a warning is incomplete");
        Require(
            stored.Rates is not null && stored.Rates.Select(rates => rates?.Marker).SequenceEqual(markers)
                && stored.Rates.All(rates => AreShares(rates, classes)),
            "its missing and censored rates do not match its markers");
        new TdaSettings { Markers = stored.OmittedMarkers ?? [] }.Check();
        Require(
            !(stored.Patients < 1 || stored.Patients > stored.Counts.Sum()),
            "its number of patients is out of range");
        Require(
            stored.Directions is null || (stored.Directions.Length == markers.Length && stored.Directions.All(Enum.IsDefined)),
            "its directions do not match its markers");
        Require(
            stored.RareEnds is null
            || (stored.RareEnds.Length == markers.Length
                && stored.RareEnds.All(ends => ends is not null && double.IsFinite((ends.Below ?? 0) + (ends.Above ?? 0)))),
            "its rare ends do not match its markers");
        Require(
            stored.OddThreshold is null or (> 0 and < double.PositiveInfinity),
            "its threshold for odd patients is out of range");
        Require(
            stored.CorrelationGain is null or (>= 1 and < double.PositiveInfinity),
            "its gain of the correlations is out of range");
        Require(
            stored.Summaries is null
                || (stored.Summaries.Select(of => of?.Marker).SequenceEqual(markers)
                    && stored.Summaries.All(of => of.IsSound() && (of.Classes.Length == classes || of.Classes.Length == 2))),
            "its summaries of the study do not match its markers");
        return new()
        {
            Counts = stored.Counts,
            Weights = stored.Weights,
            RepeatedPatients = stored.Patients,
            LogLikelihood = new(stored.LogLikelihood),
            ParameterCount = stored.ParameterCount,
            Iterations = stored.Iterations,
            StopReason = stored.StopReason,
            Warnings = Array.AsReadOnly(stored.Warnings),
            Summaries = new(stored.Summaries),
            Directions = stored.Directions,
            OmittedMarkers = stored.OmittedMarkers ?? [],
            Rare = stored.RareEnds,
            OddThreshold = new(stored.OddThreshold),
            CorrelationGain = stored.CorrelationGain ?? 1,
            HeldOutAuc = stored.HeldOutAuc,
            Separation = new(stored.Separation ?? 1),
            Rates = Array.AsReadOnly(stored.Rates),
            EmpiricalAuc = new(stored.EmpiricalAuc),
            Covariance = new(stored.Covariance is null ? null : RestoreCovariance(stored.Covariance, parameters)),
        };
    }

    private static double[] RestoreCovariance(double[] triangle, int size)
    {
        Require(
            triangle.Length == (long)size * (size + 1) / 2 && triangle.All(double.IsFinite),
            "its covariance does not match its parameters");
        var matrix = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            Array.Copy(triangle, i * (i + 1) / 2, matrix, i * size, i + 1);
            Require(matrix[(i * size) + i] >= 0, "a parameter has a negative variance");
        }

        SquareMatrix.MirrorLower(matrix, size);
        return matrix;
    }

    private static bool IsWhole(IEnumerable<double> shares) => Math.Abs(shares.Sum() - 1) < 1e-9;

    private static bool AreShares(TdaMarkerRates rates, int classes) =>
        new[] { rates.Missing, rates.Censored }.All(shares => shares?.Count == classes && shares.All(share => share is >= 0 and <= 1))
        && double.IsFinite(rates.LowerLimit ?? 0) && double.IsFinite(rates.UpperLimit ?? 0);

    private static bool AreModerate(double[]? values, int count) => values?.Length == count && values.All(IsModerate);

    private static bool IsModerate(double value) => Math.Abs(value) <= LargestParameter;

    private static bool Increases(double[] values, double by = 0) =>
        values.Zip(values.Skip(1)).All(pair => pair.Second - pair.First > by);

    private static void Require([DoesNotReturnIf(false)] bool holds, string fault)
    {
        if (!holds)
        {
            throw Damaged(fault);
        }
    }

    private static InvalidDataException Damaged(string fault, Exception? cause = null) =>
        new($"The stored model is damaged: {fault.TrimEnd('.')}. Restore the file from a copy, or fit the model again.", cause);
}
