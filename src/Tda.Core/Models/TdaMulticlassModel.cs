using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>A fitted model of several diagnoses. Immutable, and safe to share between threads.</summary>
public class TdaMulticlassModel : FittedModel
{
    // Stated shares such as .33, .33 and .33 are meant to add up to 1.
    private const double Rounding = 0.0101;

    internal TdaMulticlassModel(ModelState state)
        : base(state)
    {
        Classes = Array.AsReadOnly(state.Names!);
        ClassCounts = Array.AsReadOnly(state.Training.Counts);
        Prevalences = Array.AsReadOnly(state.Prevalences);
    }

    /// <summary>The classes' names, in the order of the probabilities.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>Each class's number of training rows.</summary>
    public IReadOnlyList<int> ClassCounts { get; }

    /// <summary>The share of each class that the probabilities assume: the study's, unless others were stated.</summary>
    public IReadOnlyList<double> Prevalences { get; }

    /// <summary>Whether the <see cref="Prevalences"/> were stated.</summary>
    public bool ArePrevalencesStated => State.StatedShares is not null;

    /// <summary>Reads a model written by <see cref="FittedModel.ToJson"/>, by this release or an earlier one.</summary>
    /// <exception cref="InvalidDataException">
    /// The text is damaged, too large, from a newer release, or of cases and controls.
    /// </exception>
    public static TdaMulticlassModel FromJson(string json) => ModelReader.Read(json) is { Names: not null } state
        ? new(state)
        : throw new InvalidDataException("The stored model is of cases and controls. Read it with TdaModel.FromJson.");

    /// <summary>Each class's probability for one patient, with NaN for a missing marker.</summary>
    public double[] Probabilities(ReadOnlySpan<double> values) =>
        Probabilities(Array.ConvertAll(values.ToArray(), Observation.Exact));

    /// <summary>Each class's probability for one patient whose markers may be censored.</summary>
    public double[] Probabilities(ReadOnlySpan<Observation> cells)
    {
        using var loan = Borrow(cells.Length);
        return loan.Scorer.Probabilities(cells).ToArray();
    }

    /// <summary>Every patient's probabilities. Markers and covariates are matched by name.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers or covariates.</exception>
    public double[][] Probabilities(TdaSample sample) =>
        MapRows(sample.Data, (scorer, cells, patient) => scorer.Probabilities(cells, patient).ToArray());

    /// <summary>
    /// The model of patients with these covariates. It has none of its own, and its <see cref="Prevalences"/> are their pre-test
    /// probabilities. A covariate that is not given, or is a category that the study lacked, is taken as the study's average,
    /// with a warning.
    /// </summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated, or a number is given as text.</exception>
    public TdaMulticlassModel For(params IEnumerable<CovariateValue> covariates) => new(State.For(CovariatesOf(covariates)));

    /// <summary>The same model for a population with other shares of the classes.</summary>
    /// <param name="prevalences">Every class's share, by name. They add up to 1, and 0 rules a class out.</param>
    /// <exception cref="TdaDataException">A class is unknown or left out, or the shares do not add up to 1.</exception>
    public TdaMulticlassModel WithPrevalences(IReadOnlyDictionary<string, double> prevalences)
    {
        var shares = SharesOf(prevalences);
        return Classes.Where((name, k) => ClassCounts[k] > 0 && !prevalences.ContainsKey(name)).FirstOrDefault() is { } absent
            ? throw new TdaDataException($"Class '{absent}' has no prevalence. Give one for each of {MarkerNames.List(Classes)}.")
            : new(State with { StatedShares = shares });
    }

    /// <summary>The model of a panel, without refitting. It scores as this one does when the other markers are missing.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public TdaMulticlassModel SelectMarkers(IEnumerable<string> markers) => new(State.Select(markers));

