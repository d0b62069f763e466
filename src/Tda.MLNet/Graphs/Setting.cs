using System.Runtime.InteropServices;

namespace Tda.MLNet.Graphs;

/// <summary>What a node has besides its inputs: a constant's values, an input's name, or an operator's attribute.</summary>
internal abstract record Setting
{
    /// <summary>Equal for settings of equal content.</summary>
    public string Key => GetType().Name + Content;

    protected abstract string Content { get; }

    public sealed record Numbers(double[] Values, long[] Shape) : Setting
    {
        protected override string Content =>
            string.Join(',', Shape) + ":" + Convert.ToBase64String(MemoryMarshal.AsBytes(Values.AsSpan()));
    }

    public sealed record Indices(long[] Values) : Setting
    {
        protected override string Content => string.Join(',', Values);
    }

    public sealed record Texts(string[] Values) : Setting
    {
        protected override string Content => string.Join('\0', Values);
    }

    public sealed record Table(string[] Keys, long[] Values) : Setting
    {
        protected override string Content => string.Join('\0', Keys) + string.Join(',', Values);
    }

    public sealed record Variable(string Name) : Setting
    {
        protected override string Content => Name;
    }

    public sealed record Integer(string Name, long Value) : Setting
    {
        protected override string Content => Name + Value;
    }

    public sealed record Integers(string Name, long[] Values) : Setting
    {
        protected override string Content => Name + string.Join(',', Values);
    }

    /// <summary>The type that a cast gives.</summary>
    public sealed record Target(Type Type) : Setting
    {
        protected override string Content => Type.Name;
    }
}
