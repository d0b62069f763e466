using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

/// <summary>Results by problem and method. What has not been run is null.</summary>
internal sealed class ResultGrid(List<Result> results)
{
    public static int[] Sizes { get; } = [50, 100, 200];

    public string[] Problems { get; } = [.. results.Select(result => result.Problem).Distinct()];

    /// <summary>The built-in ones first, in their order.</summary>
    public string[] Methods { get; } =
        [.. Contender.BuiltIn.Select(contender => contender.Name)
            .Intersect(results.Select(result => result.Method))
            .Union(results.Select(result => result.Method).Order(StringComparer.Ordinal))];

    public Result this[string problem, string method] =>
        results.Find(result => result.Problem == problem && result.Method == method);

    public List<Result> Of(string method) => results.FindAll(result => result.Method == method);
}
