namespace Tda.MLNet;

/// <summary>One marker's part of a patient's score.</summary>
/// <param name="Marker">The marker's name.</param>
/// <param name="Value">Above 0 it speaks for a case. It is 0 for a marker that was not measured.</param>
public readonly record struct MarkerContribution(string Marker, double Value);

/// <summary>What measuring one more marker is expected to tell about a patient.</summary>
/// <param name="Marker">The marker's name.</param>
/// <param name="Bits">The expected fall in the entropy of the diagnosis, which is at most 1 bit.</param>
/// <param name="ChanceOfCrossing">The chance that the result moves the score across the cut-off.</param>
/// <param name="Cost">The marker's cost, or 1 if no costs were given.</param>
public readonly record struct NextMarker(string Marker, double Bits, double ChanceOfCrossing, double Cost);

/// <summary>Checks of a model: on one patient, on a new file, and of its fit.</summary>
public static partial class ModelChecks
{
    /// <summary>A patient's cells from values by marker name. A marker that is not named is missing.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public static Observation[] Patient(this FittedModel model, params IEnumerable<(string Marker, double Value)> values)
    {
        var cells = new Observation?[model.Markers.Count];
        foreach (var (marker, value) in values)
        {
            ref var cell = ref cells[MarkerNames.IndexOf(model.Markers, marker)];
            cell = cell is null
                ? Observation.Exact(value)
                : throw new TdaDataException($"Marker '{marker}' is given twice. Give one value for it.");
        }

        return Array.ConvertAll(cells, cell => cell ?? Observation.Missing);
    }

    /// <summary>
    /// Each marker's part of the score, in the model's order. The parts sum to the score. A marker that is uncorrelated
    /// with the rest gets the score that it would give alone; correlated markers share their evidence, so that it is
    /// not counted twice.
    /// </summary>
    public static IReadOnlyList<MarkerContribution> Contributions(this TdaModel model, ReadOnlySpan<Observation> cells)
    {
        model.CheckWidth(cells.Length);
        var values = new double[cells.Length];
        new ContributionScorer(model).Write(cells, values);
        return [.. model.Markers.Zip(values, (marker, value) => new MarkerContribution(marker, value))];
    }

    /// <summary>
    /// The markers that the patient lacks, with the most information per cost first.
    /// It assumes the model's <see cref="TdaModel.Prevalence"/>.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="cells">What is known of the patient.</param>
    /// <param name="costs">The cost of each missing marker, by name. Null makes all equal.</param>
    /// <param name="cutoff">The score above which a patient is called positive.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="TdaDataException">A missing marker has no cost.</exception>
    public static IReadOnlyList<NextMarker> NextMarkers(
        this TdaModel model,
        ReadOnlySpan<Observation> cells,
        IReadOnlyDictionary<string, double>? costs = null,
        double cutoff = 0,
        CancellationToken cancellation = default)
    {
        model.CheckWidth(cells.Length);
        Require.Number(cutoff);
        var patient = cells.ToArray();
        var byMeasured = ScoreDistributions.Used(model).ToLookup(j => model.Uses(j, patient[j]));
        var open = byMeasured[false].Select(j => model.Markers[j])
            .Select(name => (Name: name, Cost: costs is null ? 1 : PanelProblem.CostOf(name, costs, nameof(costs))))
            .ToArray();
        var values = model.CreateWorkers(cancellation).Map(open.Length, index =>
        {
            var panel = model.SelectMarkers(byMeasured[true].Select(j => model.Markers[j]).Append(open[index].Name));
            var (bits, crossing) = ValueOfMeasuring.OfLast(
                panel, [.. byMeasured[true].Select(j => patient[j])], cutoff, cancellation);
            return new NextMarker(open[index].Name, bits, crossing, open[index].Cost);
        });
        return
        [
            .. values.OrderByDescending(next => next.Bits > 0 ? next.Bits / next.Cost : 0).ThenByDescending(next => next.Bits),
        ];
    }
}
