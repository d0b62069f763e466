using MathNet.Numerics.Statistics;
using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

internal sealed class RealStudies : IStudy
{
    public string Name => "real-studies";

    public string Summary =>
        "Repeated holdout on the studies in ../shared/data: FOLDER [--methods A,B] [--reps R] [--studies A,B] [--threads T]";

    public bool NeedsSharedData => true;

    public static void Record(ResultFile file, string problem, ContestResult contest)
    {
        foreach (var entry in contest.Leaderboard)
        {
            file.Add(new(
                problem, entry.Name, contest.SplitCount, entry.Auc?.Value, null, entry.SplitAucs.StandardDeviation(),
                entry.CalibrationSlope, entry.Failures, entry.UnconvergedFits, entry.FitTime.TotalMilliseconds));
        }

        if (contest.MissingnessAuc is { } missingness)
        {
            file.Add(new(problem, "missingness", contest.SplitCount, missingness.Value, null, null, null, 0, 0, 0));
        }

        contest.Warnings.ToList().ForEach(Console.Error.WriteLine);
    }

    public void Trial(string folder) =>
        Run([folder, "--methods", "auto,elasticnet", "--reps", "2", "--studies", "pancreas_wieand"]);

    public void Run(string[] arguments)
    {
        var flags = new Flags(arguments, "--methods", "--reps", "--studies", "--threads");
        var options = new ContestOptions
        {
            Contenders = flags.Methods("auto"),
            Resampling = Resampling.Holdout(flags.Number("--reps", 30)),
            NumberOfThreads = flags.Number("--threads", 1),
        };
        foreach (var study in flags.List("--studies", SharedData.StudyNames))
        {
            Record(new(flags.Folder, "real"), study, Contest.RunOnSample(SharedData.Study(study), options));
        }
    }
}
