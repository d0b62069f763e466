using System.Text;

namespace Tda.Cli.Tests;

/// <summary>A test that has a folder of its own.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("tda-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Example(string name) => Path.Combine(SharedData.Repository, "examples", "data", name);

    protected static string Fixture(string name) =>
        Path.Combine(SharedData.Repository, "tests", "Tda.Cli.Tests", "Files", name);

    /// <summary>Set TDA_FUZZ_ROUNDS for a longer run from the same seed.</summary>
    protected static int FuzzRounds(int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable("TDA_FUZZ_ROUNDS"), out var asked) ? asked : usual;

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string text, string name = "data.csv") => Save(Encoding.UTF8.GetBytes(text), name);

    protected string Save(byte[] bytes, string name = "data.csv")
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }
}
