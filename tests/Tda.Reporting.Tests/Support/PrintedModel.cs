using System.Text.RegularExpressions;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Tda.Reporting.Tests.Support;

/// <summary>Scores a patient from the appendix's formulas and printed numbers alone, with at most one interval to integrate over.</summary>
internal sealed class PrintedModel(TdaReport report)
{
    private readonly Dictionary<(string Column, string Row), string> _cells = report.Page().QuerySelectorAll("#formula table")
        .SelectMany(table => table.QuerySelectorAll("tbody tr").SelectMany(row => row.Children.Skip(1).Select((cell, k) =>
            ((table.QuerySelectorAll("thead th")[k + 1].TextContent, row.Children[0].TextContent), cell.TextContent))))
        .Where(cell => cell.TextContent is not ("–" or ""))
        .ToDictionary();

    private readonly bool _isLogit = report.Text("#formula").Contains("F(u) = 1 / (1 + exp(−u))");

    public double Score(IReadOnlyList<string> markers, IReadOnlyList<Observation> cells)
    {
        var measured = markers.Zip(cells).Where(pair => !pair.Second.IsMissing).ToArray();
        double fraction = GetNumber(markers[0], "v") is null ? 1 : measured.Sum(pair => GetNumber(pair.First, "v").Value);
        double ComputeTerm(string component)
        {
            var steps = Array.ConvertAll(measured, pair => Transform(pair.First, pair.Second, component));
            var correlations = Matrix<double>.Build.Dense(measured.Length, measured.Length, (i, j) => i == j ? 1
                : GetNumber(component, $"R of {measured[i].First} and {measured[j].First}") ?? GetNumber(component, $"R of {measured[j].First} and {measured[i].First}").Value);
            double density = GetNumbers(component, "Tail weights a").Zip(GetNumbers(component, "Tail widths w")).DefaultIfEmpty((1, 1))
                .Sum(tail => tail.Item1 * ComputeDensity(correlations * tail.Item2 * tail.Item2, steps));
            double corrections = measured.Zip(steps, (pair, step) => GetCorrection(pair.First, pair.Second, step, component)).Sum();
            double inflation = (1 / GetNumber(component, "λ").Value) - 1;
            return ((Math.Log(density) + steps.Sum(step => Math.Log(step.Jacobian)) + corrections) / (1 + (inflation * fraction / (1 + (Math.Max(inflation, 0) * (1 - fraction) / 10)))))
                + (fraction * (GetNumber(component, "b").Value + ComputeResidual(markers, cells, component)));
        }

        double ComputeEvidence(string component, string other) => (GetNumber(component, "ε") ?? 0) is var epsilon
            ? Math.Log((SpecialFunctions.Logistic(ComputeTerm(component) - ComputeTerm(other)) + epsilon) / (1 + (2 * epsilon)))
            : 0;
        return ComputeEvidence("Cases", "Controls") - ComputeEvidence("Controls", "Cases");
    }

    private double ToTransformed(string marker, double z) => GetNumber(marker, "δ in Cases").Value + (GetNumber(marker, "s in Cases").Value * z);

    // The index of a level, or of the interval at the lower end, if it has a point. Otherwise −1.
    private int FindPointMass(string marker, Observation cell) => GetNumbers(marker, "Points") is [] ? -1
        : GetNumbers(marker, "Levels") is [_, ..] levels ? Array.IndexOf(levels, levels.MinBy(level => Math.Abs(level - cell.Value)))
        : cell.Upper <= Reading.Number(_cells[(marker, "Intervals")].Replace("up to ", "")) ? 0
        : -1;

    private double GetCorrection(string marker, Observation cell, (double From, double To, double) step, string component) =>
        FindPointMass(marker, cell) is >= 0 and var bin ? GetNumbers(marker, $"κ in {component}")[bin]
        : step.From < step.To || GetNumber(marker, $"κ₀ in {component}") is not { } intercept ? 0
        : intercept + (GetNumber(marker, $"κ₁ in {component}").Value * ToTransformed(marker, Transform(marker, cell, "Cases").From));

    private double ComputeResidual(IReadOnlyList<string> markers, IReadOnlyList<Observation> cells, string component)
    {
        string[] names = [.. _cells.Keys.Where(key => key.Row == $"α in {component}").Select(key => key.Column)];
        (double, double) Standardize(string name)
        {
            var cell = markers.Zip(cells).Where(pair => pair.First == name).Select(pair => pair.Second).FirstOrDefault(Observation.Missing);
            var (from, to, _) = cell.IsMissing ? (double.NaN, double.NaN, 0) : Transform(name, cell, "Cases");
            double Apply(double z) => double.IsNaN(z) ? z : (ToTransformed(name, z) - GetNumber(name, "m").Value) / GetNumber(name, "σ").Value;
            return (Apply(from), Apply(to));
        }

        double[] Join(string row) => [.. names.SelectMany(name => GetNumbers(name, row))];
        string[] joint = [.. _cells.Keys.Where(key => key.Column == component && key.Row.StartsWith("β at", StringComparison.Ordinal)).Select(key => key.Row)];
        return names is [] ? 0 : ResidualFormula.Evaluate(
            Array.ConvertAll(names, Standardize), Join("Q"), Join("ω"), Join("c₀"), Join("d"), Join("c of each centre"),
            Array.ConvertAll(joint, row => Reading.Number(row.Split("= ")[1])), [.. Join($"α in {component}"), .. joint.SelectMany(row => GetNumbers(component, row))]);
    }

