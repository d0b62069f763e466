namespace Tda.Reporting.Analysis;

/// <summary>The two-class test as it was developed: its panels, its markers and its checks. Nothing here reads the validation cohort.</summary>
internal sealed class Findings
{
    /// <summary>The maximum number of markers that get a chart each, and that are checked.</summary>
    public const int MaxChartCount = 12;

    private readonly Dictionary<string, double> _markerAucs;
    private readonly Dictionary<string, MarkerView> _views = [];

    public Findings(TdaSample sample, PanelComparisonResult panels, TdaEvaluation test, ReportOptions options, CancellationToken cancellation)
    {
        (Sample, Panels, Test, Options, Cancellation) = (sample, panels, test, options, cancellation);
        _markerAucs = Model.Markers.Where(marker => !Model.Marker(marker).IsIgnored)
            .ToDictionary(marker => marker, marker => Model.SelectMarkers([marker]).Predict(sample).Accuracy.Roc.Auc);
        Ranked = [.. _markerAucs.Keys.OrderByDescending(PanelModel.Markers.Contains).ThenByDescending(GetMarkerAuc)];
    }

    /// <summary>The cases and the controls.</summary>
    public TdaSample Sample { get; }

    public PanelComparisonResult Panels { get; }

    public TdaEvaluation Test { get; }

    public ReportOptions Options { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Of all markers.</summary>
    public TdaModel Model => Panels.Model;

    /// <summary>Of the chosen panel, with its cut-offs.</summary>
    public TdaModel PanelModel => Test.Model;

    public double StudyPrevalence => Model.Training.CaseWeight / (Model.Training.CaseWeight + Model.Training.ControlWeight);

    /// <summary>The markers that the model uses: the panel's first, and within that the strongest first.</summary>
    public IReadOnlyList<string> Ranked { get; }

    /// <summary>The panel's markers that the model uses.</summary>
    public IReadOnlyList<MarkerView> Panel => field ??= [.. Ranked.Intersect(PanelModel.Markers).Select(GetView)];

    public IReadOnlyList<MarkerView> Charted => field ??= [.. Ranked.Take(MaxChartCount).Select(GetView)];

    public IReadOnlyDictionary<string, MarkerDirection> Directions => field ??= PanelModel.Directions().ToDictionary(direction => direction.Marker);

    /// <summary>The median of each of the panel's markers, in its model's order.</summary>
    public IReadOnlyList<Observation> TypicalPatient => field ??= [.. PanelModel.Markers.Select(marker => Distribution.Of(Sample, marker).Nearest(0.5))];

    public FitCheck Fit => field ??= Model.SelectMarkers(Model.Markers.Intersect(Ranked.Take(MaxChartCount))).CheckFit(Sample, Options.Seed, Cancellation);

    /// <summary>The apparent AUC of a marker's own score. It orders the markers, and is not shown.</summary>
    public double GetMarkerAuc(string marker) => _markerAucs.GetValueOrDefault(marker, double.NaN);

    public MarkerView GetView(string marker) => _views.GetValueOrDefault(marker) ?? (_views[marker] = new(Sample, marker, Options.WithUnit(marker), Model.Settings.GetMarkerOptions(marker).Categories));

    /// <summary>Says which markers a figure or a table shows, if not all.</summary>
    public string? DescribeSelection(int shownCount) =>
        shownCount >= Ranked.Count ? null : $"These are the {Count(shownCount)} strongest of {Count(Ranked.Count)} markers, the panel's first.";
}
