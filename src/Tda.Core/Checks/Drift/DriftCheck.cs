using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// Takes new patients one at a time, and tells whether they are like the study that a model was fitted to.
/// It needs no diagnoses, and its memory does not grow with their number. It is for one thread at a time.
/// </summary>
public sealed class DriftCheck
{
    private const double FalseAlarmRate = 0.02;

    // Neighbouring cuts say nearly the same, and the exact test errs on the safe side. So a marker's cuts count as
    // this many tests.
    private const int TestsPerMarker = 10;

    // A model saved without summaries is compared with patients drawn from it. Its fit is not exact, so they count as
    // a small study.
    private const int DrawnPatients = 2000;
    private const double DrawnWorth = 25;

    private readonly FittedModel _model;
    private readonly NewValues[] _markers;

    /// <summary>Starts with no patients.</summary>
    public DriftCheck(FittedModel model)
        : this(model, SummariesOf(model))
    {
    }

    private DriftCheck(FittedModel model, IEnumerable<MarkerSummary> summaries)
    {
        _model = model;
        _markers = [.. summaries.Select(summary => new NewValues(summary))];
    }

    /// <summary>Adds a patient's cells, in the order of the model's markers.</summary>
    /// <exception cref="TdaDataException">There is not one cell per marker.</exception>
    public void Add(ReadOnlySpan<Observation> cells)
    {
        if (cells.Length != _markers.Length)
        {
            throw new TdaDataException(Invariant($"The patient has {cells.Length} values, ")
                + Invariant($"and the model takes {_markers.Length}. Give one per marker, missing or not."));
        }

        Add(cells, 1);
    }

    /// <summary>Compares the patients added so far with the study.</summary>
    public DriftReport Report() => Report([], 1);

    internal static DriftReport Of(FittedModel model, Dataset sample, bool byClass)
    {
        var summaries = SummariesOf(model);
        var all = new DriftCheck(model, summaries);
        DriftCheck[] classes = byClass && model is TdaModel ? [new(model, summaries), new(model, summaries)] : [];
        var patients = sample.SelectMarkers(model.Markers);
        for (var row = 0; row < patients.RowCount; row++)
        {
            var cells = patients.Row(row);
            all.Add(cells, patients.Weight(row));
            classes.ElementAtOrDefault(patients.IsCase(row) ? 1 : 0)?.Add(cells, patients.Weight(row));
        }

        return all.Report(classes, patients.PatientsPerRow);
    }

    private static MarkerSummary[] SummariesOf(FittedModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.State.Training.Summaries.Value is { } kept)
        {
            return [.. model.Markers.Join(kept, name => name, summary => summary.Marker, (_, summary) => summary)];
        }

        var twoClasses = model as TdaModel ?? throw new TdaDataException("The model has kept no summary of its study. Fit it again.");
        var study = twoClasses.Simulate(DrawnPatients, DrawnPatients);
        return
        [
            .. MarkerSummary.Of(study.Data, model.Settings.Markers).Zip(model.Codings, (summary, coding) => summary with
            {
                Floor = summary.Floor == coding.Minimum ? summary.Floor : null,
                ExcludesZero = false,
                Classes = [.. summary.Classes.Zip(
                    model.State.Training.Counts, (of, count) => of with { Size = Math.Min(DrawnWorth, count) })],
            }),
        ];
    }

    private void Add(ReadOnlySpan<Observation> cells, double weight)
    {
        for (var j = 0; j < cells.Length; j++)
        {
            _markers[j].Add(_model.State.Classes.Margins[j].Coding.Read(cells[j]), weight);
        }
    }

    // Bonferroni's bound shares the false alarms among the markers, and among all patients and each class.
    private DriftReport Report(DriftCheck[] classes, double patientsPerRow)
    {
        var level = FalseAlarmRate / (TestsPerMarker * _markers.Length * (1 + classes.Length));
        return new([.. _markers.Select((cells, j) =>
        {
            var overall = new MarkerVerdict(cells, null, patientsPerRow, hasSides: _model is TdaModel);
            MarkerVerdict[] byClass =
                [.. classes.Select((of, d) => new MarkerVerdict(of._markers[j], d == 1, patientsPerRow, hasSides: true))];
            var (kind, message) = _model.State.Classes.Margins[j].Coding.IsIgnored
                ? default
                : byClass.Prepend(overall).Select(verdict => verdict.Decide(level, byClass))
                    .FirstOrDefault(found => found.Kind != DriftKind.None);
            bool isNominal = _model.State.Classes.Margins[j].Coding.IsNominal;
            if (kind != DriftKind.None && isNominal)
            {
                (kind, message) = (DriftKind.Categories, $"Marker '{cells.Study.Marker}' has other proportions of its categories than in the study. Check its coding.");
            }

            return new MarkerDrift(cells.Study.Marker)
            {
                Kind = kind,
                Message = message,
                Measured = cells.Measured,
                Median = isNominal ? null : overall.Median,
                ControlMedian = _model is TdaModel && !isNominal ? cells.Study.Classes[0].Median : null,
                CaseMedian = _model is TdaModel && !isNominal ? cells.Study.Classes[1].Median : null,
            };
        })]);
    }
}

// Compares new patients with the study that a model was fitted to.
public static partial class ModelChecks
{
    /// <summary>Looks at each marker for another unit, a shifted assay, stray zeros, or far more values at a limit.</summary>
    /// <param name="model">The model.</param>
    /// <param name="sample">The new patients. Markers are matched by name.</param>
    /// <param name="byClass">
    /// Whether its cases and controls are known, so that each is also compared with the same class of the study.
    /// </param>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers.</exception>
    public static DriftReport CheckDrift(this FittedModel model, TdaSample sample, bool byClass = false)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return DriftCheck.Of(model, sample.Data, byClass);
    }
}
