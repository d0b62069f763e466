namespace Tda.Reporting.Analysis;

/// <summary>Everything that a report states, for any number of classes. The sections only format it.</summary>
/// <param name="Options">What was asked for.</param>
/// <param name="Cohorts">The development cohort, the validation cohort, or both in that order.</param>
/// <param name="Model">Of all markers and all classes or, in a validation alone, the locked model.</param>
internal sealed record ReportData(ReportOptions Options, IReadOnlyList<Cohort> Cohorts, FittedModel Model)
{
    /// <summary>The searches of all splits together get this fraction of the stated effort.</summary>
    private const double SearchEffort = 0.1;

    /// <summary>Null in a validation alone.</summary>
    public StudyAnalysis? Analysis { get; private init; }

    /// <summary>Null in a validation alone, and for several classes without a contrast.</summary>
    public Findings? Findings { get; private init; }

    /// <summary>Null unless other methods were asked for.</summary>
    public ContestResult? Contest { get; private init; }

    /// <summary>The cohort whose figures the report leads with.</summary>
    public Cohort Lead => Cohorts[^1];

    /// <summary>The test's markers, the strongest first where that is known.</summary>
    public IReadOnlyList<string> PanelMarkers =>
        [.. (Lead.Test?.Model ?? Model).Markers.OrderByDescending(marker => Findings?.GetMarkerAuc(marker))];

    /// <summary>The two-class test to save, with the headline of a validation that was part of its study.</summary>
    public TdaModel? SavedTest => Findings is not null && Lead.Test is TdaValidation validation ? validation.Model.WithValidation(validation.Summary) : Lead.Test?.Model;

    public static ReportData Analyse(TdaSample rows, TdaMulticlassSample? diagnoses, ReportOptions options, CancellationToken cancellation)
    {
        options.Check(rows, diagnoses is not null);
        options = options with { Panels = options.Panels with { Required = [.. options.Panels.Required.Union(options.First)] } };
        var comparison = new PanelComparisonOptions
        {
            Settings = options.Settings,
            Panels = options.Panels with { Effort = SearchEffort * options.Panels.Effort },
            Margin = options.Margin,
            Groups = options.Groups,
            Seed = options.Seed,
            NumberOfThreads = options.Settings.NumberOfThreads,
            Progress = new ProgressRange(options.Progress, 0, 0.6),
        };
        var analysis = new StudyAnalysis(rows, comparison, options.Resampling, options.Prevalences, options.Contrast, cancellation);
        var questions = new TdaValidationOptions
        {
            References = options.References,
            RequiredPanel = analysis.Panels?.RecommendedModel.Markers.Except(options.Panels.Required).Any() == true ? options.Panels.Required : [],
            First = options.First,
            Subgroups = options.Subgroups,
            Confounders = options.Confounders,
            Seed = options.Seed,
        };

        // Without a stated cut-off, two further points show what else the score can do.
        TdaEvaluation? test = analysis.Panels?.Evaluate(
            options.Cutoffs, options.Cutoffs.Count > 0 ? questions : questions with { OperatingPoints = [new(CutoffRule.Sensitivity, 0.9), new(CutoffRule.Specificity, 0.9)] });
        var development = new Cohort(rows, diagnoses, [.. options.Characteristics, .. options.Covariates], options.Subgroups)
        {
            Test = test,
            ClassAccuracy = analysis.EvaluateClasses(options.Confounders),
            TwoStep = test is null ? null : options.First.Count > 0 ? test.TwoStep : FirstStep.Propose(test, options),
        };
        Cohort[] cohorts = options.Validation is not { } cohort ? [development] :
        [
            development,
            Validate(analysis.Model as TdaMulticlassModel, test?.Model, cohort, questions with
            {
                References = [.. cohort.References.Select(reference => Direct(reference, test))],
                First = development.TwoStep?.First ?? options.First,
                Confounders = [],
            }, cancellation),
        ];
        return new(options, cohorts, analysis.Model)
        {
            Analysis = analysis,
            Findings = test is null ? null : new(diagnoses?.For(test.Model.Settings.Contrast!) ?? rows, analysis.Panels!, test, options, cancellation),
            Contest = options.Rivals is [_, ..] methods ? analysis.CompareMethods(methods, new ProgressRange(options.Progress, 0.6, 0.95)) : null,
        };
    }

    /// <summary>The report of a validation alone.</summary>
    public static ReportData FromValidation(FittedModel model, Cohort cohort, ReportOptions options)
    {
        const string Transformed = "The markers are shown as they reach the model: an earlier step changes them from their own units.";
        bool isTransformed = model.Warnings.Any(warning => warning.Kind == TdaWarningKind.TransformedInput);
        return new(isTransformed ? options with { Units = new Dictionary<string, string>(), Notes = [.. options.Notes, Transformed] } : options, [cohort], model);
    }

    public static Cohort Validate(TdaMulticlassModel? model, TdaModel? test, ValidationCohort cohort, TdaValidationOptions questions, CancellationToken cancellation)
    {
        questions = questions with { Cohort = cohort.Name, Subgroups = cohort.Subgroups };
        TdaValidation? validation = cohort.Diagnoses is { } rows ? test?.Validate(rows, questions, cancellation) : test!.Validate(cohort.Sample, questions, cancellation);
        return new(cohort.Sample, cohort.Diagnoses, cohort.Characteristics, cohort.Subgroups)
        {
            Name = cohort.Name,
            Test = validation,
            ClassAccuracy = model?.Validate(cohort.Diagnoses!),
            TwoStep = validation?.TwoStep,
        };
    }

    // The patients in whom a reference is evaluated never decide its direction.
    private static TdaReference Direct(TdaReference reference, TdaEvaluation? development) =>
        reference.Direction == ReferenceDirection.Assumed && development?.References.FirstOrDefault(other => other.Name == reference.Name) is { } known
            ? reference with { Rises = known.Rises, Direction = known.Direction }
            : reference;

    private sealed class ProgressRange(IProgress<double>? overall, double start, double end) : IProgress<double>
    {
        public void Report(double value) => overall?.Report(double.Lerp(start, end, value));
    }
}
