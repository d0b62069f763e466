using System.Text.Json;
using Tda.Cli.Commands;
using Tda.Cli.Output;

namespace Tda.Studies.Conformance;

/// <summary>Runs the tool in this process, in a directory that keeps its inputs, outputs and commands.</summary>
internal sealed class ToolSession(string directory)
{
    public string GetPath(string name) => Path.Combine(directory, name);

    /// <summary>Returns standard output. An argument that ends in a file extension is a file in the directory.</summary>
    public string Run(params string[] arguments)
    {
        File.AppendAllText(GetPath("commands.sh"), $"tda {string.Join(' ', arguments)}\n");
        using var output = new StringWriter();
        using var error = new StringWriter();
        var resolved = Array.ConvertAll(arguments, word => Path.GetExtension(word) is ".csv" or ".zip" or ".html" or ".onnx" ? GetPath(word) : word);
        var status = TdaCommand.Run(resolved, new Terminal(output, error), default);
        var message = error.ToString();
        return status == 0 ? output.ToString() : throw new InvalidOperationException($"tda {arguments[0]}: {message[Math.Max(0, message.Length - 400)..]}");
    }

    public JsonElement RunJson(params string[] arguments) => JsonSerializer.Deserialize<JsonElement>(Run([.. arguments, "--json"]));
}
