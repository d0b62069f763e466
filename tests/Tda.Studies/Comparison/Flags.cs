using System.Globalization;
using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

/// <summary>A study's arguments: a folder for its results, then flags such as <c>--methods auto,lr</c>.</summary>
internal sealed class Flags
{
    private readonly Dictionary<string, string> _values;

    public Flags(string[] arguments, params string[] known)
    {
        _values = arguments.Skip(1).Chunk(2).ToDictionary(pair => pair[0], pair => pair[^1]);
        if (arguments.Length % 2 == 0 || arguments[0].StartsWith("--", StringComparison.Ordinal)
            || _values.Keys.Except(known).Any())
        {
            throw new ArgumentException($"Give a folder for the results, then a value for any of: {string.Join(' ', known)}.");
        }

        Folder = arguments[0];

        // Math.NET's own threads only slow matrices this small.
        MathNet.Numerics.Control.UseSingleThread();
    }

    public string Folder { get; }

    public int Number(string flag, int otherwise) =>
        _values.TryGetValue(flag, out var value) ? int.Parse(value, CultureInfo.InvariantCulture) : otherwise;

    public string[] List(string flag, IEnumerable<string> otherwise) =>
        _values.TryGetValue(flag, out var value) ? value.Split(',') : [.. otherwise];

    public Contender[] Methods(params string[] otherwise) =>
        Array.ConvertAll(List("--methods", otherwise), ExtraContenders.Named);
}
