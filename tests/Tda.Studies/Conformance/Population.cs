using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Studies.Conformance;

/// <summary>One simulated sample.</summary>
/// <param name="Patient">The identifier, which no output may hold.</param>
/// <param name="Label">The class index. The last class is the cases.</param>
/// <param name="Age">Shifts the first marker where the design has covariates.</param>
/// <param name="Site">The site index.</param>
/// <param name="Cells">One per marker.</param>
internal sealed record SimulatedRow(string Patient, int Label, double Age, int Site, Observation[] Cells);

/// <summary>
/// A one-factor Gaussian copula per class. The markers are independent given the factor, so the true likelihood of any pattern of
/// exact, interval and missing cells is a one-dimensional integral. It shares no code with the product.
/// </summary>
internal sealed class Population
{
    public const string IdentifierPrefix = "MRN";

    private const int MaxMarkersInLikelihood = 16, MaxCensoredMarkers = 4;
    private const double DetectionLimit = -0.5, DilutedLimit = 2.5, PatientCorrelation = 0.6;
    private static readonly double[] GradeThresholds = [-0.3, 0.4, 1.0, 1.6], BinaryThresholds = [0.6];

    private readonly StudyDesign _design;
    private readonly double _loading;

    /// <summary>By class, then marker.</summary>
    private readonly double[][] _shifts, _scales, _zeroProbabilities;

    /// <summary>By site, then marker.</summary>
    private readonly double[][] _siteShifts;

    public Population(StudyDesign design, Random random)
    {
        _design = design;
        _loading = Math.Sqrt(design.Correlation switch { Correlation.Independent => 0, Correlation.Correlated => 0.4, _ => 0.95 });
        double[][] Tabulate(int count, Func<int, int, double> entry) =>
            [.. Enumerable.Range(0, count).Select(k => Enumerable.Range(0, design.MarkerCount).Select(j => entry(k, j)).ToArray())];
        var informativeCount = Math.Min(design.MarkerCount, design.Signal == Signal.Strong ? 30 : 8);
        bool IsInformative(int label, int marker) => design.Signal != Signal.Noise && label > 0 && marker < informativeCount;

        var effect = (1 + random.NextDouble()) / (design.Signal == Signal.Strong ? 1 : Math.Sqrt(informativeCount));
        _shifts = Tabulate(design.ClassCount, (k, j) => !IsInformative(k, j) || GetMarginal(j) == Marginal.TwoSided
            ? 0
            : effect * (k == design.ClassCount - 1 ? 0.5 + random.NextDouble() : random.NextDouble() - 0.3));
        _scales = Tabulate(design.ClassCount, (k, j) => !IsInformative(k, j) ? 1 : GetMarginal(j) == Marginal.TwoSided ? 2 : 1);
        _zeroProbabilities = Tabulate(design.ClassCount, (k, j) =>
            GetMarginal(j) != Marginal.ZeroInflated ? 0 : IsInformative(k, j) ? 0.1 + (0.5 * random.NextDouble()) : 0.3);
        _siteShifts = Tabulate(design.SiteCount, (_, _) => design.SiteCount > 1 ? Normal.Sample(random, 0, 0.2) : 0);
    }

    /// <summary>Draws the given number of rows of each class.</summary>
    public SimulatedRow[] Draw(int[] rowCounts, int samplesPerPatient, Random random)
    {
        var rows = new List<SimulatedRow>();
        var patientWeight = samplesPerPatient > 1 ? PatientCorrelation : 0;
        for (var label = 0; label < rowCounts.Length; label++)
        {
            for (var first = 0; first < rowCounts[label]; first += samplesPerPatient)
            {
                var patient = $"{IdentifierPrefix}{random.Next(10_000_000, 100_000_000)}";
                var age = Math.Round(Normal.Sample(random, label == rowCounts.Length - 1 ? 60 : 55, 10));
                var site = random.Next(_design.SiteCount);
                var ofPatient = DrawLatent(random);
                for (var sample = first; sample < Math.Min(first + samplesPerPatient, rowCounts[label]); sample++)
                {
                    var latent = patientWeight == 0
                        ? ofPatient
                        : [.. ofPatient.Zip(DrawLatent(random), (x, y) => (Math.Sqrt(patientWeight) * x) + (Math.Sqrt(1 - patientWeight) * y))];
                    var cells = latent.Select((z, j) => DrawCell(j, label, GetMean(j, label, age, site) + (_scales[label][j] * z), random));
                    rows.Add(new(patient, label, age, site, [.. cells]));
                }
            }
        }

        return [.. rows];
    }

