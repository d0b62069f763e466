namespace Tda.MLNet.Graphs;

/// <summary>
/// A value in a graph of ONNX's standard operators: doubles or Booleans, along each <see cref="Axis"/>. Arithmetic on
/// it computes nothing, and only describes the result. A <see cref="Listing"/> puts the description in order, for ONNX
/// or for the calculator.
/// </summary>
internal sealed class Tensor
{
    public const int Rank = (int)Axis.Row + 1;

    private static long _made;

    private Tensor(string operation, Tensor[] inputs, Setting? setting)
    {
        Operation = operation;
        Inputs = inputs;
        Setting = setting;
    }

    /// <summary>Rises as tensors are made, so each comes after its inputs.</summary>
    public long Order { get; } = Interlocked.Increment(ref _made);

    public string Operation { get; }

    public Tensor[] Inputs { get; }

    public Setting? Setting { get; }

    public static implicit operator Tensor(double value) => new("Constant", [], new Setting.Numbers([value], []));

    public static Tensor operator +(Tensor left, Tensor right) => left.Apply("Add", right);

    public static Tensor operator -(Tensor left, Tensor right) => left.Apply("Sub", right);

    public static Tensor operator *(Tensor left, Tensor right) => left.Apply("Mul", right);

    public static Tensor operator /(Tensor left, Tensor right) => left.Apply("Div", right);

    public static Tensor operator -(Tensor value) => value.Apply("Neg");

    public static Tensor operator <(Tensor left, Tensor right) => left.Apply("Less", right);

    public static Tensor operator >(Tensor left, Tensor right) => left.Apply("Greater", right);

    /// <summary>Neither side may be NaN.</summary>
    public static Tensor operator <=(Tensor left, Tensor right) => !(left > right);

    /// <summary>Neither side may be NaN.</summary>
    public static Tensor operator >=(Tensor left, Tensor right) => !(left < right);

    public static Tensor operator &(Tensor left, Tensor right) => left.Apply("And", right);

    public static Tensor operator |(Tensor left, Tensor right) => left.Apply("Or", right);

    public static Tensor operator !(Tensor value) => value.Apply("Not");

    /// <summary>A value that is given when the graph runs.</summary>
    public static Tensor Input(string name) => new("Input", [], new Setting.Variable(name));

    /// <summary>A constant along one axis.</summary>
    public static Tensor Along(Axis axis, IEnumerable<double> values)
    {
        double[] all = [.. values];
        return Constant(all, (axis, all.Length));
    }

    /// <summary>0, 1, 2 and so on.</summary>
    public static Tensor Indices(Axis axis, int length) =>
        Along(axis, Enumerable.Range(0, length).Select(index => (double)index));

    /// <summary>A Boolean constant along one axis.</summary>
    public static Tensor Along(Axis axis, IEnumerable<bool> values) => Along(axis, values.Select(value => value ? 1.0 : 0)) > 0;

    /// <summary>A constant, whose values run through the later axes first.</summary>
    public static Tensor Constant(IEnumerable<double> values, params (Axis Axis, int Length)[] lengths)
    {
        long[] shape = [.. Enumerable.Repeat(1, Rank)];
        foreach (var (axis, length) in lengths)
        {
            shape[(int)axis] = length;
        }

        return new("Constant", [], new Setting.Numbers([.. values], shape));
    }

    /// <summary>The parts must have the same lengths along every other axis.</summary>
    public static Tensor Stack(Axis axis, params Tensor[] parts) =>
        new("Concat", parts, new Setting.Integer("axis", (long)axis));

    /// <summary>A column of ML.NET, rows by slots, with its slots along <see cref="Axis.Marker"/>.</summary>
    public Tensor FromColumn(int slots) =>
        As(typeof(double)).Transpose(1, 0).Reshape(1, 1, 1, slots, 1, -1);

