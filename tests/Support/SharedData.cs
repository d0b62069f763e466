using System.Globalization;
using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>
/// The real studies and reference values in the folder <c>shared</c> beside the checkout. Their licences keep them out of it.
/// </summary>
internal static class SharedData
{
    public static string Repository { get; } = FindRepository();

    public static string Folder { get; } = Path.GetFullPath(Path.Combine(Repository, "..", "shared"));

    public static string ReasonAbsent { get; } =
        Directory.Exists(Path.Combine(Folder, "data"))
            ? null
            : "Needs the real studies in ../shared/data, which are not part of the repository.";

    /// <summary>The 14 two-class studies at the top of the folder.</summary>
    public static IEnumerable<string> StudyNames => NamesIn("data");

    /// <summary>Those, and the 23 of the folder <c>more</c>.</summary>
    public static IEnumerable<string> AllStudyNames => StudyNames.Concat(NamesIn("data/more").Select(name => "more/" + name));

    /// <summary>The general tables that hold only numbers.</summary>
    public static IEnumerable<string> TableNames =>
        NamesIn("tables").Select(name => "../tables/" + name).Where(name => !File.ReadLines(Path.Combine(Folder, "data", name + ".csv")).ElementAt(1).Any(char.IsAsciiLetterLower));

    /// <summary>Reads a clean study, with all its markers or the named ones.</summary>
    public static TdaSample Study(string name, params string[] markers)
    {
        var lines = File.ReadAllLines(Path.Combine(Folder, "data", name + ".csv")).Select(line => line.Split(',')).ToArray();
        markers = markers.Length > 0 ? markers : lines[0][1..];
        var columns = markers.Select(marker => Array.IndexOf(lines[0], marker)).ToArray();
        var builder = new TdaSampleBuilder(markers);
        foreach (var cells in lines.Skip(1))
        {
            builder.Add(cells[0] == "1", columns.Select(column => Cell(cells[column])).ToArray());
        }

        return builder.Build();
    }

    public static Observation Cell(string text) => text switch
    {
        "" => Observation.Missing,
        ['<', ..] => Observation.Below(double.Parse(text[1..], CultureInfo.InvariantCulture)),
        ['>', ..] => Observation.Above(double.Parse(text[1..], CultureInfo.InvariantCulture)),
        _ => Observation.Exact(double.Parse(text, CultureInfo.InvariantCulture)),
    };

    private static IEnumerable<string> NamesIn(string folder) =>
        Directory.GetFiles(Path.Combine(Folder, folder), "*.csv")
            .Select(Path.GetFileNameWithoutExtension)
            .Order(StringComparer.Ordinal);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Tda.MLNet.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? Directory.GetCurrentDirectory();
    }
}
