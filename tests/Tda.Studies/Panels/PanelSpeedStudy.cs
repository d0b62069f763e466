using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace Tda.Studies.Panels;

internal sealed class PanelSpeedStudy : IStudy
{
    public string Name => "panel-speed";

    public string Summary => "The exact search of 30 markers under 2 budgets, against the time of 1,000 small fits.";

    public void Trial(string folder) => Measure(markers: 6, fitCount: 2, problemCount: 1);

    public void Run(string[] arguments) => Measure(markers: 30, fitCount: 1000, problemCount: 12);

    private static void Measure(int markers, int fitCount, int problemCount)
    {
        var (small, settings) = (KnownModel.LiverCancer.Draw(100, new(1)), NamedModels.Settings("tda"));
        double Fits() => Seconds(() => Enumerable.Range(0, fitCount).Sum(_ => TdaFitter.Fit(small, settings).LogLikelihood));
        var fits = Enumerable.Range(0, 4).Min(_ => Fits());
        Console.WriteLine($"{fitCount:N0} fits of TDA to 100 patients and 4 markers: {fits:F3} s of CPU\n");
        Console.WriteLine("| Correlations | Best panel, median | Best panel, slowest | Frontier, median |\n|---|---|---|---|");
        (string Name, Func<Random, double[]> Pairs)[] structures =
        [
            ("None", _ => KnownModel.PairsOf(markers, (_, _) => 0)),
            ("All 0.5", _ => KnownModel.PairsOf(markers, (_, _) => 0.5)),
            ("0.8 between neighbours", _ => KnownModel.PairsOf(markers, (j, k) => Math.Pow(0.8, j - k))),
            ("Random", random => KnownModel.RandomPairs(markers, 3 * markers, random)),
            ("Random, nearly singular", random => KnownModel.RandomPairs(markers, markers + 10, random)),
        ];
        foreach (var (name, pairs) in structures)
        {
            var problems = Enumerable.Range(0, problemCount)
                .Select(seed => Problem(markers, pairs, new(seed), share: 0.2 + (0.1 * (seed % 4))))
                .ToList();

            // The frontier goes first, so that the runtime has compiled the search as it has the fit.
            var frontier = problems.Take(4)
                .Select(problem => Seconds(() => Exact(problem.Model.PanelFrontier(problem.Options))) / fits)
                .Median();
            var best = problems.Select(problem => Seconds(() => Exact(problem.Model.BestPanels(problem.Options))) / fits)
                .ToList();
            Console.WriteLine($"| {name} | {best.Median():F2} | {best.Max():F2} | {frontier:F2} |");
        }
    }

    /// <summary>
    /// Markers of similar strength, which is the hard case, and two budgets that each pay for a share of them.
    /// </summary>
    private static (TdaModel Model, PanelOptions Options) Problem(
        int markers, Func<Random, double[]> pairs, Random random, double share)
    {
        var model = new KnownModel(
            [.. Enumerable.Range(0, markers).Select(_ => 0.2 + (0.4 * random.NextDouble()))])
        { Pairs = pairs(random) }.Build();
        PanelBudget Budget(string name)
        {
            var costs = model.Markers.ToDictionary(marker => marker, _ => 1 + (9 * random.NextDouble()));
            return new(name, costs, share * costs.Values.Sum());
        }

        return (model, new() { Budgets = [Budget("price"), Budget("serum")], Effort = double.PositiveInfinity });
    }

    private static double Exact(PanelResult result) =>
        result.IsExact ? result.Panels[0].ModelBasedAuc : throw new InvalidOperationException("The search did not finish.");

    private static double Seconds(Func<double> work)
    {
        var start = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
