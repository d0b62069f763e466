namespace Tda.Studies.Conformance;

/// <summary>Runs simulated studies through the tool, and tests every invariant overall and within each level of each dimension.</summary>
internal sealed class ConformanceStudy : IStudy
{
    /// <summary>The probability that chance fails the suite, divided among its tests (Bonferroni).</summary>
    private const double FamilyErrorRate = 0.01;

    private const int MaxSeedsListed = 5;
    private const string AllStudies = "all";

    public string Name => "conformance";

    public string Summary => "N [FIRST_SEED]: whether stated figures are true of the saved model. Failing studies go to artifacts/conformance.";

    public void Run(string[] arguments)
    {
        var seeds = Enumerable.Range(arguments is [_, var first] ? int.Parse(first, null) : 0, int.Parse(arguments[0], null));
        Environment.ExitCode = FindFailures(seeds, Path.Combine("artifacts", "conformance")).Count > 0 ? 1 : 0;
    }

    public void Trial(string folder) => FindFailures([0], folder);

    /// <summary>Prints the table, and returns a line for each failure. The files of the studies that a line names are kept.</summary>
    public static List<string> FindFailures(IEnumerable<int> seeds, string outputDirectory)
    {
        string GetDirectory(int seed) => Path.Combine(outputDirectory, $"{seed}");
        var runs = seeds.Select(seed => new ConformanceRun(new(seed), GetDirectory(seed))).ToArray();
        Parallel.ForEach(
            System.Collections.Concurrent.Partitioner.Create(runs, loadBalance: true),
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
            run => run.Execute());

        var tests = (
            from invariant in Invariant.All
            from run in runs
            where run.Measurements.ContainsKey(invariant)
            from level in run.Design.Levels.Append(AllStudies)
            group run by (Invariant: invariant, Level: level) into members
            let values = members.Select(run => run.Measurements[members.Key.Invariant]).ToList()
            select (members.Key.Invariant, members.Key.Level, Runs: members.ToList(), Mean: values.Average(),
                PValue: members.Key.Invariant.ComputePValue(values))).ToList();

        var failures = new List<string>();
        var keptSeeds = new HashSet<int>();
        var rows = new List<string[]>();
        foreach (var ofInvariant in tests.GroupBy(test => test.Invariant))
        {
            var invariant = ofInvariant.Key;
            var overall = ofInvariant.Single(test => test.Level == AllStudies);
            var worst = ofInvariant.OrderBy(test => test.PValue).ThenByDescending(test => test.Mean).First();
            var holds = worst.PValue >= FamilyErrorRate / tests.Count;
            rows.Add(
            [
                invariant.Name, $"{overall.Runs.Count}", Markdown.Figure(invariant.Bound), Markdown.Figure(overall.Mean, bold: !holds),
                worst.Mean == 0 ? "" : $"{Markdown.Figure(worst.Mean, bold: !holds)} in {worst.Runs.Count}, {worst.Level}",
            ]);
            foreach (var test in ofInvariant.Where(test => test.PValue < FamilyErrorRate / tests.Count).OrderBy(test => test.PValue).Take(invariant.Bound == 0 ? 1 : 4))
            {
                var examples = test.Runs.Where(run => run.Measurements[invariant] > invariant.Bound)
                    .OrderByDescending(run => run.Measurements[invariant]).Take(MaxSeedsListed).ToList();
                keptSeeds.UnionWith(examples.Select(run => run.Design.Seed));
                failures.Add(
                    $"{invariant.Name}: {test.Mean:F3} in {test.Runs.Count} studies ({test.Level}), against {invariant.Bound}. "
                    + $"Seeds {string.Join(", ", examples.Select(run => run.Design.Seed))}. {examples[0].Error}");
            }
        }

        foreach (var run in runs.Where(run => !keptSeeds.Contains(run.Design.Seed)))
        {
            Directory.Delete(GetDirectory(run.Design.Seed), recursive: true);
        }

        Markdown.Table(["Invariant", "Studies", "Bound", "Measured", "Worst level"], rows);
        failures.ForEach(failure => Console.WriteLine($"FAILED {failure}"));
        return failures;
    }
}
