using System.Globalization;
using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

/// <summary>
/// Against shared/reference (R's tram and a second, plain implementation) and Table 1 of Sewak, Siegfried and Hothorn.
/// </summary>
public class ReferenceTests
{
    [SharedTheory]
    [InlineData("hcc", 6)]
    [InlineData("pima-complete", 9)]
    [InlineData("pima-missing", 3)]
    [InlineData("hcc-censored", 2)]
    public void Maximised_log_likelihoods_are_the_reference_values(string data, int expectedFits)
    {
        var sample = Logged(data);
        var lines = File.ReadLines(Path.Combine(SharedData.Folder, "reference", "log-likelihoods.csv"))
            .Select(line => line.Split(','))
            .Where(cells => cells[0] == data)
            .ToList();
        Assert.Equal(expectedFits, lines.Count);
        Assert.All(lines, cells =>
        {
            var model = TdaFitter.Fit(
                sample,
                NamedModels.Settings(cells[1], TdaScale.None) with { Link = Enum.Parse<TdaLink>(cells[2], ignoreCase: true) });
            Assert.True(model.Training.Converged);
            Assert.Equal(double.Parse(cells[4], CultureInfo.InvariantCulture), model.LogLikelihood, 1e-3);
            Assert.Equal(
                model.LogLikelihood,
                Enumerable.Range(0, sample.RowCount).Sum(row => model.LogDensity(sample.Row(row), sample.IsCase(row))),
                1e-5);
        });
    }

    [SharedTheory]
    [InlineData("tda", new[] { -1.0079, -1.6351, -0.8064, -1.0552, 1.7654, 0.9034 })]
    [InlineData("tda-d", new[] { -1.1818, -1.2598, -1.2057, -3.0598, 1.2630, 0.4185 })]
    [InlineData("lstda", new[] { -2.2915, -2.3634, -1.6178, 1.0777, 6.2367, 1.5006 })]
    [InlineData("lstda-d", new[] { -2.3934, -1.9764, -2.1941, -2.6974, 10.8840, 1.8045 })]
    public void Scores_are_the_reference_values(string name, double[] expected)
    {
        var sample = SharedData.Study("hcc");
        var scores = TdaFitter.Fit(sample, NamedModels.Settings(name, TdaScale.Log)).Score(sample);
        Assert.Equal(expected, [.. scores[..3], .. scores[^3..]], (x, y) => Math.Abs(x - y) < 0.01);
    }

    [SharedFact]
    public void The_liver_cancer_data_gives_table_1()
    {
        var model = TdaFitter.Fit(SharedData.Study("hcc"), NamedModels.Settings("lstda", TdaScale.Log));
        var correlation = model.Copulas[0].Correlation;
        double[] estimates =
        [
            .. model.MarkerModels.Select(marker => marker.Location),
            .. model.MarkerModels.Select(marker => 2 * Math.Log(marker.SpreadRatio)),
            correlation[4], correlation[8], correlation[9], correlation[12], correlation[13], correlation[14],
        ];
        Assert.Equal(
            [0.721, 0.780, 1.257, 1.572, 0.499, 1.232, 0.694, 0.753, 0.104, 0.302, 0.315, 0.232, 0.348, 0.833],
            estimates,
            (x, y) => Math.Abs(x - y) < 0.005);
    }

    [SharedFact]
    public void The_observed_information_gives_the_reference_standard_errors()
    {
        var model = TdaFitter.Fit(SharedData.Study("hcc"), NamedModels.Settings("lstda", TdaScale.Log));
        var (layout, covariance) = (model.Layout, model.Training.Covariance.Value);
        double Error(int index) => Math.Sqrt(covariance[(index * layout.Count) + index]);
        double[] errors =
        [
            .. layout.Active.Select(j => Error(layout.LocationIndex(j))),
            .. layout.Active.Select(j => 2 * Error(layout.LogSpreadIndex(j))),
        ];
        Assert.Equal(
            [0.1211, 0.1570, 0.1548, 0.1640, 0.1434, 0.1450, 0.1608, 0.1523], errors, (x, y) => Math.Abs((x / y) - 1) < 0.02);
    }

    private static TdaSample Logged(string data)
    {
        string[] pima = ["glucose", "insulin", "mass", "pedigree"];
        var sample = data switch
        {
            "pima-complete" => SharedData.Study("pima").CompleteRows().SelectMarkers(pima),
            "pima-missing" => SharedData.Study("pima", pima),
            _ => SharedData.Study("hcc"),
        };
        if (data == "hcc-censored")
        {
            sample = sample.WithCells((_, marker, cell) =>
                (marker, cell.Value) is (2, 10002) or (3, 96795) ? Observation.Above(cell.Value) : cell);
        }

        return sample.WithValues((_, value) => Math.Log(value));
    }
}
