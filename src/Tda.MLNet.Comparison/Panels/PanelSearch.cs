namespace Tda.MLNet.Comparison;

/// <summary>The allowed panels, and the search for the best at each cost in some training rows. A panel is its marker indices.</summary>
internal sealed class PanelSearch
{
    private const int MaxEnumeratedMarkers = 8, MinShortlistLength = 3;

    /// <summary>At an effort of 1, the searches of all splits together may score this many rows.</summary>
    private const double RowsPerEffort = 5e6;

    private readonly int[] _usable;
    private readonly int _shortlistLength;

    /// <exception cref="TdaDataException">No panel is allowed.</exception>
    public PanelSearch(TdaModel model, PanelOptions options, int splitCount)
    {
        Problem = new(model.Markers, options);
        _usable = Problem.ListUsable(model);
        Full = [.. Problem.Required.Concat(_usable).Order()];
        All = Problem.Candidates.Length > MaxEnumeratedMarkers ? null :
        [
            .. Enumerable.Range(0, 1 << Problem.Candidates.Length)
                .Select(subset => Problem.Required.Concat(Problem.Candidates.Where((_, k) => ((subset >> k) & 1) == 1)).Order().ToArray())
                .Where(Problem.Allows),
        ];
        double rowCount = model.Training.Counts.Sum(count => Math.Min(count, TrainingAuc.MaxRowsPerClass));
        double affordable = options.Effort * RowsPerEffort / ((splitCount + 1) * rowCount * TrainingAuc.SearchedStepCount);
        _shortlistLength = All is null ? (int)Math.Clamp(affordable, MinShortlistLength, TdaLimits.Markers) : MaxEnumeratedMarkers;
    }

    public PanelProblem Problem { get; }

    /// <summary>Every usable marker, whatever that costs.</summary>
    public int[] Full { get; }

    /// <summary>Null if they are too many to list.</summary>
    public int[][]? All { get; }

    /// <summary>The panels that no other beats for the same cost or less, cheapest first.</summary>
    public List<FoundPanel> FindFrontier(TdaModel model, Dataset training, CancellationToken cancellation)
    {
        var objective = new TrainingAuc(model, training, _shortlistLength, cancellation);
        var archive = new FrontierPanels();

        // Two markers may be of use only together, so among few markers the search starts from the best pair.
        int[] start = Problem.Required;
        foreach (int[] panel in All?.Where(panel => panel.Length <= Problem.Required.Length + 2 && !panel.Except(Full).Any()) ?? [])
        {
            archive.Offer(panel, objective.Evaluate(panel), Problem.Cost(panel)[0]);
            start = archive.Panels[^1].Markers;
        }

        // Gain alone finds the best expensive panels, and gain per price the best cheap ones.
        Func<int, double> getPrice = Problem.CreatePrices(_usable);
        ForwardSelection.Run(Problem, start, _usable, _ => 1, objective, archive);
        if (_usable.Select(getPrice).Distinct().Count() > 1)
        {
            ForwardSelection.Run(Problem, Problem.Required, _usable, getPrice, objective, archive);
        }

        return archive.Panels;
    }
}
