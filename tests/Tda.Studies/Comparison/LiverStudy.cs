using MathNet.Numerics.Statistics;
using Tda.MLNet.Comparison;

namespace Tda.Studies.Comparison;

internal sealed class LiverStudy : IStudy
{
    public string Name => "liver-panels";

    public string Summary =>
        "The out-of-sample AUCs of the paper's Table 2: FOLDER [--methods lstda:log,lstda,auto] [--reps R]";

    public bool NeedsSharedData => true;

    public void Trial(string folder) => Run([folder, "--methods", "lstda:log", "--reps", "2"]);

    public void Run(string[] arguments)
    {
        var flags = new Flags(arguments, "--methods", "--reps");
        var resampling = Resampling.Holdout(flags.Number("--reps", 1000));
        foreach (var method in flags.Methods("lstda:log", "lstda", "auto"))
        {
            var result = PanelComparison.Run(
                SharedData.Study("hcc", "AFP", "PIV", "OPN", "DKK"),
                new() { Settings = method.Settings, Resampling = resampling, NumberOfThreads = 1 });
            foreach (var panel in result.Panels)
            {
                new ResultFile(flags.Folder, "liver").Add(
                    new(
                        string.Join(" + ", panel.Markers), method.Name, panel.OutOfSample.SplitAucs.Count, panel.Auc.Value, null,
                        panel.OutOfSample.SplitAucs.StandardDeviation(), null, 0, 0, 0));
            }

            Console.WriteLine(
                $"{method} recommends {result.Recommended}; chosen inside the splits, {result.RecommendedAuc}. {string.Join(' ', result.Warnings)}");
        }
    }
}
