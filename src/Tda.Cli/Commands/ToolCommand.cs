using System.CommandLine;
using Tda.Cli.Output;

namespace Tda.Cli.Commands;

/// <summary>One of the tool's commands, with the examples that its help shows.</summary>
internal abstract class ToolCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation);

    protected void AddAll(IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            Add(option);
        }
    }
}
