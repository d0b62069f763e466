namespace Tda.MLNet.Comparison;

/// <summary>One cross-validation of a study of any number of classes, from which a report takes every out-of-sample figure.</summary>
internal sealed class StudyAnalysis
{
    private readonly CrossValidation _run;
    private readonly Dataset _data;
    private readonly PanelComparisonOptions _options;

    /// <param name="rows">The rows of a <see cref="TdaMulticlassSample"/> keep their classes.</param>
    /// <param name="options">Its resampling is replaced by the next argument.</param>
    /// <param name="resampling">Null takes the default for the study's size.</param>
    /// <param name="prevalences">Of several classes, or null.</param>
    /// <param name="contrast">Of several classes: derives the two-class test.</param>
    /// <param name="cancellation">Stops the work.</param>
    public StudyAnalysis(
        TdaSample rows,
        PanelComparisonOptions options,
        Resampling? resampling,
        IReadOnlyDictionary<string, double>? prevalences,
        Func<TdaMulticlassModel, TdaModel?>? contrast,
        CancellationToken cancellation)
    {
        _data = rows.Data.WithGroups(options.Groups);
        _options = options with { Resampling = resampling ?? Resampling.CreateDefault(_data) };
        _options.Check();
        (_run, Panels) = PanelComparison.Run(new(options.Settings) { Prevalences = prevalences, Contrast = contrast }, _data, _options, cancellation);
    }

    /// <summary>Of all markers and all classes.</summary>
    public FittedModel Model => _run.Model;

    /// <summary>Null for several classes without a contrast.</summary>
    public PanelComparisonResult? Panels { get; }

    public Resampling Resampling => _run.Resampling;

    /// <summary>The accuracy of <see cref="Model"/>.</summary>
    public OutOfSampleAccuracy Accuracy => field ??= new(_run.ClassTable ?? _run.TestTable);

    /// <summary>Null for controls and cases.</summary>
    public MulticlassAccuracy? EvaluateClasses(IReadOnlyList<TdaSubgroups> confounders) => _run.EvaluateClasses(confounders);

    /// <summary>Other methods on the same splits.</summary>
    public ContestResult CompareMethods(IReadOnlyList<Contender> methods, IProgress<double>? progress) => Contest.RunOnData(
        _data,
        new()
        {
            Contenders = methods,
            Resampling = Resampling,
            Seed = _options.Seed,
            NumberOfThreads = _options.NumberOfThreads,
            Progress = progress,
        },
        _run.Workers.Cancellation);
}
