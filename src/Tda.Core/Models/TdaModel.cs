using static System.FormattableString;
using static MathNet.Numerics.SpecialFunctions;

namespace Tda.MLNet;

/// <summary>A fitted model of cases against controls. Immutable, and safe to share between threads.</summary>
public partial class TdaModel : FittedModel
{
    internal TdaModel(ModelState state)
        : base(state)
    {
        Prevalence = state.Prevalences[1];
        Intercept = state.Line.Offset + Logit(Prevalence);
    }

    /// <summary>The paper's name for the model, such as "lsTDA_d", or "Auto" for an adaptive one.</summary>
    public string Name => Settings.ModelName;

    /// <summary>The form of the fitted margins. Never Auto.</summary>
    public TdaMargins Margins => Settings.Margins != TdaMargins.Auto ? Settings.Margins : State.Classes.Forms.Max();

    /// <summary>Whether the classes share one correlation matrix. Never Auto.</summary>
    public TdaCorrelation Correlation => Classes.SharesCopula ? TdaCorrelation.Shared : TdaCorrelation.PerClass;

    /// <summary>
    /// The log-likelihood of the training values as they were given, so comparable across scales. A panel keeps that of the whole
    /// fit.
    /// </summary>
    public double LogLikelihood => Training.LogLikelihood.Value;

    /// <summary>The number of free parameters of that fit, not counting any shrinkage.</summary>
    public int ParameterCount => Training.ParameterCount;

    /// <summary>The training sample's size, how the fit ended, and its warnings.</summary>
    public TdaTraining Training => State.Training;

    /// <summary>The share of cases that <see cref="Probability(double)"/> assumes.</summary>
    public double Prevalence { get; }

    /// <summary>
    /// The factor on the score in the probability. It is 1 unless the model was recalibrated, or saved in format 1 or 2.
    /// </summary>
    public double CalibrationSlope => State.Line.Slope;

    /// <summary>The constant added to the score in the probability. It is 0 where <see cref="CalibrationSlope"/> is 1.</summary>
    public double CalibrationOffset => State.Line.Offset;

    /// <summary>The classes in the paper's parameters. Ask <see cref="FormOf"/> before taking the score from them.</summary>
    internal ClassPair Classes => State.Classes.Pair;

    internal MarkerModel[] MarkerModels => Classes.Markers;

    /// <summary>The controls' and the cases': the same object when they are shared.</summary>
    internal GaussianCopula[] Copulas => Classes.Copulas;

    /// <summary>The log odds of being a case at a score of 0.</summary>
    internal double Intercept { get; }

    internal ParameterLayout Layout => ParameterLayout.Of(MarkerModels, Correlation == TdaCorrelation.PerClass);

    /// <summary>Reads a model written by <see cref="FittedModel.ToJson"/>, by this release or an earlier one.</summary>
    /// <exception cref="InvalidDataException">
    /// The text is damaged, too large, from a newer release, or of several diagnoses.
    /// </exception>
    public static TdaModel FromJson(string json) => ModelReader.Read(json) is { Names: null } state
        ? new(state)
        : throw new InvalidDataException("The stored model is of several diagnoses. Read it with TdaMulticlassModel.FromJson.");

    /// <summary>
    /// One patient's log-likelihood ratio, with NaN for a missing marker. It is always finite, and 0 if nothing was measured.
    /// </summary>
    public double Score(ReadOnlySpan<double> values)
    {
        using var loan = Borrow(values.Length);
        return loan.Scorer.Score(values);
    }

    /// <summary>The log-likelihood ratio of one patient whose markers may be censored.</summary>
    public double Score(ReadOnlySpan<Observation> cells)
    {
        using var loan = Borrow(cells.Length);
        return loan.Scorer.Score(cells);
    }

    /// <summary>Every patient's log-likelihood ratio. Markers and covariates are matched by name.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers or covariates.</exception>
    public double[] Score(TdaSample sample) => Score(sample.Data);

