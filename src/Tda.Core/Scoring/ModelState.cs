using static MathNet.Numerics.SpecialFunctions;

namespace Tda.Core.Scoring;

/// <summary>
/// The log odds of two classes are Slope · score + Offset + logit(prevalence) + PretestSlope · what the covariates say.
/// A fit leaves the line plain. A recalibration moves it, as does a default model in format 1 or 2.
/// </summary>
internal sealed record ProbabilityLine(double Slope, double Offset, double PretestSlope)
{
    public static ProbabilityLine Plain { get; } = new(1, 0, 1);
}

/// <summary>
/// All that a model of any number of classes is, and so all that is saved. Of two classes, the second is the cases.
/// </summary>
internal sealed record ModelState(ClassMixtures Classes, TdaSettings Settings, TdaTraining Training)
{
    // A prevalence must stay strictly between 0 and 1.
    private const double LargestPretestLogOdds = 30;

    /// <summary>The diagnoses' names. Null for controls and cases.</summary>
    public string[]? Names { get; init; }

    /// <summary>The diagnoses' shares where the model is used, if they were stated.</summary>
    public double[]? StatedShares { get; init; }

    /// <summary>Null if the model takes nothing but markers.</summary>
    public Adjustment? Adjustment { get; init; }

    public ProbabilityLine Line { get; init; } = ProbabilityLine.Plain;

    public ClinicalRecord Record { get; init; } = ClinicalRecord.Empty;

    /// <summary>
    /// Set by <see cref="For"/>, where covariates may mix a class's clusters otherwise. What missing markers could add is judged
    /// in the study's average patient, as it is when the covariates come with the row.
    /// </summary>
    private ClassMixtures? OfAveragePatient { get; init; }

    /// <summary>The distributions that patients are simulated from.</summary>
    public ClassMixtures GetPopulation() => PopulationScaling.Scale(Classes, Training.Weights, Training.Separation.Value);

    /// <summary>The same, with <see cref="TdaTraining.Separation"/> to be computed from the held-out AUC when it is first needed.</summary>
    public ModelState WithSeparation() =>
        Training.HeldOutAuc is { } auc ? this with { Training = Training with { Separation = new(() => PopulationScaling.FindFactor(this, auc)) } } : this;

    public MissingEvidence CreateMissingEvidence() => new(OfAveragePatient ?? Classes);

    public string[] Markers => Array.ConvertAll(Classes.Margins, margin => margin.Coding.Name);

    /// <summary>Each class's share where the model is used.</summary>
    public double[] Prevalences => StatedShares
        ?? (Settings.Prevalence is { } stated
            ? [1 - stated, stated]
            : Array.ConvertAll(Training.Weights, weight => weight / Training.Weights.Sum()));

    /// <summary>The same, reading each column's missing codes as the settings have them.</summary>
    public ModelState WithCodes() => !Settings.Markers.Any(column => column.MissingCodes?.Count > 0) ? this : this with
    {
        Classes = Classes.WithCodings(Array.ConvertAll(Classes.Margins, margin =>
            margin.Coding with { Codes = MissingCodes.Of(Settings.Markers.Where(column => column.Name == margin.Coding.Name)) })),
        Adjustment = Adjustment?.WithCodes(Settings.Markers),
    };

    /// <summary>The model of a panel.</summary>
    public ModelState Select(IEnumerable<string> panel)
    {
        var (names, all) = (MarkerNames.Checked(panel), Markers);
        var indices = Array.ConvertAll(names, name => MarkerNames.IndexOf(all, name));
        var dropped = all.Except(names).ToHashSet();
        return this with
        {
            Classes = Classes.Select(indices),
            OfAveragePatient = OfAveragePatient?.Select(indices),
            Settings = Settings with { Markers = [.. Settings.Markers.Where(column => !dropped.Contains(column.Name))] },
            Record = dropped.Count == 0 ? Record : Record.ForPanel(),
            Training = Training with
            {
                Warnings = [.. Training.Warnings.Where(warning => warning.Marker is null || !dropped.Contains(warning.Marker))],
                Directions = Training.Directions is { } directions ? MarkerColumn.Pick(directions, indices) : null,
                Rare = Training.Rare is { } rare ? MarkerColumn.Pick(rare, indices) : null,
                Rates = [.. indices.Select(j => Training.Rates[j])],
                OmittedMarkers =
                [
                    .. Training.OmittedMarkers,
                    .. all.Where(dropped.Contains).Select(name => Settings.Markers.FirstOrDefault(marker => marker.Name == name) ?? new(name)),
                ],
                Covariance = new(() => Training.Covariance.Value is { } whole
                    && ParameterLayout.Of(Classes.Pair.Markers, !Classes.Pair.SharesCopula) is var layout
                    ? SquareMatrix.Select(whole, layout.Count, layout.IndicesOf(indices))
                    : null),
                HeldOutAuc = null,
                EmpiricalAuc = dropped.Count == 0 ? Training.EmpiricalAuc : new((double?)null),
            },
        };
    }

