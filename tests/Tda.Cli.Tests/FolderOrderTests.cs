using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Tda.Cli.Tests;

/// <summary>
/// Each folder of a project uses only those that docs/architecture.md lists before it. The order is read from that page,
/// and the uses from the compiled code, so neither can drift.
/// </summary>
public partial class FolderOrderTests
{
    [Theory]
    [InlineData("Tda.Core", "Tda.Core")]
    [InlineData("Tda.MLNet", "Tda.MLNet")]
    [InlineData("Tda.MLNet.Comparison", "Tda.MLNet.Comparison")]
    [InlineData("Tda.Reporting", "Tda.Reporting")]
    [InlineData("Tda.Cli", "tda")]
    public void A_folder_uses_only_the_folders_before_it(string project, string assembly)
    {
        var order = DocumentedOrder(project);
        var folders = FoldersOfTypes(project);
        Assert.Equal(folders.Values.Distinct().Order(), order.Order());

        var uses = Uses(assembly).Where(use => folders.ContainsKey(use.User) && folders.ContainsKey(use.Used)).ToList();
        Assert.Contains(uses, use => folders[use.User] != folders[use.Used]);
        var upwards = uses.Where(use => order.IndexOf(folders[use.Used]) > order.IndexOf(folders[use.User]))
            .Select(use => $"{folders[use.User]}: {use.User} uses {use.Used} of {folders[use.Used]}").ToList();
        Assert.True(upwards.Count == 0, string.Join('\n', upwards));
    }

    [Fact]
    public void Every_type_of_Core_is_in_a_folder()
    {
        Assert.Equal(["GlobalUsings.cs"], Directory.GetFiles(Source("Tda.Core"), "*.cs").Select(Path.GetFileName));
    }

    [Fact]
    public void Core_IsNotVisibleToReporting() => Assert.DoesNotContain(
        typeof(Tda.MLNet.TdaModel).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>(), friend => friend.AssemblyName == "Tda.Reporting");

    private static string Source(string project) => Path.Combine(SharedData.Repository, "src", project);

    // The names in the first column of the table under the project's heading.
    private static List<string> DocumentedOrder(string project) =>
    [
        .. File.ReadLines(Path.Combine(SharedData.Repository, "docs", "architecture.md"))
            .SkipWhile(line => line != $"### {project}").Skip(1)
            .TakeWhile(line => !line.StartsWith('#'))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .SelectMany(line => line.Split('|')[1].Split(',').Select(name => name.Trim(' ', '`'))),
    ];

    // A project's root holds its entry points, which stand outside the order. In Core a subfolder counts as its parent.
    private static Dictionary<string, string> FoldersOfTypes(string project) => Directory
        .EnumerateFiles(Source(project), "*.cs", SearchOption.AllDirectories)
        .Select(file =>
            (File: file, Folder: Path.GetRelativePath(Source(project), Path.GetDirectoryName(file)).Replace('\\', '/')))
        .Where(each => each.Folder.Split('/')[0] is not ("." or "bin" or "obj"))
        .Select(each => project == "Tda.Core" ? each with { Folder = each.Folder.Split('/')[0] } : each)
        .SelectMany(each =>
        {
            var text = File.ReadAllText(each.File);
            var space = Namespace().Match(text).Groups[1].Value;
            return Declaration().Matches(text).Select(type => (Type: $"{space}.{type.Groups[1].Value}", each.Folder));
        })
        .Distinct()
        .ToDictionary();

    private static IEnumerable<(string User, string Used)> Uses(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, assembly + ".dll"));
        return [.. module.GetTypes()
            .SelectMany(type => Mentions(type).SelectMany(Parts), (type, used) => (Outermost(type), Outermost(used)))
            .Distinct()];
    }

    private static IEnumerable<MemberReference> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(each => each.InterfaceType),
        .. type.Fields,
        .. type.Methods,
        .. type.Methods.Where(method => method.HasBody).SelectMany(method =>
            method.Body.Instructions.Select(step => step.Operand)
                .OfType<MemberReference>()
                .Concat(method.Body.Variables.Select(local => local.VariableType))),
    ];

    private static IEnumerable<TypeReference> Parts(MemberReference member) => member switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Parts)],
        TypeSpecification wrapper => Parts(wrapper.ElementType),
        TypeReference type => [type],
        FieldReference field => [.. Parts(field.DeclaringType), .. Parts(field.FieldType)],
        GenericInstanceMethod generic => [.. Parts(generic.ElementMethod), .. generic.GenericArguments.SelectMany(Parts)],
        MethodReference method =>
        [
            .. Parts(method.DeclaringType),
            .. Parts(method.ReturnType),
            .. method.Parameters.SelectMany(each => Parts(each.ParameterType)),
        ],
        _ => [],
    };

    private static string Outermost(TypeReference type) =>
        type.DeclaringType is { } outer ? Outermost(outer) : type.FullName.Split('`')[0];

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:public|internal)[\w ]*? (?:class|struct|record|enum|interface)(?: struct)? (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
