namespace Tda.MLNet;

/// <summary>Fits a <see cref="TdaMulticlassModel"/> to a sample, without ML.NET.</summary>
public static class TdaMulticlassFitter
{
    /// <summary>Fits the model. Read <see cref="FittedModel.Warnings"/> before trusting it.</summary>
    /// <remarks>
    /// With two classes it is the model of <see cref="TdaFitter"/>, and the second class is the case, unless the first
    /// is "True", "Yes" or "1".
    /// With more, the classes always borrow from each other.
    /// Margins and Correlation then only fix the form, and the order of the classes changes nothing.
    /// </remarks>
    /// <exception cref="TdaDataException">The sample or the settings cannot give a model.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static TdaMulticlassModel Fit(
        TdaMulticlassSample sample, TdaSettings? settings = null, CancellationToken cancellation = default) =>
        Fit((sample ?? throw new ArgumentNullException(nameof(sample))).Data, settings ?? new(), new Workers(1, cancellation));

    internal static TdaMulticlassModel Fit(
        Dataset sample, TdaSettings settings, Workers control)
    {
        if (settings.PretestColumn is { } column)
        {
            throw new TdaDataException(
                $"One pre-test probability, as in '{column}', cannot describe several diagnoses. Leave it out, or fit two classes.");
        }

        // Two classes are fitted with the case second, as the paper's models and the stated directions have it.
        var isCaseFirst = sample.Classes!.Count == 2 && ClassNames.CaseOf(sample.Classes) == 0;
        var ordered = isCaseFirst
            ? sample with { Classes = [.. sample.Classes.Reverse()], Labels = Array.ConvertAll(sample.Labels, k => 1 - k) }
            : sample;
        var state = StateFitter.Fit(ordered, settings with { Contrast = null }, control);
        double[][] swap = [[0, 1], [1, 0]];
        return new(state with
        {
            Names = [.. sample.Classes],
            Settings = state.Settings with { Prevalence = null },
            StatedShares = settings.Prevalence is not { } stated ? null : isCaseFirst ? [stated, 1 - stated] : [1 - stated, stated],
            Classes = isCaseFirst ? state.Classes.With(cluster => cluster with { Class = 1 - cluster.Class }) : state.Classes,
            Training = isCaseFirst ? state.Training.Regrouped(swap) : state.Training,
            Adjustment = isCaseFirst ? state.Adjustment?.Regrouped(swap) : state.Adjustment,
        });
    }
}
