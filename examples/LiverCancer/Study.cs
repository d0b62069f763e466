using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Tda.MLNet;

namespace LiverCancer;

/// <summary>The patients, their covariates, and the covariates' values at which to show the AUC.</summary>
internal sealed record Study(TdaSample Sample, List<Covariate> Covariates, List<CovariateValue> ValuesToShow)
{
    private const string Label = "disease";
    private static readonly string[] Markers = ["DKK", "OPN", "PIV", "AFP"];

    /// <summary>Reads a plain CSV file with the columns disease (0 or 1), DKK, OPN, PIV and AFP. Any other column is a covariate.</summary>
    public static Study Read(string path)
    {
        var lines = File.ReadLines(path).Where(line => line.Trim().Length > 0).Select(line => line.Split(',', StringSplitOptions.TrimEntries)).ToList();
        var (header, rows) = (lines.FirstOrDefault([]), lines.Skip(1).ToList());
        if (rows.FindIndex(row => row.Length != header.Length) is >= 0 and var ragged)
        {
            throw new TdaDataException($"Row {ragged + 1} has {rows[ragged].Length} cells, and the header has {header.Length}. Save the file as plain CSV, without commas in cells.");
        }

        string[] Column(string name) => Array.IndexOf(header, name) is >= 0 and var index
            ? [.. rows.Select(row => row[index])]
            : throw new TdaDataException($"The file has no column '{name}'. It needs {Label}, {string.Join(", ", Markers)}.");

        var (labels, markers, sample) = (Column(Label), Array.ConvertAll(Markers, Column), new TdaSampleBuilder(Markers));
        for (var row = 0; row < rows.Count; row++)
        {
            sample.Add(
                labels[row] is "0" or "1" ? labels[row] == "1" : throw new TdaDataException($"Column '{Label}', row {row + 1}: '{labels[row]}' is no class. Use 1 for a case and 0 for a control."),
                markers.Select((cells, j) => Number(cells[row])
                    ?? throw new TdaDataException($"Marker '{Markers[j]}', row {row + 1}: '{cells[row]}' is not a number. Fix the cell, or leave it empty if it was not measured.")).ToArray());
        }

        var study = new Study(sample.Build(), [], []);
        foreach (var name in header.Except([Label, .. Markers]))
        {
            study.AddCovariate(name, Column(name));
        }

        return study;
    }

    /// <summary>401 patients whose log markers are normal with the parameters of the paper's Table 1. Age has no effect.</summary>
    public static Study Simulate()
    {
        double[] locations = [0.721, 0.780, 1.257, 1.572], logVarianceRatios = [0.499, 1.232, 0.694, 0.753];
        var factor = Matrix<double>.Build.DenseOfRowArrays([1, 0.104, 0.302, 0.232], [0.104, 1, 0.315, 0.348], [0.302, 0.315, 1, 0.833], [0.232, 0.348, 0.833, 1]).Cholesky().Factor;
        var (random, sample) = (new Random(1), new TdaSampleBuilder(Markers));
        foreach (var isCase in Enumerable.Range(0, 401).Select(row => row >= 193))
        {
            var z = factor * Vector<double>.Build.Random(4, new Normal(random));
            sample.Add(isCase, z.Select((score, j) => Math.Exp(isCase ? locations[j] + (score * Math.Exp(logVarianceRatios[j] / 2)) : score)).ToArray());
        }

        var study = new Study(sample.Build(), [], []);
        study.AddCovariate("age", [.. Enumerable.Range(0, 401).Select(_ => $"{random.Next(35, 85)}")]);
        return study;
    }

    private static double? Number(string cell) => cell is "" or "NA" ? double.NaN : double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private void AddCovariate(string name, string[] cells)
    {
        double[] numbers = [.. cells.Select(Number).OfType<double>()];
        Covariates.Add(numbers.Length == cells.Length ? Covariate.Numeric(name, numbers) : Covariate.Categorical(name, cells.Select(cell => cell == "NA" ? null : cell)));
        ValuesToShow.AddRange(numbers.Length == cells.Length
            ? new[] { 10, 50, 90 }.Select(percent => new CovariateValue(name, numbers.Where(double.IsFinite).Percentile(percent))).Distinct()
            : Covariates[^1].Levels.Select(level => new CovariateValue(name, level)));
    }
}
