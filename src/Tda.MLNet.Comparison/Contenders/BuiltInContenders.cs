namespace Tda.MLNet.Comparison;

/// <summary>The methods that the paper compares, and the adaptive default.</summary>
internal static class BuiltInContenders
{
    public static Contender[] Create() =>
    [
        Model("auto", "Auto", TdaMargins.Auto, TdaCorrelation.Auto),
        Model("tda", "TDA", TdaMargins.Location, TdaCorrelation.Shared),
        Model("tda-d", "TDA_d", TdaMargins.Location, TdaCorrelation.PerClass),
        Model("lstda", "lsTDA", TdaMargins.LocationScale, TdaCorrelation.Shared),
        Model("lstda-d", "lsTDA_d", TdaMargins.LocationScale, TdaCorrelation.PerClass),
        Model("stda", "sTDA", TdaMargins.PerClass, TdaCorrelation.Shared),
        Model("stda-d", "sTDA_d", TdaMargins.PerClass, TdaCorrelation.PerClass),
        new("lr", "Logistic regression", new LearnerMethod(SmallSampleLearners.LogisticRegression), ClassMethods.Regression()),
        new("gam", "GAM", new LearnerMethod(SmallSampleLearners.Gam, SmallSampleLearners.TreeLock)),
        new("fastforest", "FastForest", new LearnerMethod(SmallSampleLearners.FastForest, SmallSampleLearners.TreeLock)),
        new("fasttree", "FastTree", new LearnerMethod(SmallSampleLearners.FastTree, SmallSampleLearners.TreeLock)),
        new("lightgbm", "LightGBM", LightGbm(SmallSampleLearners.LightGbm()), ClassMethods.LightGbm(isTuned: false)),
        new("lda", "LDA", new ClassicalMethod(rows => NormalDiscriminants.Linear(rows))),
        new("qda", "QDA", new ClassicalMethod(rows => NormalDiscriminants.Quadratic(rows))),
        new("mda", "MDA", new ClassicalMethod(MixtureDiscriminant.Fit)),
        new("fda", "FDA", new ClassicalMethod(FlexibleDiscriminant.Fit)),
        new("stepdown", "Step-down", new ClassicalMethod(AucCombinations.StepDown)),
        new("minmax", "Min-max", new ClassicalMethod(AucCombinations.MinMax)),
    ];

    public static Contender TunedLightGbm() =>
        new(
            "lightgbm-tuned",
            "LightGBM, tuned",
            new TunedMethod([.. SmallSampleLearners.LightGbmGrid.Select(LightGbm)], new()),
            ClassMethods.LightGbm(isTuned: true));

    public static Contender OneVersusAll(TdaSettings settings) => new(
        "one-versus-all",
        "TDA, one class versus all",
        new TdaMethod(settings),
        ClassMethods.OneVersusAll(new TdaMethod(settings with
        {
            // A marker that is higher in disease is lower when the healthy are the one class.
            Markers =
            [
                .. settings.Markers.Select(marker =>
                    marker.Direction == TdaDirection.TwoSided ? marker : marker with { Direction = TdaDirection.Auto }),
            ],
            Covariates = null,
            PretestColumn = null,
            IsMatched = false,
        })));

    private static LearnerMethod LightGbm(Learner learner) =>
        new(learner, SmallSampleLearners.LightGbmLock, () => LightGbmLibrary.WhyUnavailable);

    private static Contender Model(string name, string title, TdaMargins margins, TdaCorrelation correlation) =>
        new(name, title, new TdaMethod(new() { Margins = margins, Correlation = correlation }));
}
