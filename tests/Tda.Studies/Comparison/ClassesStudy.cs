using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Trainers.LightGbm;
using Tda.MLNet;
using Tda.MLNet.Comparison;

namespace Tda.Studies;

internal sealed class ClassesStudy : IStudy
{
    private static readonly string[] Covariates = ["age", "sex"];

    public string Name => "classes";

    public string Summary =>
        "[METHODS] [STUDIES] | speed: several diagnoses on the real studies, or the time of nine classes beside LightGBM's";

    public bool NeedsSharedData => true;

    private static string Folder => Path.Combine(SharedData.Folder, "data", "classes");

    public void Trial(string folder) => Compare(["auto"], ["ovarian_stage"], _ => Resampling.Holdout(2));

    public void Run(string[] arguments)
    {
        if (arguments is ["speed"])
        {
            Time(Read("cancerseek_organ"));
            return;
        }

        Compare(
            arguments.ElementAtOrDefault(0)?.Split(',') ?? ["auto", "one-versus-all", "lr", "lightgbm", "lightgbm-tuned"],
            arguments.ElementAtOrDefault(1)?.Split(',')
                ?? [.. Directory.GetFiles(Folder).Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal)],
            rows => Resampling.KFold(5, rows < 1000 ? 3 : 1));
    }

    private static TdaMulticlassSample Read(string name)
    {
        var lines = File.ReadAllLines(Path.Combine(Folder, name + ".csv")).Select(line => line.Split(',')).ToArray();
        int[] columns = [.. Enumerable.Range(1, lines[0].Length - 1).Where(column => !Covariates.Contains(lines[0][column]))];
        var builder = new TdaSampleBuilder(columns.Select(column => lines[0][column]));
        foreach (var cells in lines.Skip(1))
        {
            builder.Add(false, Array.ConvertAll(columns, column => SharedData.Cell(cells[column])));
        }

        return new(builder.Build(), lines.Skip(1).Select(cells => cells[0]));
    }

    private static void Compare(string[] methods, string[] studies, Func<int, Resampling> resampling)
    {
        var results = new List<MulticlassAccuracy[]>();
        Console.WriteLine(
            $"| Study | {string.Join(" | ", methods)} |\n|{string.Concat(Enumerable.Repeat("---|", methods.Length + 1))}");
        foreach (var study in studies)
        {
            var sample = Read(study);
            var options = new ContestOptions
            {
                Contenders = Array.ConvertAll(methods, Contender.Named),
                Resampling = resampling(sample.Rows.RowCount),
                NumberOfThreads = 1,
            };
            var board = MulticlassContest.Run(sample, options).Leaderboard.ToDictionary(entry => entry.Contender.Name);
            results.Add(Array.ConvertAll(methods, method => board[method].Failures == 0
                ? board[method].Accuracy
                : throw new InvalidOperationException($"{method} failed on {study}.")));
            Console.WriteLine(
                $"| {study} | {string.Join(" | ", results[^1].Select(of => $"{of.Auc.Value:.000}, {of.LogLoss:.000}"))} |");
        }

        Console.WriteLine(
            $"| Mean | {Each(k => $"{results.Average(of => of[k].Auc.Value):.0000}, {results.Average(of => of[k].LogLoss):.0000}")} |");
        Console.WriteLine(
            $"| The first's lead in AUC (SE) | {Each(k => Lead(results.Select(of => of[0].Auc.Value - of[k].Auc.Value)))} |");
        Console.WriteLine(
            $"| Its lead in log loss (SE) | {Each(k => Lead(results.Select(of => of[k].LogLoss - of[0].LogLoss)))} |");

        string Each(Func<int, string> cell) => string.Join(" | ", methods.Select((_, k) => cell(k)));
        string Lead(IEnumerable<double> leads) =>
            $"{Markdown.Signed(leads.Average())} ({leads.StandardDeviation() / Math.Sqrt(results.Count):.000})";
    }

    // Processor time on one thread, in turns, so that other work on the machine matters little.
    private static void Time(TdaMulticlassSample sample)
    {
        var ml = new MLContext(1);
        var rows = ml.Data.LoadFromTdaMulticlassSample(sample);
        var trainers = ml.MulticlassClassification.Trainers;
        IEstimator<ITransformer>[] field =
        [
            trainers.Tda(new TdaMulticlassTrainer.Options { NumberOfThreads = 1 }),
            trainers.LightGbm(new LightGbmMulticlassTrainer.Options { FeatureColumnName = "Values", NumberOfThreads = 1 }),
        ];
        var seconds = Enumerable.Range(0, 7).Select(_ => Array.ConvertAll(field, trainer =>
        {
            var before = Process.GetCurrentProcess().TotalProcessorTime;
            trainer.Fit(rows);
            return (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds;
        })).ToArray();
        Markdown.Table(["Fit", "TDA, s", "LightGBM, s"], seconds.Select((pair, turn) =>
            new[] { (turn + 1).ToString(CultureInfo.InvariantCulture), $"{pair[0]:F2}", $"{pair[1]:F2}" }));
    }
}
