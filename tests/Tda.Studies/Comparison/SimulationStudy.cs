using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

internal sealed class SimulationStudy : IStudy
{
    public string Name => "simulation";

    public string Summary =>
        "The paper's 30 cells: FOLDER [--methods A,B] [--reps R] [--draws independent,paired] [--scenarios A,B] [--n 50,100] [--threads T]";

    public void Trial(string folder) =>
        Run([folder, "--methods", "auto,lda-plain", "--reps", "2", "--draws", "independent,paired", "--scenarios", "a-normal", "--n", "50"]);

    public void Run(string[] arguments)
    {
        var flags = new Flags(arguments, "--methods", "--reps", "--draws", "--scenarios", "--n", "--threads");
        var options = new SimulationOptions
        {
            Contenders = flags.Methods("auto"),
            Repetitions = flags.Number("--reps", 1000),
            NumberOfThreads = flags.Number("--threads", 1),
        };
        foreach (var scenario in flags.List("--scenarios", Scenario.All.Select(scenario => scenario.Name))
            .Select(Scenario.Named))
        {
            var tests = new TestSets(scenario, options.Seed, CancellationToken.None);
            foreach (var paired in flags.List("--draws", ["independent"]).Select(draws => draws == "paired"))
            {
                var file = new ResultFile(flags.Folder, paired ? "paired" : "independent");
                foreach (var rows in flags.List("--n", ["50", "100", "200"]).Select(int.Parse))
                {
                    var result = Simulation.RunAgainst(
                        tests, options with { Rows = rows, Paired = paired }, CancellationToken.None);
                    foreach (var entry in result.Leaderboard)
                    {
                        file.Add(new(
                            $"{scenario} {rows}", entry.Name, result.Repetitions, entry.Auc, entry.Loss,
                            entry.LossStandardDeviation, null, entry.Failures, entry.UnconvergedFits,
                            entry.FitTime.TotalMilliseconds));
                    }
                }
            }
        }
    }
}
