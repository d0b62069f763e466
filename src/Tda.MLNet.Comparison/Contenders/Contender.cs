using Microsoft.ML;

namespace Tda.MLNet.Comparison;

/// <summary>A method that can enter a contest or a simulation: a built-in one, or any ML.NET estimator.</summary>
public sealed class Contender
{
    /// <summary>Enters an estimator of your own, which ends in a classification trainer.</summary>
    /// <param name="name">Its name on the leaderboard.</param>
    /// <param name="createEstimator">
    /// Makes the estimator from the context given. It is called for each fit, and from several threads.
    /// </param>
    public Contender(string name, Func<MLContext, IEstimator<ITransformer>> createEstimator)
        : this(name, name, new EstimatorMethod(createEstimator ?? throw new ArgumentNullException(nameof(createEstimator))))
    {
    }

    /// <summary>Enters a TDA model with settings of your own.</summary>
    /// <exception cref="TdaDataException">A setting is out of range.</exception>
    public Contender(string name, TdaSettings settings)
        : this(name, name, new TdaMethod(settings ?? throw new ArgumentNullException(nameof(settings)))) => settings.Check();

    internal Contender(string name, string title, Method method, IResampled? forClasses = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Title, Method) = (name, title, method);
        ForClasses = forClasses ?? (method is TdaMethod or EstimatorMethod ? method : ClassMethods.OneVersusAll(method));
    }

    /// <summary>Auto, the paper's six models and its eleven rivals.</summary>
    public static IReadOnlyList<Contender> BuiltIn { get; } = Array.AsReadOnly(BuiltInContenders.Create());

    /// <summary>
    /// LightGBM that picks its tree size and learning rate, from nine pairs, within each fit's rows. It takes 28 fits
    /// for one.
    /// </summary>
    public static Contender TunedLightGbm { get; } = BuiltInContenders.TunedLightGbm();

    /// <summary>The names that <see cref="Named"/> knows.</summary>
    public static IEnumerable<string> Names => Known.Select(contender => contender.Name);

    /// <summary>The short name, such as "lstda-d" or "lr".</summary>
    public string Name { get; }

    /// <summary>The name for a report, such as "lsTDA_d" or "Logistic regression".</summary>
    public string Title { get; }

    /// <summary>The settings of a TDA model. Null for any other method.</summary>
    public TdaSettings? Settings => (Method as TdaMethod)?.Settings;

    /// <summary>
    /// Why it cannot run on this machine, with the remedy, or null if it can. A contest or a simulation goes on without
    /// it.
    /// </summary>
    public string? WhyUnavailable => Method.WhyUnavailable;

    internal static IReadOnlyList<Contender> Known { get; } =
        [.. BuiltIn, TunedLightGbm, BuiltInContenders.OneVersusAll(new())];

    internal static IReadOnlyList<Contender> Defaults { get; } =
        [Named("auto"), Named("lr"), Named("fastforest"), Named("lightgbm")];

    internal Method Method { get; }

    /// <summary>What it does with several diagnoses.</summary>
    internal IResampled ForClasses { get; }

    /// <summary>Finds a built-in contender, in any letter case.</summary>
    /// <exception cref="TdaDataException">It is not one of <see cref="Names"/>.</exception>
    public static Contender Named(string name) =>
        Known.FirstOrDefault(contender => contender.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new TdaDataException($"There is no method named '{name}'. Use one of {string.Join(", ", Names)}.");

    /// <summary>
    /// Enters a method that tunes itself. Each fit cross-validates the grid within its own training rows, and fits the
    /// one with the best AUC or, for several diagnoses, the least log loss.
    /// </summary>
    /// <param name="name">Its name on the leaderboard.</param>
    /// <param name="grid">
    /// The settings to choose from, each as a contender. The first is taken when the rows are too few to split.
    /// </param>
    /// <param name="folds">The number of inner folds. They keep a patient or a group together.</param>
    /// <exception cref="TdaDataException">
    /// The grid is empty or repeats a name, or the number of folds is out of range.
    /// </exception>
    public static Contender Tuned(string name, IEnumerable<Contender> grid, int folds = Tuning.UsualFolds)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Contender[] points = [.. grid];
        CheckField(points);
        Tuning tuning = new(Require.Between(folds, 2, 100));
        return new(
            name,
            name,
            new TunedMethod(Array.ConvertAll(points, point => point.Method), tuning),
            tuning.Over(Array.ConvertAll(points, point => point.ForClasses)));
    }

    /// <summary>
    /// A TDA model with a study's limits, directions, covariates and other settings. A named model keeps its form, and
    /// a method that is not TDA stays as it is.
    /// </summary>
    public Contender WithSettings(TdaSettings settings) =>
        Settings is not { } own ? this
        : ForClasses != Method ? BuiltInContenders.OneVersusAll(settings)
        : new(Name, Title, new TdaMethod(settings with { Margins = own.Margins, Correlation = own.Correlation }));

    /// <summary>
    /// The method as an ML.NET estimator. A built-in one prepares and tunes itself, gives Score, Probability and
    /// PredictedLabel, and can be saved.
    /// </summary>
    /// <param name="mlContext">The context.</param>
    /// <param name="labelColumnName">True is a case. An estimator of your own names its columns itself.</param>
    /// <param name="featureColumnName">A known-size vector of raw markers, with NaN for a missing one.</param>
    /// <param name="exampleWeightColumnName">The number of patients that each row stands for, if not 1.</param>
    public IEstimator<ITransformer> CreateEstimator(
        MLContext mlContext,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null)
    {
        ArgumentNullException.ThrowIfNull(mlContext);
        return Method.CreateEstimator(mlContext, new(labelColumnName, featureColumnName, exampleWeightColumnName));
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Those that can run on this machine, and why the others cannot.</summary>
    /// <exception cref="TdaDataException">None can.</exception>
    internal static (Contender[] Contenders, TdaWarning[] Diagnostics) Available(IReadOnlyList<Contender> contenders)
    {
        Contender[] available = [.. contenders.Where(contender => contender.WhyUnavailable is null)];
        string[] reasons = [.. contenders.Select(contender => contender.WhyUnavailable).OfType<string>().Distinct()];
        return available.Length > 0
            ? (available, Array.ConvertAll(reasons, reason => EvaluationDiagnostics.MethodUnavailable.Create(reason)))
            : throw new TdaDataException($"No method is left to run. {reasons[0]}");
    }

    internal static void CheckField(IReadOnlyList<Contender>? contenders)
    {
        if (contenders is not [_, ..] || contenders.Any(contender => contender is null))
        {
            throw new TdaDataException("The list of contenders is empty, or holds a null. Name at least one method.");
        }

        if (contenders.GroupBy(contender => contender.Name, StringComparer.Ordinal)
            .FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new TdaDataException($"Two contenders are named '{repeated.Key}'. Rename one, or leave it out.");
        }
    }
}
