namespace Tda.Core.Panels;

/// <summary>
/// The model-based AUC of panels, with an account of the work that a search has done, in nominal nanoseconds.
/// </summary>
internal sealed class PanelMerit(TdaModel model, PanelOptions options, CancellationToken cancellation) : IPanelObjective
{
    private const double WorkPerEffort = 3e10;

    private readonly double _allowance = options.Effort > 0
        ? options.Effort * WorkPerEffort
        : throw Require.Refusal(nameof(options.Effort), options.Effort, "a number above 0");
    private readonly Lazy<HaltonNormals> _points = ScoreDistributions.Points(model, options.Seed);
    private readonly Dictionary<string, double> _simulated = [];
    private double _work;

    /// <summary>The share of the allowed work that is done.</summary>
    public double ShareSpent => _work / _allowance;

    public ScoreForm FormOf(int[] markers) => model.FormOf(markers);

    public void Spend(double work)
    {
        cancellation.ThrowIfCancellationRequested();
        _work += work;
    }

    public double Auc(IEnumerable<int> panel)
    {
        int[] markers = [.. panel.Where(j => !model.MarkerModels[j].IsIgnored).Order()];
        var key = FormOf(markers) >= ScoreForm.Quadratic ? null : string.Join(' ', markers);
        if (key is not null && _simulated.TryGetValue(key, out var known))
        {
            return known;
        }

        Spend(Work(markers));
        var auc = ScoreDistributions.Auc(model, markers, _points, cancellation);
        return key is null ? auc : _simulated[key] = auc;
    }

    public double Evaluate(int[] panel) => panel.Length == 0 ? 0.5 : Auc(panel);

    // Late in the allowance the last ranking is retained, and in the end only the finished panel is evaluated.
    public (int[] Ranking, int TrialCount) Shortlist(int[] panel, int[] candidates, Func<int, double> getPrice) =>
        (candidates, panel.Length <= options.Required.Count || ShareSpent + (candidates.Length * Work([.. panel, candidates[0]]) / _allowance) < 0.5
            ? candidates.Length
            : ShareSpent < 0.9 ? 1 : 0);

    public double Work(int[] markers)
    {
        double size = markers.Length;
        var form = FormOf(markers);
        if (form >= ScoreForm.Quadratic)
        {
            return form == ScoreForm.Linear
                ? 1000 + (size * size * (20 + (size / 10)))
                : 15_000 + (size * size * (200 + (3 * size)));
        }

        // A patient with several markers in intervals needs an integral over all of them at once.
        var intervals = markers.Sum(j => new Assay(model.Classes.Controls.Margins[j], model.Training.Rates[j]).IntervalShare);
        double residual = model.State.Classes.Calibration.Residual is { } basis ? basis.InputCount * (20 + basis.CentreCount + basis.InputCount) : 0;
        return model.State.Classes.Clusters.Length * ScoreDistributions.PointCount * ((150 * size) + residual
            + (intervals * (500 + (intervals * (400 + (10 * intervals))))));
    }
}