    /// <summary>
    /// The two-class model of one class against all the others, mixed as the prevalences have them. Nothing is refitted.
    /// </summary>
    /// <exception cref="TdaDataException">The class is unknown, or a side has no prevalence.</exception>
    public TdaModel Contrast(string cases) => Contrast([cases], Classes.Except([cases]));

    /// <summary>Some classes against others. The classes of a side are mixed as the prevalences have them.</summary>
    /// <exception cref="TdaDataException">A class is unknown or on both sides, or a side is empty.</exception>
    public TdaModel Contrast(IEnumerable<string> cases, IEnumerable<string> controls)
    {
        return Contrast(AsPrevalent(cases, "cases"), AsPrevalent(controls, "controls"), ArePrevalencesStated);

        double[] AsPrevalent(IEnumerable<string> names, string side)
        {
            var classes = names.Select(name => ClassNames.IndexOf(Classes, name)).ToHashSet();
            return classes.Sum(k => Prevalences[k]) is > 0 and var total
                ? [.. Prevalences.Select((prevalence, k) => classes.Contains(k) ? prevalence / total : 0)]
                : throw new TdaDataException($"The contrast has no {side}. Put a class with a prevalence above 0 on each side.");
        }
    }

    /// <summary>Some classes against others, in stated shares that add up to 1 on each side.</summary>
    /// <exception cref="TdaDataException">A class is unknown or on both sides, or a side's shares do not add up to 1.</exception>
    public TdaModel Contrast(IReadOnlyDictionary<string, double> cases, IReadOnlyDictionary<string, double> controls) =>
        Contrast(SharesOf(cases), SharesOf(controls), isStated: true);

    /// <summary>The model's classes and markers.</summary>
    public override string ToString() => $"{MarkerNames.List(Classes)} from {MarkerNames.List(Markers)}";

    /// <summary>For a fold: the contrast of another model of the same classes, at that model's prevalence.</summary>
    internal TdaModel ContrastLike(TdaModel other) => new TdaModel(State.Of(other.Sides)).WithPrevalence(other.Prevalence);

    /// <summary>For a fold: the stated prevalences of another model of the same classes. A class without rows gets none.</summary>
    internal TdaMulticlassModel WithPrevalencesOf(TdaMulticlassModel other) =>
        new(State with { StatedShares = other.State.StatedShares?.Select((prevalence, k) => ClassCounts[k] > 0 ? prevalence : 0).ToArray() });

    private TdaModel Contrast(double[] cases, double[] controls, bool isStated)
    {
        Dictionary<string, double> Side(double[] shares) => Classes.Zip(shares).Where(share => share.Second > 0).ToDictionary();
        return Classes.Where((_, k) => cases[k] > 0 && controls[k] > 0).FirstOrDefault() is { } both
            ? throw new TdaDataException($"Class '{both}' is among both the cases and the controls. Put it on one side.")
            : new(State.Of(new(Side(cases).AsReadOnly(), Side(controls).AsReadOnly()) { IsStated = isStated }));
    }

    // Checked shares of some classes, by class index and scaled to add up to exactly 1.
    private double[] SharesOf(IReadOnlyDictionary<string, double> stated)
    {
        ArgumentNullException.ThrowIfNull(stated);
        var shares = new double[Classes.Count];
        foreach (var (name, share) in stated)
        {
            var k = ClassNames.IndexOf(Classes, name);
            shares[k] = share is not (>= 0 and <= 1)
                ? throw new TdaDataException(Invariant($"The share of class '{name}' is {share}. Use 0 to 1, such as 0.02."))
                : share > 0 && ClassCounts[k] == 0
                    ? throw new TdaDataException(
                        $"Class '{name}' had no patients in the study, so the model cannot tell it. Leave it out.")
                    : share;
        }

        var total = shares.Sum();
        return Math.Abs(total - 1) <= Rounding
            ? Array.ConvertAll(shares, share => share / total)
            : throw new TdaDataException(
                Invariant($"The shares of {MarkerNames.List([.. stated.Keys])} add up to {total:G4}. Make them add up to 1."));
    }
}
