using System.Text.RegularExpressions;

namespace Tda.MLNet.Tests;

/// <summary>CI compiles and runs the examples, so a block that equals one of their regions is known to work.</summary>
public partial class DocumentationTests
{
    [Fact]
    public void Every_code_block_in_the_docs_is_a_region_of_an_example()
    {
        var examples = Files("examples", "*.cs").Select(File.ReadAllText).ToList();
        var pages = Files("docs", "*.md")
            .Concat(Directory.GetFiles(SharedData.Repository, "README.md"))
            .Concat(Files("src", "README.md"));

        var strays =
            from page in pages
            from block in CodeBlock().Matches(File.ReadAllText(page)).Select(match => match.Groups[1].Value)
            where !examples.Any(example => Holds(example, block))
            select $"{Path.GetRelativePath(SharedData.Repository, page)} has a block that is no #region under examples/:\n{block}";

        Assert.True(!strays.Any(), string.Join("\n", strays));
    }

    [Theory]
    [InlineData("var x = 1;\nif (x > 0)\n    x++;\n", true)]
    [InlineData("using System.Text;   // for encodings\n\nvar x = 1;\nif (x > 0)\n    x++;\n", true)]
    [InlineData("using System.Net;\n\nvar x = 1;\nif (x > 0)\n    x++;\n", false)]
    [InlineData("var x = 2;\nif (x > 0)\n    x++;\n", false)]
    [InlineData("var x = 1;\n", false)]
    public void A_block_must_be_a_whole_region_and_may_start_with_its_files_usings(string block, bool expected) =>
        Assert.Equal(expected, Holds(
            "using System.Text;\n{\n    #region A\n    var x = 1;\n    if (x > 0)\n        x++;\n    #endregion\n}\n", block));

    private static bool Holds(string example, string block) =>
        UsingDirective().Matches(block).All(directive => example.Contains(directive.Groups[1].Value, StringComparison.Ordinal))
        && Region().Matches(example).Any(region => Body(region.Groups[1].Value) == Body(block));

    private static string Body(string code)
    {
        var lines = UsingDirective().Replace(code, "").Split('\n').Select(line => line.TrimEnd()).ToList();
        var indent = lines.Where(line => line.Length > 0)
            .Select(line => line.Length - line.TrimStart().Length)
            .DefaultIfEmpty()
            .Min();
        return string.Join('\n', lines.Select(line => line.Length > 0 ? line[indent..] : line)).Trim('\n');
    }

    private static IEnumerable<string> Files(string folder, string pattern)
    {
        var path = Path.Combine(SharedData.Repository, folder);
        return Directory.Exists(path) ? Directory.EnumerateFiles(path, pattern, SearchOption.AllDirectories) : [];
    }

    [GeneratedRegex(@"^ *```(?:csharp|cs|c#) *\n(.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"#region[^\n]*\n(.*?)^ *#endregion", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Region();

    [GeneratedRegex(@"^ *(using (?:static )?[\w.]+;).*\n", RegexOptions.Multiline)]
    private static partial Regex UsingDirective();
}