    // The density of the exact values, times the probability of the interval given them.
    private static double ComputeDensity(Matrix<double> covariance, (double From, double To, double Jacobian)[] steps)
    {
        var precision = covariance.Inverse();
        int open = Array.FindIndex(steps, step => step.From < step.To);
        var z = Vector<double>.Build.Dense(steps.Length, j => j == open ? 0 : steps[j].From);
        double mass = 1;
        if (open >= 0)
        {
            var given = new Normal(-(precision.Row(open) * z) / precision[open, open], 1 / Math.Sqrt(precision[open, open]));
            z[open] = given.Mean;
            mass = (given.CumulativeDistribution(steps[open].To) - given.CumulativeDistribution(steps[open].From)) / given.Density(given.Mean);
        }

        return mass * Math.Exp(-(z * precision * z) / 2) / Math.Sqrt(Math.Pow(Math.Tau, steps.Length) * covariance.Determinant());
    }

    private static (double Value, double Slope) EvaluatePolynomial(double[] thetas, double t)
    {
        double inside = Math.Clamp(t, 0, 1), range = thetas[^1] - thetas[0];
        double Sum(double[] terms) => terms.Select((term, m) =>
            term * SpecialFunctions.Binomial(terms.Length - 1, m) * Math.Pow(inside, m) * Math.Pow(1 - inside, terms.Length - 1 - m)).Sum();
        double slope = (thetas.Length - 1) * Sum([.. thetas.Zip(thetas.Skip(1), (low, high) => high - low)]);
        slope = t == inside ? slope : Math.Clamp(slope, 0.1 * range, 2 * range);
        return (Sum(thetas) + (slope * (t - inside)), slope);
    }

    private double[] GetNumbers(string column, string row) => _cells.TryGetValue((column, row), out string text) ? Array.ConvertAll(text.Split("; "), ParseNumber) : [];

    private static double ParseNumber(string text) => text.Split(" × 10") is [var mantissa, var exponent]
        ? Reading.Number(mantissa) * Math.Pow(10, Reading.Number(exponent.Normalize(System.Text.NormalizationForm.FormKC)))
        : Reading.Number(text);

    private double? GetNumber(string column, string row) => GetNumbers(column, row) is [var value] ? value : null;

    private (double From, double To, double Jacobian) Transform(string marker, Observation cell, string component)
    {
        double Get(string row) => GetNumber(marker, row).Value;
        double[] thetas = GetNumbers(marker, $"θ in {component}") is [_, ..] own ? own : GetNumbers(marker, "θ");
        (double Z, double Jacobian) Standardize(double h, double slope)
        {
            double u = (h - Get($"δ in {component}")) / Get($"s in {component}"), z = _isLogit ? Normal.InvCDF(0, 1, SpecialFunctions.Logistic(u)) : u;
            return (z, slope / Get($"s in {component}") * (_isLogit ? Logistic.PDF(0, 1, u) / Normal.PDF(0, 1, z) : 1));
        }

        (double Z, double Jacobian) Apply(double y)
        {
            double G(double value) => Get("p") == 0 ? Math.Log(value + Get("c")) : Math.Pow(value + Get("c"), Get("p"));
            double end = Math.Clamp(y, Get("L"), Get("U"));
            double g = Get("p") is 0 or 1 ? G(y) : G(end) * (1 + (Get("p") * Math.Log((y + Get("c")) / (end + Get("c")))));
            (double h, double slope) = EvaluatePolynomial(thetas, double.IsNaN(g) ? -0.25 : Math.Clamp((g - G(Get("L"))) / (G(Get("U")) - G(Get("L"))), -0.25, 1.25));
            return Standardize(h, slope);
        }

        if (FindPointMass(marker, cell) is >= 0 and var bin)
        {
            (double z, double jacobian) = Standardize(GetNumbers(marker, "Points")[bin], 1);
            return (z, z, jacobian);
        }

        double clamped = Math.Clamp(cell.Value, GetNumber(marker, "Lower bound") ?? double.MinValue, GetNumber(marker, "Upper bound") ?? double.MaxValue);
        if (GetNumbers(marker, "Levels") is [_, ..] levels)
        {
            int index = Array.IndexOf(levels, levels.MinBy(level => Math.Abs(level - clamped)));
            double GetBoundary(int k) => k < 0 ? double.NegativeInfinity
                : k == levels.Length - 1 ? double.PositiveInfinity
                : GetNumber(marker, "L") is null ? Standardize(thetas[k], 1).Z
                : Apply((levels[k] + levels[k + 1]) / 2).Z;
            return (GetBoundary(index - 1), GetBoundary(index), 1);
        }

        if (Regex.Match(_cells.GetValueOrDefault((marker, "Intervals"), ""), "^up to ([^;]+)") is { Success: true } limit && cell.Upper <= Reading.Number(limit.Value))
        {
            cell = Observation.Below(Reading.Number(limit.Value));
        }

        return cell.IsCensored && !(cell.Upper <= GetNumber(marker, "“<b” is b up to"))
            ? (double.NegativeInfinity, Apply(cell.Upper).Z, 1)
            : (Apply(clamped).Z, Apply(clamped).Z, Apply(clamped).Jacobian);
    }
}
