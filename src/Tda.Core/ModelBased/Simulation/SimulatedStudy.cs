namespace Tda.Core.ModelBased;

/// <summary>
/// A study drawn from a model, controls first. Without signal, the cases' markers are drawn as the controls' are.
/// </summary>
internal static class SimulatedStudy
{
    public static TdaSample Draw(
        TdaModel model, int controls, int cases, bool withMissing, Random random, bool withSignal = true)
    {
        var builder = new TdaSampleBuilder(model.Markers, controls + cases);
        var rates = model.Training.Rates;
        var cells = new Observation[model.Markers.Count];
        var covariates = model.Adjustment is { } adjustment ? new SimulatedCovariates(adjustment) : null;
        foreach (var (isCase, count) in new[] { (false, controls), (true, cases) })
        {
            var drawn = isCase && withSignal ? 1 : 0;
            var sampler = new PatientSampler(model.State.GetPopulation().Of(drawn), rates);
            for (var row = 0; row < count; row++)
            {
                sampler.Draw(random, cells, covariates is null ? [] : covariates.Draw(isCase ? 1 : 0, random));
                for (var j = 0; withMissing && j < cells.Length; j++)
                {
                    cells[j] = random.NextDouble() < rates[j].Missing[drawn] ? Observation.Missing : cells[j];
                }

                builder.Add(isCase, cells);
            }
        }

        return covariates?.AddTo(builder.Build()) ?? builder.Build();
    }
}
