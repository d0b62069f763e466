using MathNet.Numerics.Statistics;

namespace Tda.Core.Data;

/// <summary>
/// How a numeric covariate acts where a straight line does not fit: on t = (g(x) − Centre) / Spread, and perhaps on a
/// parabola in t too.
/// </summary>
/// <param name="LogShift">g(x) is log(x + this), or x where it is null.</param>
/// <param name="Centre">The study's mean of g.</param>
/// <param name="Spread">Its standard deviation.</param>
/// <param name="Bend">The parabola's coefficients from the constant up, with mean 0 and no slope in the study. Or none.</param>
internal sealed record CovariateCurve(double? LogShift, double Centre, double Spread, double[] Bend)
{
    private const int FewestValues = 6, FewestRows = 30;

    // What the logarithm must gain over the plain number, in χ².
    private const double ClearScale = 6;

    public double Line(double value) => ((LogShift is { } shift ? Math.Log(value + shift) : value) - Centre) / Spread;

    public double Square(double value) => MathNet.Numerics.Polynomial.Evaluate(Line(value), Bend);

    /// <summary>What the markers' ranks within the classes show. Null if a straight line does as well.</summary>
    public static CovariateCurve? Choose(CovariateCoding coding, IReadOnlyList<double> values, Dataset sample)
    {
        int[] rows = [.. Enumerable.Range(0, values.Count).Where(row => sample.Weight(row) > 0 && !double.IsNaN(values[row]))];
        if (!coding.IsGraded || rows.Length < FewestRows || !rows.DistinctBy(row => values[row]).Skip(FewestValues - 1).Any())
        {
            return null;
        }

        double? shift = coding.Minimum > 0 ? 0 : coding.Minimum == 0 ? coding.Maximum / 100 : null;
        CovariateCurve[] scales =
            [.. new[] { null, shift }.Distinct().Select(each => Of(each, Array.ConvertAll(rows, row => values[row])))];
        double patients = sample.PatientsPerRow;
        (double Line, double Square)[][] gains =
            [.. sample.Columns.Select(column =>
                Gains(scales, column, Array.FindAll(rows, row => !column[row].IsMissing), values, sample))];
        double Total(int scale, bool bends) => patients * gains.Sum(of => of[scale].Line + (bends ? of[scale].Square : 0));
        int Better(bool bends) => Total(scales.Length - 1, bends) > Total(0, bends) + ClearScale ? scales.Length - 1 : 0;

        // One marker must show the bend beyond what the best of so many would by chance, once in 200 studies.
        int straight = Better(bends: false);
        return patients * gains.Max(of => of[straight].Square) > 8 + (2 * Math.Log(gains.Length)) ? scales[Better(bends: true)]
            : straight > 0 ? scales[straight] with { Bend = [] }
            : null;
    }

    private static CovariateCurve Of(double? logShift, double[] values)
    {
        double[] scaled = Array.ConvertAll(values, new CovariateCurve(logShift, 0, 1, []).Line);
        CovariateCurve line = new(logShift, scaled.Mean(), scaled.PopulationStandardDeviation(), []);
        double skew = values.Average(value => Math.Pow(line.Line(value), 3));
        double size = Math.Sqrt(values.Average(value => Math.Pow(line.Line(value), 4)) - (skew * skew) - 1);
        return line with { Bend = [-1 / size, -skew / size, 1 / size] };
    }

    // For each scale, the χ² of the line and the further χ² of the parabola.
    private static (double Line, double Square)[] Gains(
        CovariateCurve[] scales, MarkerColumn column, int[] rows, IReadOnlyList<double> values, Dataset sample)
    {
        double[] WithinClasses(double[] terms)
        {
            Dictionary<int, double> means = rows.Zip(terms).GroupBy(term => sample.Labels[term.First], term => term.Second)
                .ToDictionary(own => own.Key, own => own.Average());
            return [.. terms.Select((term, i) => term - means[sample.Labels[rows[i]]])];
        }

        // Takes the predictor out of the target, and gives the χ² of that.
        double Remove(double[] target, double[] predictor)
        {
            double before = VectorKernels.Dot(target, target) + 1e-9;
            VectorKernels.AddScaled(
                target, -VectorKernels.Dot(target, predictor) / (VectorKernels.Dot(predictor, predictor) + 1e-9), predictor);
            return rows.Length * Math.Log(before / (VectorKernels.Dot(target, target) + 1e-9));
        }

        double[] marker = rows.Length < FewestRows ? [] : WithinClasses(Array.ConvertAll(
            rows.Select(row => column[row].Value).Ranks(), rank => Normal.Quantile((rank - 0.5) / rows.Length)));
        return Array.ConvertAll(scales, scale =>
        {
            if (marker.Length == 0)
            {
                return (0, 0);
            }

            double[] left = [.. marker];
            double[] line = WithinClasses(Array.ConvertAll(rows, row => scale.Line(values[row])));
            double[] square = WithinClasses(Array.ConvertAll(rows, row => scale.Square(values[row])));
            Remove(square, line);
            return (Remove(left, line), Remove(left, square));
        });
    }
}
