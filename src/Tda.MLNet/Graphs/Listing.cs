namespace Tda.MLNet.Graphs;

/// <summary>One operator, applied to the results of earlier steps.</summary>
internal sealed record Step(string Operation, int[] Inputs, Setting? Setting);

/// <summary>
/// The steps that some tensors need, in order. What no output needs is left out, and what was described twice is done once.
/// </summary>
internal sealed class Listing
{
    private readonly List<Step> _steps = [];
    private readonly Dictionary<Tensor, int> _places = [];

    public Listing(IEnumerable<Tensor> outputs)
    {
        var known = new Dictionary<string, int>();
        foreach (var tensor in Needed(outputs).OrderBy(tensor => tensor.Order))
        {
            var inputs = Array.ConvertAll(tensor.Inputs, PlaceOf);
            var key = $"{tensor.Operation}({string.Join(',', inputs)}){tensor.Setting?.Key}";
            if (known.TryAdd(key, _steps.Count))
            {
                _steps.Add(new(tensor.Operation, inputs, tensor.Setting));
            }

            _places[tensor] = known[key];
        }
    }

    public IReadOnlyList<Step> Steps => _steps;

    /// <summary>The step that gives a tensor.</summary>
    public int PlaceOf(Tensor tensor) => _places[tensor];

    // A graph can be thousands of nodes deep, which is too deep for recursion.
    private static HashSet<Tensor> Needed(IEnumerable<Tensor> outputs)
    {
        var needed = new HashSet<Tensor>();
        var waiting = new Stack<Tensor>(outputs);
        while (waiting.TryPop(out var tensor))
        {
            if (needed.Add(tensor))
            {
                Array.ForEach(tensor.Inputs, waiting.Push);
            }
        }

        return needed;
    }
}
