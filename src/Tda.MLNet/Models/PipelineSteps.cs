using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Tda.MLNet.Data;
using Tda.MLNet.Internals;
using Tda.MLNet.Packing;
using Tda.MLNet.Scoring;

namespace Tda.MLNet.Models;

/// <summary>
/// Finds the steps of a pipeline without which its model gives other answers. It goes by the columns that they write,
/// since the training rows need not show it: a step that fills in missing values changes none where none is missing.
/// </summary>
internal static class PipelineSteps
{
    private static readonly string[] Results = ["Score", "Probability", "PredictedLabel"];

    /// <summary>The same model with a warning for such steps, which is saved with it.</summary>
    public static ModelState NoteIn(ModelState model, ITransformer pipeline, ISingleFeaturePredictionTransformer<object> predictor)
    {
        var steps = Chains.Steps(pipeline).ToList();
        var place = steps.IndexOf(predictor);
        if (Predictors.TrainingSchema(predictor) is not { } schema)
        {
            return model;
        }

        // A zip of format 1 has no such note, and a predictor may come without its chain.
        model = new ChangedMarkers(schema, schema[predictor.FeatureColumnName], Predictors.LayoutOf(predictor.Model), []).NoteIn(model);
        model = ChangedMarkers.NoteIn(model, ChangedInputs(model, steps[..place], schema, predictor.FeatureColumnName));
        var later = steps[(place + 1)..].Find(step => !OnlyNamesTheClass(step)
            && (Written(step, predictor.GetOutputSchema(schema)) ?? Results).Intersect(Results).Any());
        return later is null ? model : Predictors.WithOtherResults(model, $"A later step of the pipeline ({Describe(later)})");
    }

    public static string Describe(ITransformer step) =>
        (step is IPredictionTransformer<object> predictor ? predictor.Model : step).GetType().Name.Split('`')[0];

    private static bool OnlyNamesTheClass(ITransformer step) => step is KeyToValueMappingTransformer;

    // Follows the columns that the model reads back through the steps. Null stands for a whole vector of markers.
    private static IEnumerable<string?> ChangedInputs(
        ModelState model, List<ITransformer> earlier, DataViewSchema schema, string features)
    {
        HashSet<string> inputs = [.. model.Markers, .. model.Adjustment?.Inputs ?? []];
        HashSet<string> followed = [features, .. model.Adjustment?.Inputs ?? []];

        // The model takes a category by its name, however a step encoded it.
        string[] nominal = [.. model.Settings.Markers.Where(marker => marker.Categories is not null).Select(marker => marker.Name)];
        foreach (var step in Enumerable.Reverse(earlier))
        {
            foreach (var column in (Written(step, schema) ?? [.. followed]).Where(followed.Contains).Except(nominal).ToList())
            {
                var sources = Carried(step, column, schema);
                if (sources is not null && (!inputs.Contains(column) || column == features || sources.SequenceEqual([column])))
                {
                    followed.Remove(column);
                    followed.UnionWith(sources);
                }
                else if (inputs.Contains(column) && IsNew(column, step, schema))
                {
                    // The model asks for the derived column by its own name, so the measured one cannot be taken for it.
                    followed.Remove(column);
                }
                else
                {
                    yield return inputs.Contains(column) ? column : null;
                }
            }
        }
    }

    // A zip keeps no hidden column, and so no sign that a name was used twice. The step's own inputs then show it.
    private static bool IsNew(string column, ITransformer step, DataViewSchema schema) =>
        schema.Count(each => each.Name == column) < 2 && Sources(step, column, schema)?.Contains(column) == false;

    // The columns whose values a step only joins, copies or converts into this one. Null if it does more.
    private static IEnumerable<string>? Carried(ITransformer step, string column, DataViewSchema schema) => step switch
    {
        ColumnConcatenatingTransformer joining => joining.Columns.First(each => each.outputColumnName == column).inputColumnNames,
        MarkerPacker packer => packer.Markers.Select(marker => marker.Name),
        ColumnCopyingTransformer or TypeConvertingTransformer => Sources(step, column, schema),
        _ => null,
    };

    private static string[]? Sources(ITransformer step, string column, DataViewSchema schema) => IfBound(() =>
    {
        if (Chains.ColumnPairs(step) is [_, ..] pairs)
        {
            return pairs.Where(pair => pair.Output == column).Select(pair => pair.Input);
        }

        var mapper = step.GetRowToRowMapper(schema);
        return mapper.GetDependencies([mapper.OutputSchema[column]]).Select(input => input.Name);
    });

    private static string[]? Written(ITransformer step, DataViewSchema schema) => IfBound(() => step switch
    {
        ColumnSelectingTransformer or RowFacts or PatientFlags => [],
        MarkerPacker packer => [packer.Output],
        ColumnConcatenatingTransformer joining => joining.Columns.Select(each => each.outputColumnName),
        _ when Chains.ColumnPairs(step) is [_, ..] pairs => pairs.Select(pair => pair.Output),
        _ => Uses(step.GetOutputSchema(schema)).Except(Uses(schema)).Select(use => use.Name),
    });

    private static IEnumerable<(string Name, int Count)> Uses(DataViewSchema schema) =>
        schema.GroupBy(column => column.Name, (name, same) => (name, same.Count()));

    // Null if it cannot be told, since the step's inputs are no longer among the columns. The worst is then assumed.
    private static string[]? IfBound(Func<IEnumerable<string>> names)
    {
        try
        {
            return [.. names()];
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }
}
