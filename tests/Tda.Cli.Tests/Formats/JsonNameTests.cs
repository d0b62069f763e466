using System.IO.Compression;
using System.Text.Json;

namespace Tda.Cli.Tests.Formats;

/// <summary>
/// Formats/json-names.txt lists the key paths that release 2.0 wrote, under the command that wrote them. Keys may be added, but
/// none may be renamed or removed. "model:" stands for the JSON in the zip that the command saves.
/// </summary>
public class JsonNameTests : ToolTest
{
    private static readonly string FormatDirectory = Path.Combine(SharedData.Repository, "tests", "Tda.Cli.Tests", "Formats");
    private static readonly string[] Lines = File.ReadAllLines(Path.Combine(FormatDirectory, "json-names.txt"));

    public static TheoryData<string> Commands => [.. Lines.Where(IsCommand)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Json_OfEachCommand_KeepsReleasedKeys(string command)
    {
        var expected = Lines.SkipWhile(line => line != command).Skip(1).TakeWhile(line => !IsCommand(line))
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var parent, .. var keys]
                ? keys.Select(key => $"{parent}.{key}")
                : []);
        var outcome = Succeed([.. command.Split(' ').Skip(1).Select(ResolvePath)]);
        var actual = ListKeys(command.StartsWith("model:", StringComparison.Ordinal) ? ReadStoredModel() : outcome.Json, "$");
        Assert.NotEmpty(expected);
        Assert.Empty(expected.Except(actual));
    }

    private static bool IsCommand(string line) => !line.StartsWith(' ');

    private static IEnumerable<string> ListKeys(JsonElement element, string path) => element.ValueKind switch
    {
        JsonValueKind.Array => element.EnumerateArray().SelectMany(item => ListKeys(item, path)),
        JsonValueKind.Object => element.EnumerateObject()
            .SelectMany(property => ListKeys(property.Value, $"{path}.{property.Name}").Prepend($"{path}.{property.Name}")),
        _ => [],
    };

    private string ResolvePath(string word) => word switch
    {
        "out.zip" => PathOf(word),
        "patients.csv" => Path.Combine(FormatDirectory, "2.0", word),
        _ when word.EndsWith(".zip", StringComparison.Ordinal) => Path.Combine(FormatDirectory, "2.0", word),
        _ when word.EndsWith(".csv", StringComparison.Ordinal) => Example(word),
        _ => word,
    };

    private JsonElement ReadStoredModel()
    {
        using var zip = ZipFile.OpenRead(PathOf("out.zip"));
        using var entry = zip.Entries.First(each => each.Name.EndsWith("Model.json", StringComparison.Ordinal)).Open();
        return JsonSerializer.Deserialize<JsonElement>(entry);
    }
}
