using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Tda.MLNet.Graphs;

namespace Tda.MLNet.Internals;

/// <summary>Writes tensors into the ONNX graph that ConvertToOnnx is building.</summary>
internal sealed class OnnxGraph
{
    // The first with Equal on floats. ML.NET writes at most version 12.
    private const int OperatorSet = 11;

    private readonly OnnxContext _context;
    private int _count;

    public OnnxGraph(OnnxContext context)
    {
        context.CheckOpSetVersion(OperatorSet, "TDA");
        _context = context;
    }

    /// <summary>A column of numbers, with its slots along <see cref="Axis.Marker"/>.</summary>
    public Tensor Column(DataViewSchema.Column column) => Variable(column).FromColumn(column.Type.GetValueCount());

    /// <summary>A column as it is, rows by slots.</summary>
    public Tensor Variable(DataViewSchema.Column column) => Tensor.Input(_context.GetVariableName(column.Name));

    public void AddColumns(params (DataViewSchema.DetachedColumn Column, Tensor Value)[] columns) =>
        Assign([.. columns.Select(each =>
            (_context.AddIntermediateVariable(each.Column.Type, each.Column.Name), each.Column.Type, each.Value))]);

    /// <summary>Gives variables that ML.NET has declared their values.</summary>
    public void Assign(params (string Variable, DataViewType Type, Tensor Value)[] outputs)
    {
        var columns = Array.ConvertAll(outputs, output => output.Value.ToColumn(output.Type.GetValueCount()));
        var listing = new Listing(columns);
        var names = new List<string>();
        foreach (var step in listing.Steps)
        {
            names.Add(step.Setting switch
            {
                Setting.Variable input => input.Name,
                Setting.Numbers { Shape: [] } scalar => _context.AddInitializer(scalar.Values[0], NextName()),
                Setting.Numbers numbers => _context.AddInitializer(numbers.Values, numbers.Shape, NextName()),
                Setting.Indices indices => _context.AddInitializer(indices.Values, [indices.Values.Length], NextName()),
                Setting.Texts texts => _context.AddInitializer(texts.Values, [texts.Values.Length], NextName()),
                _ => AddNode(step, names, _context.AddIntermediateVariable(null, NextName(), skip: true)),
            });
        }

        foreach (var (output, column) in outputs.Zip(columns))
        {
            AddNode(
                new("Cast", [listing.PlaceOf(column)], new Setting.Target(output.Type.GetItemType().RawType)),
                names,
                output.Variable);
        }
    }

    private string AddNode(Step step, List<string> names, string output)
    {
        var inputs = step.Inputs.Select(input => names[input]);
        var domain = step.Setting is Setting.Table ? "ai.onnx.ml" : "";
        var node = _context.CreateNode(step.Operation, inputs, [output], _context.GetNodeName(output + step.Operation), domain);
        switch (step.Setting)
        {
            case Setting.Integer integer:
                node.AddAttribute(integer.Name, integer.Value);
                break;
            case Setting.Integers integers:
                node.AddAttribute(integers.Name, integers.Values);
                break;
            case Setting.Table table:
                node.AddAttribute("keys_strings", table.Keys);
                node.AddAttribute("values_int64s", table.Values);
                break;
            case Setting.Target target:
                node.AddAttribute("to", target.Type);
                break;
        }

        return output;
    }

    // ML.NET makes a repeated name unique by trying every suffix, so numbering them here keeps a large export from
    // being quadratic.
    private string NextName() => FormattableString.Invariant($"tda.{_count++}.");
}
