using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Microsoft.ML.Runtime;

namespace Tda.MLNet.Internals;

/// <summary>
/// A saveable transformer that adds columns row by row. ML.NET supplies the lazy views and the parallel cursors.
/// </summary>
internal abstract class ColumnAdder(IHost host) : ITransformer
{
    public bool IsRowToRowMapper => true;

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        RowToRowMapperTransform.GetOutputSchema(inputSchema, MakeMapper(inputSchema));

    public IDataView Transform(IDataView input) => Apply(input);

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => Apply(new EmptyDataView(host, inputSchema));

    public abstract void Save(ModelSaveContext ctx);

    /// <summary>Checks the input's columns, and says what is added to them.</summary>
    protected abstract Binding Bind(DataViewSchema schema);

    private RowToRowMapperTransform Apply(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new(host, input, MakeMapper(input.Schema), MakeMapper);
    }

    private Mapper MakeMapper(DataViewSchema schema) => new(this, Bind(schema));

    /// <param name="Inputs">The columns that are read.</param>
    /// <param name="Outputs">The columns that are added.</param>
    /// <param name="MakeGetter">Makes the getter of one output, for one cursor.</param>
    /// <param name="Export">Writes the same into an ONNX graph, or throws to say why it cannot.</param>
    protected sealed record Binding(
        DataViewSchema.Column[] Inputs,
        DataViewSchema.DetachedColumn[] Outputs,
        Func<DataViewRow, int, Delegate> MakeGetter,
        Action<OnnxGraph> Export);

    private sealed class Mapper(ColumnAdder parent, Binding binding) : IRowMapper, ISaveAsOnnx
    {
        public DataViewSchema.DetachedColumn[] GetOutputColumns() => binding.Outputs;

        public Func<int, bool> GetDependencies(Func<int, bool> activeOutput)
        {
            var needed = Enumerable.Range(0, binding.Outputs.Length).Any(activeOutput)
                ? binding.Inputs.Select(column => column.Index).ToHashSet()
                : [];
            return needed.Contains;
        }

        public Delegate?[] CreateGetters(DataViewRow input, Func<int, bool> activeOutput, out Action? disposer)
        {
            disposer = null;
            return [.. Enumerable.Range(0, binding.Outputs.Length)
                .Select(output => activeOutput(output) ? binding.MakeGetter(input, output) : null)];
        }

        public ITransformer GetTransformer() => parent;

        public void Save(ModelSaveContext ctx) => parent.Save(ctx);

        // Saying no here would make ML.NET drop this step and all before it, with a line in the log.
        public bool CanSaveOnnx(OnnxContext ctx) => true;

        public void SaveAsOnnx(OnnxContext ctx) => binding.Export(new OnnxGraph(ctx));
    }
}
