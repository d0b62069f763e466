using Tda.MLNet.Data;
using Tda.MLNet.Graphs;

namespace Tda.MLNet.Calculator;

/// <summary>
/// What a calculator asks for, and the graph that answers. page.js knows the inputs and outputs by their names.
/// </summary>
internal sealed class CalculatorForm
{
    public CalculatorForm(FittedModel model, CalculatorOptions options)
    {
        ChangedMarkers.RequireNone(model, "a calculator");
        Fields = Field.Of(model, options);
        var codings = model.Adjustment?.Covariates ?? [];
        Covariates =
        [
            .. codings.Select(coding => new
            {
                coding.Name,
                Unit = Field.UnitOf(model, options, coding.Name),
                coding.Levels,
                coding.Minimum,
                coding.Maximum,
                IsTwoValued = coding.IsNumeric && !coding.IsGraded,
            }),
        ];

        // A pre-test probability of the patient's own is typed in the prevalence's place, so its column is always missing.
        var given = codings.Select((_, c) => Tensor.Input("covariates").At(Axis.Marker, c));
        Tensor[] covariates = model.Adjustment?.PretestColumn is null ? [.. given] : [.. given, 0];
        var cells = CellGraph.From(model.State, Tensor.Input("value"), Tensor.Input("otherEnd"));
        var graph = new ModelGraph(model.State, cells, Array.ConvertAll(Fields, field => field.TakesLimits), covariates);
        var check = new CheckGraph(graph);
        var prevalences = Tensor.Input("prevalences");
        var probabilities = graph.Probabilities(prevalences);
        Outputs = new()
        {
            ["probabilities"] = probabilities,
            ["pretests"] = graph.Pretests(prevalences),
            ["isUsed"] = cells.Coarsened().IsMeasured,
            ["isOutside"] = cells.IsOutsideTrainingRange(),
            ["isOdd"] = check.IsOdd,
            ["turn"] = check.Turn,
            ["isRare"] = check.IsRare,
        };
        if (codings.Length > 0)
        {
            Outputs["isDoubtful"] = Tensor.Stack(Axis.Marker, [.. graph.Covariates!.IsDoubtful]);
        }

        if (model is TdaModel)
        {
            var decided = new DecisionGraph(graph, prevalences);
            Outputs["score"] = graph.Score;
            Outputs["decision"] = decided.Decision;
            Outputs["nextMarker"] = decided.NextMarker;
            Outputs["contributions"] = EvidenceGraph.Contributions(graph, against: 0, inFavour: 1);
            return;
        }

        var count = model.State.Classes.Count;
        var likeliest = Outputs["likeliest"] = probabilities.IndexOfMost(Axis.Class, count);
        var isRival = !Tensor.Indices(Axis.Class, count).IsEqualTo(likeliest)
            & Tensor.Along(Axis.Class, model.State.Training.Counts.Select(rows => rows > 0));
        var next = Outputs["next"] = isRival.Then(probabilities, -1).IndexOfMost(Axis.Class, count);
        Outputs["contributions"] = EvidenceGraph.Contributions(graph, against: next, inFavour: likeliest);
    }

    public Field[] Fields { get; }

    public object[] Covariates { get; }

    public Dictionary<string, Tensor> Outputs { get; }
}
