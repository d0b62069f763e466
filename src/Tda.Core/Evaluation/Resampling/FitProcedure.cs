namespace Tda.Core.Evaluation;

/// <summary>Everything from rows to the model that is saved. Each fold of a cross-validation runs the same procedure.</summary>
/// <param name="Settings">Of the fit to all markers and all classes.</param>
internal sealed record FitProcedure(TdaSettings Settings)
{
    /// <summary>Whether detection limits that differ between rows are replaced by a common one.</summary>
    public bool UsesCommonLimits { get; init; }

    /// <summary>Of several classes: their prevalences where the model is used, or null for the study's.</summary>
    public IReadOnlyDictionary<string, double>? Prevalences { get; init; }

    /// <summary>Of several classes: derives the two-class test from the model of all rows. A fold takes the same sides.</summary>
    public Func<TdaMulticlassModel, TdaModel?>? Contrast { get; init; }

    /// <summary>The markers that the test retains, or null for all.</summary>
    public IReadOnlyList<string>? Panel { get; init; }

    /// <summary>What the test's cut-offs are to achieve. The first gives PredictedLabel.</summary>
    public IReadOnlyList<CutoffTarget> Targets { get; init; } = [];

    /// <summary>The procedure that gave a model, and the columns that it needs. A panel is refitted with the markers that it omits.</summary>
    public static (FitProcedure Procedure, Dataset Data) FromModel(TdaModel model, TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(sample);
        TdaMarkerOptions[] omitted = [.. model.Training.OmittedMarkers.Where(marker => sample.Markers.Contains(marker.Name))];
        HashSet<string> names = [.. sample.SelectMarkers(model.Markers).Markers, .. omitted.Select(marker => marker.Name)];
        Dataset data = sample.BinaryData.SelectMarkers(omitted.Length == 0 ? model.Markers : sample.Markers.Where(names.Contains));

        // A sample without diagnoses can be fitted only as the two sides of a contrast.
        TdaSettings settings = model.Settings with
        {
            Markers = [.. model.Settings.Markers, .. omitted],
            Contrast = data.Diagnoses is null ? null : model.Settings.Contrast,
        };
        return (new(settings) { Panel = model.Markers, Targets = [.. model.Cutoffs.Select(cutoff => cutoff.Target)] }, data);
    }

    /// <summary>Fits all markers and all classes.</summary>
    public FittedModel Fit(Dataset data, CancellationToken cancellation)
    {
        TdaSettings settings = UsesCommonLimits ? CommonLimits.Impose(data).AddTo(Settings) : Settings;
        if (data.Classes is null)
        {
            return TdaFitter.Fit(data, settings, new Workers(1, cancellation));
        }

        TdaMulticlassModel model = TdaMulticlassFitter.Fit(data, settings, new Workers(1, cancellation));
        return Prevalences is null ? model : model.WithPrevalences(Prevalences);
    }

    /// <summary>The two-class test, without cut-offs. Null for several classes without a contrast.</summary>
    public TdaModel? DeriveTest(FittedModel model)
    {
        TdaModel? test = model as TdaModel ?? Contrast?.Invoke((TdaMulticlassModel)model);
        return Panel is null ? test : test?.SelectMarkers(Panel);
    }
}
