namespace Tda.MLNet;

/// <summary>Fits a <see cref="TdaModel"/> to a sample, without ML.NET.</summary>
public static class TdaFitter
{
    /// <summary>Fits the model that the settings name, or the default. Read <see cref="TdaTraining.Warnings"/> before trusting it.</summary>
    /// <exception cref="TdaDataException">The sample or the settings cannot give a model.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static TdaModel Fit(TdaSample sample, TdaSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return Fit(sample.BinaryData, settings ?? new(), new Workers(1, cancellation));
    }

    internal static TdaModel Fit(Dataset data, TdaSettings settings, Workers control)
    {
        settings.Check();
        ModelState state = settings.Contrast is { } contrast && contrast.Cases.Count + contrast.Controls.Count > 2
            ? FitContrast(data, contrast, settings, control)
            : StateFitter.Fit(data, settings, control);
        TdaModel? model = null;
        var auc = new Lazy<double?>(() => new ScoreTally(model!.Score(data), data.GetCaseFlags(), data.Weights).Auc());
        return model = new(state with { Training = state.Training with { EmpiricalAuc = auc } });
    }

    private static ModelState FitContrast(Dataset data, TdaContrast contrast, TdaSettings settings, Workers control)
    {
        string[] diagnoses = data.Diagnoses ?? throw new TdaDataException(
            $"The model is of {contrast}, so each row needs its diagnosis. Take the sample from TdaMulticlassSample.For.");
        Dataset classes = data.WithClasses(diagnoses, [.. contrast.Controls.Keys, .. contrast.Cases.Keys]);
        ModelState fitted = StateFitter.Fit(classes, settings with { Prevalence = null }, control);
        return (fitted with { Names = [.. classes.Classes!] }).Of(contrast) with { Settings = fitted.Settings with { Prevalence = settings.Prevalence } };
    }
}
