using Tda.Studies.Conformance;

namespace Tda.Studies.Tests;

/// <summary>Runs every long study at a tiny size, so that none rots. A new study is found without being listed.</summary>
public class TrialTests
{
    public static TheoryData<string> Simulated => Names(needSharedData: false);

    public static TheoryData<string> Real => Names(needSharedData: true);

    [Theory]
    [MemberData(nameof(Simulated))]
    public void A_study_of_simulated_data_runs_to_its_end_and_prints_figures(string name) => Assert.Matches(@"\d", Trial(name));

    [SharedTheory]
    [MemberData(nameof(Real))]
    public void A_study_of_real_data_runs_to_its_end_and_prints_figures(string name) => Assert.Matches(@"\d", Trial(name));

    [Fact]
    public void Conformance_OnFixedSeeds_Holds()
    {
        var failures = ConformanceStudy.FindFailures(Enumerable.Range(0, 36), Path.Combine(SharedData.Repository, "artifacts", "conformance"));

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    private static TheoryData<string> Names(bool needSharedData) =>
        [.. IStudy.All.Where(study => study.NeedsSharedData == needSharedData).Select(study => study.Name)];

    // The tests of one class run one at a time, so each can have the console to itself.
    private static string Trial(string name)
    {
        var console = Console.Out;
        var folder = Directory.CreateTempSubdirectory("tda-study-");
        using var output = new StringWriter(System.Globalization.CultureInfo.InvariantCulture);
        Console.SetOut(output);
        try
        {
            IStudy.All.Single(study => study.Name == name).Trial(folder.FullName);
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
            folder.Delete(recursive: true);
        }
    }
}
