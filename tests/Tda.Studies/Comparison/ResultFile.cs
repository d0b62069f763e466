using System.Globalization;

namespace Tda.Studies.Comparison;

/// <summary>
/// A CSV file that runs add to. The last line for a method on a problem counts, so one method can be run again alone.
/// </summary>
internal sealed class ResultFile(string folder, string name)
{
    private const string Header = "problem,method,repetitions,auc,loss,spread,slope,failures,unconverged,milliseconds";

    private readonly string _path = Path.Combine(folder, name + ".csv");

    public void Add(Result result)
    {
        var line = $"{result.Problem},{result.Method},{result.Repetitions},{result.Auc:F5},{result.Loss:F5},{result.Spread:F5},{result.Slope:F3},"
            + $"{result.Failures},{result.Unconverged},{result.Milliseconds:F2}";
        Directory.CreateDirectory(folder);
        File.AppendAllLines(_path, File.Exists(_path) ? [line] : [Header, line]);
        Console.WriteLine(line);
    }

    public List<Result> Read() => !File.Exists(_path) ? [] :
    [
        .. File.ReadLines(_path).Skip(1).Select(line => line.Split(
            ',')).GroupBy(cells => (cells[0], cells[1])).Select(same => same.Last()).Select(cells =>
            new Result(
                cells[0], cells[1], (int)Number(cells[2]), Number(cells[3]), Number(cells[4]), Number(cells[5]),
                Number(cells[6]), (int)Number(cells[7]), (int)Number(cells[8]), Number(cells[9]).Value)),
    ];

    private static double? Number(string cell) => cell == "" ? null : double.Parse(cell, CultureInfo.InvariantCulture);
}

/// <summary>One method on one problem. Spread is the standard deviation over the repetitions.</summary>
internal sealed record Result(
    string Problem, string Method, int Repetitions, double? Auc, double? Loss, double? Spread, double? Slope,
    int Failures, int Unconverged, double Milliseconds);