    /// <summary>
    /// The model of patients with these covariates, which has none of its own. Its prevalences are their pre-test probabilities.
    /// </summary>
    public ModelState For(PatientCovariates patient)
    {
        if (Adjustment is null)
        {
            return this;
        }

        var pretest = new Pretest(this);
        pretest.Read(patient);
        var classes = Classes.At(patient.Design.ToArray());
        var logOdds = Math.Clamp(
            pretest.LogPrevalences[1] - pretest.LogPrevalences[0], -LargestPretestLogOdds, LargestPretestLogOdds);
        var total = Tails.LogSum(pretest.LogPrevalences);
        return this with
        {
            Classes = new(
                [.. classes.Clusters.Select((cluster, c) => cluster with { Share = Math.Exp(pretest.LogShares[c]), Pretest = null })],
                classes.Count,
                classes.Forms, classes.Calibration),
            OfAveragePatient = Classes,
            Adjustment = null,
            StatedShares = Names is null ? null : Array.ConvertAll(pretest.LogPrevalences, term => Math.Exp(term - total)),
            Settings = Settings with
            {
                Covariates = [],
                IsMatched = false,
                PretestColumn = null,
                Prevalence = Names is null ? Logistic(logOdds) : null,
                Markers = [.. Settings.Markers.ExceptBy(Adjustment.Inputs, column => column.Name)],
            },
            Training = Training with
            {
                Warnings =
                    [.. Training.Warnings.Where(warning => warning.Kind != TdaWarningKind.UnknownCovariate), .. patient.Doubts()],
                Covariance = new((double[]?)null),
                EmpiricalAuc = new((double?)null),
                HeldOutAuc = null,
                Unshrunk = new(Array.Empty<UnshrunkMarker>()),
            },
        };
    }

    /// <summary>The two-class model of a contrast of the diagnoses.</summary>
    public ModelState Of(TdaContrast contrast)
    {
        // A diagnosis without training rows, as in a fold, leaves its proportion to the others of its side.
        var shares = Array.ConvertAll([contrast.Controls, contrast.Cases], side =>
        {
            double[] present = [.. Names!.Select((name, k) => Training.Counts[k] > 0 ? side.GetValueOrDefault(name) : 0)];
            return present.Sum() is > 0 and var total
                ? Array.ConvertAll(present, proportion => proportion / total)
                : throw new TdaDataException($"No row is in {MarkerNames.List([.. side.Keys])}. TDA learns from both sides.");
        });
        var clusters =
            from cluster in Classes.Clusters
            let k = cluster.Class
            let side = shares[1][k] > 0 ? 1 : 0
            where shares[side][k] > 0 || cluster.Contamination > 0
            select cluster with
            {
                Class = side,
                Share = Math.Max(shares[side][k] * cluster.Share, Cluster.NegligibleShare),
                Name = Names![k],
                Offset = (Line.Slope * cluster.Offset) + (k == 1 ? Line.Offset : 0),
            };
        var sides = Array.ConvertAll(shares, mix => Prevalences.Where((_, k) => mix[k] > 0).Sum());
        var settings = Settings with
        {
            Contrast = contrast,
            Prevalence = StatedShares is not null && sides.Min() > 0 ? sides[1] / sides.Sum() : null,
            CaseLabels = [.. contrast.Cases.Keys],
            ControlLabels = [.. contrast.Controls.Keys],
        };
        return new(new([.. clusters], 2, Classes.Forms, Classes.Calibration with { Slope = Line.Slope * Classes.Slope }), settings, Training.Regrouped(shares))
        {
            Adjustment = Adjustment?.Regrouped(shares),
        };
    }
}