    /// <summary>Rows by slots, from a tensor with one axis besides the rows.</summary>
    public Tensor ToColumn(int slots) => Reshape(slots, -1).Transpose(1, 0);

    public Tensor Log() => Apply("Log");

    public Tensor Exp() => Apply("Exp");

    public Tensor Abs() => Apply("Abs");

    public Tensor Sqrt() => Apply("Sqrt");

    public Tensor Squared() => this * this;

    public Tensor Pow(Tensor power) => Apply("Pow", power);

    public Tensor AtLeast(Tensor bound) => Apply("Max", bound);

    public Tensor AtMost(Tensor bound) => Apply("Min", bound);

    public Tensor Clamp(Tensor least, Tensor most) => AtLeast(least).AtMost(most);

    public Tensor IsEqualTo(Tensor other) => Apply("Equal", other);

    /// <summary>Through floats, for which every runtime has the operator.</summary>
    public Tensor IsNaN() => As(typeof(float)).Apply("IsNaN");

    /// <summary>Chooses by this Boolean tensor. What is not chosen may be NaN.</summary>
    public Tensor Then(Tensor ifTrue, Tensor ifFalse) => Apply("Where", ifTrue, ifFalse);

    /// <summary>This Boolean tensor as 1 and 0.</summary>
    public Tensor Indicator() => As(typeof(double));

    public Tensor As(Type type) => new("Cast", [this], new Setting.Target(type));

    public Tensor Sum(Axis axis) => Reduce("ReduceSum", axis);

    public Tensor Least(Axis axis) => Reduce("ReduceMin", axis);

    public Tensor Most(Axis axis) => Reduce("ReduceMax", axis);

    /// <summary>log Σ exp along an axis.</summary>
    public Tensor LogSum(Axis axis)
    {
        var most = Most(axis);
        return most + (this - most).Exp().Sum(axis).Log();
    }

    /// <summary>The shares whose logarithms these are, up to a constant.</summary>
    public Tensor Normalised(Axis axis) => (this - LogSum(axis)).Exp();

    /// <summary>The first index at which this Boolean tensor is true, or else the axis's length.</summary>
    public Tensor First(Axis axis, int length) => Then(Indices(axis, length), length).Least(axis);

    /// <summary>The first index of the largest value.</summary>
    public Tensor IndexOfMost(Axis axis, int length) => IsEqualTo(Most(axis)).First(axis, length);

    /// <summary>One index of an axis, which stays with length 1.</summary>
    public Tensor At(Axis axis, int index) => Take(axis, [index]);

    public Tensor Take(Axis axis, IEnumerable<int> indices) =>
        new("Gather", [this, Integers([.. indices.Select(index => (long)index)])], new Setting.Integer("axis", (long)axis));

    /// <summary>The texts that this tensor's whole numbers index.</summary>
    public Tensor Pick(string[] texts) =>
        new Tensor("Constant", [], new Setting.Texts(texts)).Apply("Gather", As(typeof(long)));

    /// <summary>The number listed for each of this tensor's texts, or −1.</summary>
    public Tensor LookUp(string[] texts, long[] numbers) => new("LabelEncoder", [this], new Setting.Table(texts, numbers));

    /// <summary>Swaps <see cref="Axis.Marker"/> and <see cref="Axis.Other"/>, so that a column becomes a row.</summary>
    public Tensor Transposed() => Transpose(0, 1, 2, (long)Axis.Other, (long)Axis.Marker, 5);

    private static Tensor Integers(long[] values) => new("Constant", [], new Setting.Indices(values));

    private Tensor Reshape(params long[] shape) => Apply("Reshape", Integers(shape));

    private Tensor Transpose(params long[] order) => new("Transpose", [this], new Setting.Integers("perm", order));

    private Tensor Reduce(string operation, Axis axis) => new(operation, [this], new Setting.Integers("axes", [(long)axis]));

    private Tensor Apply(string operation, params Tensor[] others) => new(operation, [this, .. others], null);
}
