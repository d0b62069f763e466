using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.Core.Scoring;
using Tda.MLNet.Data;

namespace Tda.Cli.Scoring;

/// <summary>
/// Scores through the zip's own pipeline, so that the tool and a .NET service cannot disagree. A float cannot say
/// "&lt;0.6", though: a patient with a limit that the model does not hold is scored by the zip's model itself.
/// </summary>
internal sealed class ZipScorer : IDisposable
{
    // A float's rounding of a probability is far less than this, and another calibrator's change far more.
    private const double SameProbability = 1e-4;

    private readonly FittedModel _model;
    private readonly PatientScorer _scorer;
    private readonly FedPipeline _whole;
    private readonly int[] _markerOfInput;
    private readonly TdaMarkerOptions?[] _limits;

    public ZipScorer(ModelZip zip)
    {
        _model = zip.Model;
        _scorer = zip.Model.CreateScorer();
        _whole = Bind(zip);
        var markers = zip.Model.Markers.ToList();
        _markerOfInput = [.. Inputs.Select(input => markers.IndexOf(input.Name))];
        _limits = [.. Inputs.Select(input => zip.Model.Settings.Markers.FirstOrDefault(marker => marker.Name == input.Name))];
    }

    public IReadOnlyList<PipelineInput> Inputs => _whole.Inputs;

    /// <summary>The detection limits that the model holds for an input.</summary>
    public TdaMarkerOptions? LimitsOf(int input) => _limits[input];

    /// <summary>Scores what <see cref="Inputs"/> now hold.</summary>
    /// <exception cref="TdaDataException">The pipeline cannot take this patient.</exception>
    public ScoredRow Score()
    {
        Prediction? prediction = _whole.Predict();
        Observation[] cells = _whole.Cells();
        var hasOwnLimit = false;
        for (var i = 0; i < Inputs.Count; i++)
        {
            var (cell, j) = (Inputs[i].Cell, _markerOfInput[i]);
            var arrivesUnchanged = j >= 0 && (float)cells[j].Value == (float)cell.Value;
            if (cell.IsCensored && !Inputs[i].IsText)
            {
                hasOwnLimit |= arrivesUnchanged ? !IsWithinLimit(cell, _limits[i]) : throw Untakeable(Inputs[i]);
            }

            if (arrivesUnchanged && cells[j].IsExact)
            {
                cells[j] = cell;
            }
        }

        CovariateValue[] covariates = _whole.Covariates();
        PatientCovariates? patient = _model.Adjustment is null ? null : _model.CovariatesOf(covariates);
        ScoredRow row = new(cells, covariates, patient, cells.Where((cell, j) => _model.Uses(j, cell)).Count());
        if (prediction is not { } said || row.Measured == 0)
        {
            return row;
        }

        // A later step, such as a calibrator, may have changed the results. A float probability near 1 has lost its odds.
        TdaPrediction own = _scorer.Decide(said.Score, cells, patient);
        bool isOwn = Math.Abs(own.Probability - said.Probability) < SameProbability;
        TdaPrediction told = TdaPrediction.FromProbability(said.Score, said.Probability, said.IsCase);
        return row with
        {
            Prediction = hasOwnLimit ? (isOwn
                ? _scorer.Predict(cells, patient)
                : throw Untakeable(Inputs.First(input => input.Cell.IsCensored)))
                : own with
                {
                    LogOdds = isOwn && said.Probability is < 1e-6f or > 0.999f ? own.LogOdds : told.LogOdds,
                    IsPositive = told.IsPositive,
                    Decision = own.Decision == TdaDecision.Undecided ? own.Decision : told.Decision,
                },
        };
    }

    public void Dispose() => _whole.Dispose();

    private static FedPipeline Bind(ModelZip zip)
    {
        try
        {
            return new(
                zip.Pipeline,
                zip.InputSchema ?? throw new InvalidDataException("It was saved without its input schema."),
                zip.Predictor.FeatureColumnName,
                zip.Model);
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"The model's pipeline cannot be fed from a file. {error.GetBaseException().Message} Score it from .NET, or save its model with CreateTdaPipeline.", error);
        }
    }

    private static bool IsWithinLimit(Observation cell, TdaMarkerOptions? limits) =>
        (float)cell.Upper <= (float?)limits?.LowerLimit || (float)cell.Lower >= (float?)limits?.UpperLimit;

    private static TdaDataException Untakeable(PipelineInput input) => new(
        $"Column '{input.Name}' is \"{input.Cell}\", but the model's pipeline transforms that column, and a limit cannot pass through it. Write a number, or fit the model on the values as measured.");
}
