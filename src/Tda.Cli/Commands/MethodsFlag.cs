using System.CommandLine;
using Tda.Cli.Tables;
using Tda.MLNet.Comparison;

namespace Tda.Cli.Commands;

/// <summary>The flag that names the methods to rank.</summary>
/// <param name="byDefault">The default, for the help. Null stands for the library's four contenders.</param>
internal sealed class MethodsFlag(string? byDefault = null)
{
    public Option<string[]> Option { get; } = Flags.List(
        "--methods",
        "A,B",
        $"Some of {string.Join(", ", Contender.Names)}; or 'all', which leaves out the last two. "
        + $"Default: {byDefault ?? string.Join(", ", Contender.Defaults)}.");

    /// <summary>Null if the flag is absent. With several diagnoses, 'all' is the methods that were made for them.</summary>
    public IReadOnlyList<Contender>? Read(ParseResult arguments, bool isSeveral = false) => arguments.GetValue(Option) switch
    {
        null or [] => null,
        ["all"] => isSeveral ? MulticlassContest.Defaults : Contender.BuiltIn,
        var lists => new NameIndex([.. Contender.Names], "method").RequireAll(lists.Select(list => list.Replace('_', '-')))
            .ConvertAll(position => Contender.Known[position]),
    };
}
