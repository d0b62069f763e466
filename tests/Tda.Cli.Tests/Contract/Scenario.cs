using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Cli.Tests.Contract;

/// <summary>
/// A simulated study whose truth is known, and the choices of its fit, all drawn from one seed.
/// log marker = the class's mean + the covariates' effect + Loading · the patient's factor + Noise · N(0, 1).
/// </summary>
internal sealed class Scenario
{
    private const double Loading = 0.5, Noise = 0.8, AgeSpread = 10, LimitOfA = 1.5;

    private readonly Random _random;
    private readonly Diagnosis[] _truth;

    public Scenario(int classes, bool isMulticlass, bool isAdjusted, int seed)
    {
        (_random, IsMulticlass, IsAdjusted) = (new(seed), isMulticlass, isAdjusted);
        var sizes = Shuffled([330, 150, 240, 190]);
        Diagnosis[] all =
        [
            new("Healthy", sizes[0], [1.0, 2.0, 3.0], MeanAge: 46, MaleShare: 0.35),
            new("Cancer", sizes[1], [2.4, 3.0, 2.4], MeanAge: 62, MaleShare: 0.7),
            new("Benign", sizes[2], [1.2, 3.2, 3.4], MeanAge: 54, MaleShare: 0.5),
            new("Other", sizes[3], [2.2, 1.8, 3.6], MeanAge: 39, MaleShare: 0.4),
        ];
        _truth = isMulticlass ? Shuffled(all[..classes]) : all[..2];
        Classes = Array.ConvertAll(_truth, each => each.Name);
        Study = Shuffled([.. _truth.SelectMany(each => Enumerable.Range(0, each.Size).Select(_ => Draw(each)))]);
        StatedPrevalences = seed % 2 == 0 ? DrawShares() : null;
        OtherPrevalences = DrawShares();
        Later = [.. Enumerable.Range(0, 96).Select(row => Awkward(Draw(_truth[row % classes]), row))];
    }

    /// <summary>Whether it is fitted as several diagnoses, which two can be too. If not, Cancer is the case.</summary>
    public bool IsMulticlass { get; }

    public bool IsAdjusted { get; }

    public string[] Classes { get; }

    public Patient[] Study { get; }

    /// <summary>New patients, some with cells of a kind that the study did not have.</summary>
    public Patient[] Later { get; }

    /// <summary>Those saved with the model. Null for the study's shares.</summary>
    public double[] StatedPrevalences { get; }

    /// <summary>Those of a clinic that uses the saved model.</summary>
    public double[] OtherPrevalences { get; }

    public string[] LabelFlags => ["--label", "Diagnosis", .. IsMulticlass ? (string[])[] : ["--positive", "Cancer"]];

    public string[] FitFlags =>
    [
        .. LabelFlags,
        "--markers", "A,B,C", "--missing", Patient.Code, "--lower-limit", $"A={LimitOfA}",
        .. IsMulticlass ? ["--classes", string.Join(',', Classes)] : (string[])[],
        .. IsAdjusted ? ["--adjust", "Age,Sex"] : (string[])[],
        .. Flags(StatedPrevalences),
    ];

    public string[] Flags(double[] prevalences) => prevalences is null ? []
        : IsMulticlass ? ["--prevalences", string.Join(',', Classes.Zip(prevalences, (name, share) => $"{name}={share}"))]
        : ["--prevalence", $"{prevalences[1]}"];

    /// <summary>Bayes' rule on the simulation's own densities.</summary>
    public double[] TrueProbabilities(Patient patient)
    {
        double[] weights =
        [
            .. _truth.Select((each, k) =>
                (StatedPrevalences?[k] ?? each.Size) * CovariateDensity(each, patient) * MarkerDensity(each, patient)),
        ];
        return Array.ConvertAll(weights, weight => weight / weights.Sum());
    }

    private static Patient Awkward(Patient patient, int row) => (row % 16) switch
    {
        1 => patient with { Age = double.NaN },
        4 => patient with { Sex = "" },
        7 or 10 when patient.Cells is [var a, { IsExact: true } b, var c] => patient with
        {
            Cells = [a, b.Value < 12 ? Observation.Below(12) : Observation.Above(12), c],
        },
        _ => row == 0 ? patient with { Cells = [Observation.Missing, Observation.Missing, Observation.Missing] } : patient,
    };

    private double Mean(Diagnosis diagnosis, int marker, double age, string sex) => diagnosis.Means[marker]
        + (IsAdjusted ? (0.03 * (1 - marker) * (age - 52)) + (marker == 1 ? 0.002 * Math.Pow(age - 52, 2) : 0)
            + (marker == 1 && sex == "M" ? 0.5 : 0) : 0);

    private double CovariateDensity(Diagnosis diagnosis, Patient patient) => !IsAdjusted ? 1
        : Normal.PDF(diagnosis.MeanAge, AgeSpread, patient.Age)
            * (patient.Sex == "M" ? diagnosis.MaleShare : 1 - diagnosis.MaleShare);

    // Given the factor the markers are independent, so a sum over a grid of it serves every kind of cell.
    private double MarkerDensity(Diagnosis diagnosis, Patient patient) => Enumerable.Range(-30, 61).Sum(step =>
    {
        var factor = step / 5.0;
        return patient.Cells.Select((cell, j) =>
        {
            var marker = new LogNormal(Mean(diagnosis, j, patient.Age, patient.Sex) + (Loading * factor), Noise);
            return cell.IsMissing ? 1
                : cell.IsExact ? marker.Density(cell.Value)
                : double.IsFinite(cell.Lower) ? 1 - marker.CumulativeDistribution(cell.Lower)
                : marker.CumulativeDistribution(cell.Upper);
        }).Aggregate(Normal.PDF(0, 1, factor), (product, term) => product * term);
    });

    private Patient Draw(Diagnosis diagnosis)
    {
        var age = Math.Round(Normal.Sample(_random, diagnosis.MeanAge, AgeSpread));
        var sex = _random.NextDouble() < diagnosis.MaleShare ? "M" : "F";
        var factor = Normal.Sample(_random, 0, Loading);
        Observation Cell(int j) =>
            Math.Round(LogNormal.Sample(_random, Mean(diagnosis, j, age, sex) + factor, Noise), 3) switch
            {
                _ when _random.NextDouble() < 0.1 => Observation.Missing,
                <= LimitOfA when j == 0 => Observation.Below(LimitOfA),
                var value => Observation.Exact(value),
            };
        return new(diagnosis.Name, [Cell(0), Cell(1), Cell(2)], age, sex, IsCoded: _random.Next(2) == 0);
    }

    // Whole percentages, none under 5, that add up to 100.
    private double[] DrawShares()
    {
        int[] rest = [.. Classes.Skip(1).Select(_ => _random.Next(5, 25))];
        return [.. rest.Prepend(100 - rest.Sum()).Select(percent => percent / 100.0)];
    }

    private T[] Shuffled<T>(T[] items) => [.. items.OrderBy(_ => _random.Next())];

    private sealed record Diagnosis(string Name, int Size, double[] Means, double MeanAge, double MaleShare);
}
