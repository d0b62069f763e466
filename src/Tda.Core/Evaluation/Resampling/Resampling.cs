using static System.FormattableString;

// Users meet this type in the options of a contest, so it has that namespace.
namespace Tda.MLNet.Comparison;

/// <summary>
/// How patients are split into training and test rows. Every split keeps the share of cases, and keeps a group on one
/// side.
/// </summary>
public sealed record Resampling
{
    private const int MostSplits = 100_000;

    private readonly int _folds;
    private readonly bool _isHoldout;

    private Resampling(int folds, int repeats, bool isHoldout) => (_folds, Repeats, _isHoldout) = (folds, repeats, isHoldout);

    /// <summary>How many times the patients are shuffled.</summary>
    public int Repeats { get; }

    /// <summary>The number of splits in all.</summary>
    public int SplitCount => Repeats * SplitsPerRepeat;

    private int SplitsPerRepeat => _isHoldout ? 1 : _folds;

    /// <summary>Repeated stratified k-fold cross-validation. Each patient is tested once per repeat.</summary>
    /// <exception cref="TdaDataException">A number is out of range.</exception>
    public static Resampling KFold(int folds = 5, int repeats = 5) =>
        new(Require.Between(folds, 2, 1000), Require.Between(repeats, 1, MostSplits / folds), isHoldout: false);

    /// <summary>The paper's repeated holdout: half the patients to train, and half to test.</summary>
    /// <exception cref="TdaDataException">The number is out of range.</exception>
    public static Resampling Holdout(int repeats = 100) => new(2, Require.Between(repeats, 1, MostSplits), isHoldout: true);

    /// <summary>As in "5-fold cross-validation, repeated 5 times".</summary>
    public override string ToString() =>
        (_isHoldout ? "50/50 holdout" : Invariant($"{_folds}-fold cross-validation"))
            + (Repeats == 1 ? "" : Invariant($", repeated {Repeats} times"));

    /// <summary>The one default. It depends on the study's size and not on the clock, so every machine gives the same result.</summary>
    internal static Resampling CreateDefault(Dataset data, int maxFolds = 5, int? repeats = null)
    {
        double work = data.ActiveRows.Count() * data.Markers.Count * (1 + (data.Markers.Count / 30.0)) * data.ClassCount / 2;
        repeats ??= data.RowCount >= 20_000 ? 1 : work < 30_000 ? 5 : work < 200_000 ? 3 : 2;
        return KFold(Math.Clamp(CreateSplitter(data).MaxFoldCount, 2, maxFolds), repeats.Value);
    }

    internal static FoldSplitter CreateSplitter(Dataset data) => new(data.Labels, data.ClassCount, data.Weights, data.Units);

    /// <summary>The first splits are the same however many follow.</summary>
    internal SplitPlan CreatePlan(Dataset data, int seed)
    {
        FoldSplitter splitter = CreateSplitter(data);
        if (splitter.MaxFoldCount is var maxFolds && maxFolds < _folds)
        {
            string unit = data.Units is { HasRepeats: true } ? "patients or groups" : "rows";
            throw new TdaDataException(
                Invariant($"The {(data.ClassCount == 2 ? "smaller" : "second largest")} class is in {maxFolds} {unit}, ")
                + Invariant($"and each of {_folds} folds needs two classes. ")
                + (maxFolds < 2 ? "Check the label, or add patients." : Invariant($"Use at most {maxFolds} folds.")));
        }

        return new(SplitCount, SplitsPerRepeat, index =>
        {
            int[] folds = splitter.AssignFolds(_folds, FastStreams.Open(seed, index / SplitsPerRepeat));
            return Split.Create(index, data.RowCount, row => folds[row] == index % SplitsPerRepeat);
        });
    }
}