    /// <summary>One patient's score, probability and decision.</summary>
    public TdaPrediction Predict(ReadOnlySpan<Observation> cells)
    {
        using var loan = Borrow(cells.Length);
        return loan.Scorer.Predict(cells);
    }

    /// <summary>The same for every row, with its covariates. A row with nothing measured has the score 0, and is Undecided.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers or covariates.</exception>
    public TdaPrediction[] Predictions(TdaSample sample) =>
        MapRows(sample.Data, (scorer, cells, patient) => scorer.Predict(cells, patient));

    /// <summary>
    /// P(case) = logistic(score + logit(prevalence)), unless recalibrated. With covariates, see <see cref="Probabilities"/>.
    /// </summary>
    public double Probability(double score) => Logistic((CalibrationSlope * score) + Intercept);

    /// <summary>The same at another prevalence, and for a patient with these covariates.</summary>
    /// <exception cref="TdaDataException">The prevalence is not between 0 and 1, or a covariate is unknown.</exception>
    public double Probability(double score, double prevalence, IEnumerable<CovariateValue>? covariates = null) =>
        WithPrevalence(prevalence).For(covariates ?? []).Probability(score);

    /// <summary>
    /// The log density of a patient's cells in one class. A censored cell is integrated over its interval, and a missing one over
    /// everything.
    /// </summary>
    public double LogDensity(ReadOnlySpan<Observation> cells, bool isCase)
    {
        using var loan = Borrow(cells.Length);
        return loan.Scorer.LogDensity(cells, isCase ? 1 : 0);
    }

    /// <summary>
    /// The same model for a population with another share of cases. Scores do not change; probabilities do.
    /// With a cut-off on the risk that is another test, so <see cref="Validations"/> are dropped.
    /// </summary>
    public TdaModel WithPrevalence(double prevalence)
    {
        TdaSettings.CheckPrevalence(prevalence);
        var isAnotherTest = Cutoff.Target.Rule == CutoffRule.Risk && prevalence != Prevalence;
        return new(State with
        {
            Settings = Settings with { Prevalence = prevalence },
            Record = isAnotherTest ? Record with { Validations = null } : Record,
        });
    }

    /// <summary>The model of a panel, without refitting. It scores as this one does when the other markers are missing.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public TdaModel SelectMarkers(IEnumerable<string> markers) => new(State.Select(markers));

    /// <summary>The model's name and size.</summary>
    public override string ToString() => Invariant(
        $"{Name} of {MarkerNames.List(Markers)}, fitted to {Training.CaseCount} cases and {Training.ControlCount} controls")
        + (Settings.Contrast is { } contrast ? $": {contrast}" : "");

    internal double[] Score(Dataset data) => MapRows(
        Settings.PretestColumn is { } unused ? data.WithCovariate(Covariate.OfNumbers(unused, Enumerable.Repeat(double.NaN, data.RowCount))) : data,
        (scorer, cells, patient) => scorer.Score(cells, patient));

    /// <summary>As <see cref="Predictions"/>, with no result for a row in which none of the markers was measured.</summary>
    internal TdaPrediction[] PredictMeasured(Dataset data) => MapRows(
        data, (scorer, cells, patient) => scorer.Predict(cells, patient) is { Reason: not UndecidedReason.NothingMeasured } result ? result : TdaPrediction.None);

    internal TdaContrast Sides =>
        Settings.Contrast ?? throw new TdaDataException("The model is no contrast. Take it from TdaMulticlassModel.Contrast.");

    internal TdaModel WithTraining(TdaTraining training) => new(State with { Training = training });

    /// <summary>Which shortcuts apply to these markers, none of them ignored.</summary>
    internal ScoreForm FormOf(int[] markers) => ScoreForms.Of(State.Classes, Training.Rates, markers);

    /// <summary>The free parameters, in the order of <see cref="Layout"/>.</summary>
    internal double[] ParameterVector() => Layout.Pack(MarkerModels, Copulas);
}