    /// <summary>The true log-likelihood of a row in a class, up to a constant. It omits the markers beyond the first 16.</summary>
    public double ComputeLogLikelihood(SimulatedRow row, int label)
    {
        var nodeCount = _loading == 0 ? 1 : _design.Correlation == Correlation.Collinear ? 161 : 41;
        var total = 0.0;
        for (var node = 0; node < nodeCount; node++)
        {
            var factor = nodeCount == 1 ? 0 : -4 + (8.0 * node / (nodeCount - 1));
            var likelihood = Math.Exp(-factor * factor / 2);
            for (var j = 0; j < Math.Min(row.Cells.Length, MaxMarkersInLikelihood) && likelihood > 0; j++)
            {
                var mean = GetMean(j, label, row.Age, row.Site) + (_scales[label][j] * _loading * factor);
                likelihood *= ComputeLikelihood(j, label, row.Cells[j], mean, _scales[label][j] * Math.Sqrt(1 - (_loading * _loading)));
            }

            total += likelihood;
        }

        return Math.Log(total + double.Epsilon);
    }

    /// <summary>Every second marker has the design's marginal, and the others are log-normal. A nominal one is a grade under another name.</summary>
    public Marginal GetMarginal(int marker) => marker % 2 == (_design.Marginal == Marginal.Nominal ? 1 : 0) ? _design.Marginal : Marginal.LogNormal;

    private double[] GetThresholds(int marker) =>
        GetMarginal(marker) switch { Marginal.Graded or Marginal.Nominal => GradeThresholds, Marginal.Binary => BinaryThresholds, _ => null };

    private double GetMean(int marker, int label, double age, int site) =>
        _shifts[label][marker] + _siteShifts[site][marker] + (_design.Structure == Structure.Covariates && marker == 0 ? (age - 55) / 20 : 0);

    private double[] DrawLatent(Random random)
    {
        var factor = _loading * Normal.Sample(random, 0, 1);
        return [.. Enumerable.Range(0, _design.MarkerCount).Select(_ => Normal.Sample(random, factor, Math.Sqrt(1 - (_loading * _loading))))];
    }

    private double ToValue(int marker, double z) => Math.Exp(3 + (0.7 * (GetMarginal(marker) == Marginal.HeavyTailed ? 1.5 * Math.Sinh(z / 1.5) : z)));

    private double ToLatent(int marker, double value)
    {
        var linear = (Math.Log(value) - 3) / 0.7;
        return GetMarginal(marker) == Marginal.HeavyTailed ? 1.5 * Math.Asinh(linear / 1.5) : linear;
    }

    private Observation DrawCell(int marker, int label, double z, Random random)
    {
        if (_design.Incompleteness == Incompleteness.MissingAtRandom && random.NextDouble() < 0.15)
        {
            return Observation.Missing;
        }

        if (GetThresholds(marker) is { } thresholds)
        {
            return Observation.Exact(thresholds.Count(threshold => z > threshold));
        }

        if (random.NextDouble() < _zeroProbabilities[label][marker])
        {
            return Observation.Exact(0);
        }

        var isCensorable = _design.Incompleteness >= Incompleteness.Censored && marker < MaxCensoredMarkers && GetMarginal(marker) != Marginal.ZeroInflated;
        var limit = _design.Incompleteness == Incompleteness.Diluted && random.NextDouble() < 0.02 ? DilutedLimit : DetectionLimit;
        return isCensorable && z < limit ? Observation.Below(Round(ToValue(marker, limit))) : Observation.Exact(Round(ToValue(marker, Math.Clamp(z, -5, 5))));

        static double Round(double value) => double.Parse($"{value:G5}", null);
    }

    private double ComputeLikelihood(int marker, int label, Observation cell, double mean, double deviation)
    {
        if (cell.IsMissing)
        {
            return 1;
        }

        if (GetThresholds(marker) is { } thresholds)
        {
            var grade = (int)cell.Value;
            return (grade == thresholds.Length ? 1 : Normal.CDF(mean, deviation, thresholds[grade]))
                - (grade == 0 ? 0 : Normal.CDF(mean, deviation, thresholds[grade - 1]));
        }

        var zeroProbability = _zeroProbabilities[label][marker];
        return cell.Value == 0 ? zeroProbability
            : cell.IsCensored ? Normal.CDF(mean, deviation, ToLatent(marker, cell.Value))
            : (1 - zeroProbability) * Normal.PDF(mean, deviation, ToLatent(marker, cell.Value));
    }
}
