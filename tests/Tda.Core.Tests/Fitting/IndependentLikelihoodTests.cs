using System.Globalization;
using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

/// <summary>Against log-likelihoods.py, a plain SciPy implementation, on data that is in the repository.</summary>
public class IndependentLikelihoodTests
{
    private static readonly string[] Markers = ["mean_texture", "mean_smoothness", "area_error"];
    private static readonly double Limit = Math.Log(18);

    public static TheoryData<string, string, string, double> Maxima
    {
        get
        {
            var maxima = new TheoryData<string, string, string, double>();
            foreach (var cells in Lines("tests/Tda.Core.Tests/Fitting/log-likelihoods.csv").Skip(1))
            {
                maxima.Add(cells[0], cells[1], cells[2], Number(cells[3]));
            }

            return maxima;
        }
    }

    [Theory]
    [MemberData(nameof(Maxima))]
    public void The_maximum_is_that_of_an_independent_implementation(string data, string name, string link, double expected)
    {
        var hasMissing = data.Contains("missing", StringComparison.Ordinal);
        var hasLimit = data.Contains("censored", StringComparison.Ordinal);
        var sample = LoggedStudy().WithCells((row, marker, cell) =>
            hasMissing && row % 7 == marker ? Observation.Missing
            : hasLimit && marker == 2 && cell.Value <= Limit ? Observation.Below(Limit)
            : cell);

        var model = TdaFitter.Fit(
            sample, NamedModels.Settings(name, TdaScale.None) with { Link = Enum.Parse<TdaLink>(link, ignoreCase: true) });

        Assert.True(model.Training.Converged);
        Assert.Equal(expected, model.LogLikelihood, 1e-3);
    }

    private static string[][] Lines(string path) =>
        [.. File.ReadLines(Path.Combine(SharedData.Repository, path)).Select(line => line.Split(','))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static TdaSample LoggedStudy()
    {
        var lines = Lines("examples/QuickStart/wdbc.csv");
        var sample = new TdaSampleBuilder(Markers);
        foreach (var cells in lines.Skip(1))
        {
            sample.Add(
                cells[0] == "1", Array.ConvertAll(Markers, marker => Math.Log(Number(cells[Array.IndexOf(lines[0], marker)]))));
        }

        return sample.Build();
    }
}
