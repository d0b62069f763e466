using System.Globalization;
using System.Text.Json;
using Tda.Cli.Commands;
using Tda.Cli.Output;

namespace Tda.Cli.Tests;

/// <summary>A test that runs the tool's commands in this process.</summary>
public abstract class ToolTest : Scratch
{
    protected static readonly string[] Markers = ["AFP", "PIV", "OPN", "DKK"];

    /// <summary>The arguments that name the example study and its four markers.</summary>
    protected static string[] Liver =>
        [Example("liver-study.csv"), "--label", "Diagnosis", "--markers", string.Join(',', Markers)];

    protected static Outcome Run(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var status = TdaCommand.Run(arguments, new Terminal(output, error), default);
        return new(status, output.ToString(), error.ToString());
    }

    protected static Outcome Succeed(params string[] arguments)
    {
        var outcome = Run(arguments);
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome;
    }

    /// <summary>The message of a command that must end with status 2 and no result.</summary>
    protected static string Refusal(params string[] arguments)
    {
        var outcome = Run(arguments);
        Assert.Equal((2, ""), (outcome.Status, outcome.Output));
        return outcome.Error;
    }

    protected static float Number(string text) => float.Parse(text, CultureInfo.InvariantCulture);

    protected string FitLiver(params string[] flags)
    {
        Succeed(["fit", .. Liver, "--model", "lstda", "--out", PathOf("model.zip"), .. flags]);
        return PathOf("model.zip");
    }

    protected sealed record Outcome(int Status, string Output, string Error)
    {
        public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

        /// <summary>The last cells of each row of a CSV below its header, without those of the decision.</summary>
        public string[][] Last(int cells) =>
            [.. Lines.Skip(1).Select(line => line.Where((_, j) => Lines[0].ElementAtOrDefault(^(line.Length - j)) is not ("Decision" or "NextMarker")).ToArray()[^cells..])];

        public string[] Column(string name) =>
            [.. Lines.Skip(1).Select(line => line[^(Lines[0].Length - Array.IndexOf(Lines[0], name))])];

        private string[][] Lines { get; } = [.. Output.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
    }
}
