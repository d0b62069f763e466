using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A trait by which a model's accuracy is broken down, such as stage, kind of control or site.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Levels">
/// Each row's level, null or empty where it has none. Only the cases, or only the controls, need have any.
/// </param>
public sealed record TdaSubgroups(string Name, IReadOnlyList<string?> Levels)
{
    /// <summary>The name of the subgroups by measured markers, which every evaluation adds where they differ.</summary>
    public const string MeasuredName = "Measured";

    /// <summary>The order in which levels are listed. Others follow: numbers by size, and then words by the alphabet.</summary>
    public IReadOnlyList<string> Order { get; init; } = [];

    /// <summary>
    /// By the strongest marker that a patient lacks, where the missing ones could matter. Null unless that sets some patients
    /// apart from the rest.
    /// </summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers.</exception>
    internal static TdaSubgroups? ByMeasured(TdaModel model, Dataset sample)
    {
        // The standard deviation of the evidence that is missing, and the fewest rows worth a line.
        const double Material = 0.5;
        const int FewestRows = 10;
        const string Complete = "the markers that matter";
        var cells = model.Read(sample);
        int[] strongest = [.. model.State.Classes.Used.OrderByDescending(j => Math.Abs(model.State.Classes.GetStandardizedDifference(j)))];
        string?[] levels =
        [
            .. model.PredictMeasured(cells).Select((each, row) => double.IsInfinity(each.Doubt) ? null
                : each.Doubt < Material ? Complete
                : "without " + model.Markers[Array.Find(strongest, j => !model.Uses(j, cells[row, j]))]),
        ];
        var common = levels.OfType<string>().GroupBy(level => level).Where(rows => rows.Count() >= FewestRows)
            .Select(rows => rows.Key).ToHashSet();
        return common.Count < 2
            ? null
            : new(MeasuredName,
                [.. levels.Select(level => level is null or Complete || common.Contains(level) ? level : "without another")])
            {
                Order = [Complete, .. strongest.Select(j => "without " + model.Markers[j])],
            };
    }

    /// <summary>Cuts a number, such as age, into three bands of about equal size. NaN is no level.</summary>
    public static TdaSubgroups InThirds(string name, IEnumerable<double> values)
    {
        double[] all = [.. values];
        double[] known = [.. all.Where(value => !double.IsNaN(value))];
        double[] cuts = known.Length == 0 ? [] : [.. Enumerable.Range(1, 2)
            .Select(third => known.QuantileCustom(third / 3.0, QuantileDefinition.EmpiricalInvCDF))
            .Distinct()];
        string[] bands = cuts.Length == 0 ? [] :
        [
            Invariant($"up to {cuts[0]:0.######}"),
            .. cuts.Zip(cuts.Skip(1), (from, to) => Invariant($"over {from:0.######}, up to {to:0.######}")),
            Invariant($"over {cuts[^1]:0.######}"),
        ];
        string? Band(double value) => double.IsNaN(value) ? null : bands[cuts.Count(cut => value > cut)];
        return new(name, Array.ConvertAll(all, Band)) { Order = bands };
    }
}

/// <summary>One model's accuracy in one subgroup, with 95% intervals.</summary>
/// <param name="Trait">The trait's name.</param>
/// <param name="Level">
/// The level. Those of under five patients, or beyond the first 20, are pooled as "all others", and rows with none are "not recorded".
/// </param>
/// <param name="Patients">Who is in it.</param>
/// <param name="Sensitivity">Null if it has no cases.</param>
/// <param name="Specificity">Null if it has no controls.</param>
/// <param name="Auc">Null if a class has fewer than two patients.</param>
/// <param name="IsAgainstAll">
/// Whether no level of the trait holds both classes, so that the AUC sets the subgroup against all of the other class.
/// </param>
/// <param name="Decisions">Its Positive, Undecided and Negative patients. The two rates above are of PredictedLabel.</param>
public sealed record SubgroupAccuracy(
    string Trait,
    string Level,
    PatientCounts Patients,
    IntervalEstimate? Sensitivity,
    IntervalEstimate? Specificity,
    IntervalEstimate? Auc,
    bool IsAgainstAll, DecisionTable Decisions)
{
    /// <summary>The number of its Undecided rows.</summary>
    public double Undecided => Decisions.Undecided;

    /// <summary>0 is right, and below 0 its probabilities are too high. Null if it lacks a class.</summary>
    public IntervalEstimate? CalibrationInTheLarge { get; init; }

    /// <summary>1 is right. Null if it lacks a class, or its scores separate them.</summary>
    public IntervalEstimate? CalibrationSlope { get; init; }
}
