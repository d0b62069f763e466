using System.Text.Json;
using Tda.MLNet;
using Answer = System.Collections.Generic.Dictionary<string, object>;

namespace Tda.Cli.Tests.Contract;

/// <summary>
/// A patient gets one answer from one zip, by whatever route, and that answer is near the truth.
/// An answer is the columns of <c>tda score</c>. A new one is added to <see cref="Library"/>, and every route must then
/// give it. A new choice of the fit is added to the cases, or to <see cref="Scenario"/>.
/// </summary>
public partial class RouteContractTests(Bedside bedside) : ToolTest, IClassFixture<Bedside>
{
    // The zip and ONNX take and give floats.
    private const double Rounding = 2e-5;

    // The mean share of a patient's probability that is with a wrong class, after a fit to some hundreds of rows.
    private const double SamplingError = 0.06;

    private Scenario _scenario;

    private string Zip => PathOf("model.zip");

    /// <summary>The calculator asks for an empty box in place of a code, and gives no result where nothing was measured.</summary>
    private Patient[] Typed => [.. _scenario.Later.Where(patient => patient.Measured > 0).Select(patient => patient with { IsCoded = false })];

    /// <summary>An even seed states prevalences.</summary>
    public static TheoryData<int, bool, bool, int, string> Scenarios => new()
    {
        { 2, false, false, 1, "" },
        { 2, false, true, 2, "--specificity 0.95" },
        { 2, false, true, 3, "--model lstda --cutoff -0.7" },
        { 2, false, false, 5, "--sensitivity 0.97 --specificity 0.95" },
        { 2, false, true, 8, "--risk 0.2" },
        { 2, true, true, 4, "" },
        { 3, true, false, 6, "" },
        { 3, true, true, 7, "" },
        { 4, true, true, 10, "" },
    };

    [Theory, MemberData(nameof(Scenarios))]
    public void EveryRoute_GivesOneAnswerNearTheTruth(int classes, bool isMulticlass, bool isAdjusted, int seed, string flags)
    {
        Fit(new(classes, isMulticlass, isAdjusted, seed), flags);

        // The tool gives no result where nothing was measured.
        var all = _scenario.Later;
        Patient[] plain = [.. all.Where(patient => patient.IsPlain)];
        Patient[] measured = [.. all.Where(patient => patient.Measured > 0)];
        var other = _scenario.OtherPrevalences;

        Assert.Multiple(
            () => AssertNearTruth([.. measured.Where(patient => patient is { Age: > 0, Sex: not "" })]),
            () => AssertSame("ML.NET", Library(plain), MLNet(plain)),
            () => AssertSame("ML.NET with cells as text", Library(all), MLNetOfText(all)),
            () => AssertSame("tda score", Library(measured), Score(measured)),
            () => AssertSame("tda score at other prevalences", Library(measured, other), Score(measured, other)),
            () => AssertValidates(all, measured),
            () => AssertSame("ONNX", Library(all), Onnx(all)));
    }

    [ChromiumTheory, MemberData(nameof(Scenarios))]
    public async Task Calculator_GivesTheLibrarysAnswer(int classes, bool isMulticlass, bool isAdjusted, int seed, string flags)
    {
        Fit(new(classes, isMulticlass, isAdjusted, seed), flags);
        string[] notShown = isMulticlass ? [] : ["MeasuredMarkers", "PredictedLabel", .. flags == "" ? ["Decision", "NextMarker"] : (string[])[]];

        await OpenCalculator();

        AssertSame("The calculator", Library(Typed), await Calculator(Typed), notShown);
        AssertSame("The calculator at other prevalences", Library(Typed, _scenario.OtherPrevalences), await Calculator(Typed, _scenario.OtherPrevalences), notShown);
        Assert.Empty(bedside.Faults);
    }

    [Fact]
    public void Contrast_WithCovariatesAndGreyZone_HasItsDiagnosisProbabilityOnEveryRoute()
    {
        Fit(new(3, isMulticlass: true, isAdjusted: true, seed: 7), "");
        Answer[] ofDiagnoses = [.. Library(Typed).Select(answer => new Answer { ["Probability"] = answer["Probability.Cancer"] })];
        var all = FitContrast();
        var expected = Library(all);

        Assert.Equal(3, expected.DistinctBy(answer => answer["Decision"]).Count());
        Assert.Multiple(
            () => AssertSame("The contrast", ofDiagnoses, expected),
            () => AssertSame("ML.NET", expected, MLNetOfText(all)),
            () => AssertSame("tda score", expected, Score(all)),
            () => AssertSame("ONNX", expected, Onnx(all)));
    }

    [ChromiumFact]
    public async Task Calculator_OfContrast_GivesTheLibrarysAnswer()
    {
        var all = FitContrast();
        await OpenCalculator();

        AssertSame("The calculator", Library(all), await Calculator(all), "MeasuredMarkers", "PredictedLabel");
    }

    private void Fit(Scenario scenario, string flags)
    {
        _scenario = scenario;
        Succeed(
            ["fit", Save(Patient.Csv(scenario.Study), "study.csv"), .. scenario.FitFlags, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--no-refits", "--out", Zip]);
    }

    private Patient[] FitContrast()
    {
        Fit(new(3, isMulticlass: true, isAdjusted: true, seed: 7), "--contrast Cancer --sensitivity 0.97 --specificity 0.95");
        var patients = Typed;

        // The zip is of cases and controls, and the routes read it as such.
        _scenario = new(2, isMulticlass: false, isAdjusted: true, seed: 7);
        return patients;
    }

    private static void AssertSame(string route, Answer[] expected, Answer[] actual, params string[] lacks)
    {
        Assert.Equal(expected.Length, actual.Length);
        var differences =
            from row in Enumerable.Range(0, expected.Length)
            from column in expected[row].Keys.Except(lacks)
            let given = $"{actual[row].GetValueOrDefault(column)}"
            where !IsSame(expected[row][column], given)
            select $"row {row}, {column}: '{given}' for '{expected[row][column]}'";
        Assert.True(!differences.Any(), $"{route} differs from the library in {string.Join("; ", differences.Take(4))}");
    }

    private static bool IsSame(object expected, string given) => expected is double number
        ? double.TryParse(given, out var other) && Math.Abs(number - other) < Rounding
        : $"{expected}" == given;

    private double[] Probabilities(Answer answer) => _scenario.IsMulticlass
        ? [.. _scenario.Classes.Select(name => (double)answer[$"Probability.{name}"])]
        : [1 - (double)answer["Probability"], (double)answer["Probability"]];

    private void AssertNearTruth(Patient[] patients)
    {
        var errors = Library(patients).Zip(patients, (answer, patient) =>
            Probabilities(answer).Zip(_scenario.TrueProbabilities(patient), (x, y) => Math.Abs(x - y)).Sum() / 2);
        Assert.InRange(errors.Average(), 0, SamplingError);
    }

    // tda validate gives only totals, so they are counted here from the library's answers.
    private void AssertValidates(Patient[] all, Patient[] measured)
    {
        var json = Succeed(["validate", Zip, Save(Patient.Csv(all)), .. _scenario.LabelFlags, "--json"]).Json;
        var rows = Library(measured).Zip(measured, (answer, patient) =>
            (Answer: answer, Truth: Array.IndexOf(_scenario.Classes, patient.Class))).ToList();
        int Count(int truth, object label) =>
            rows.Count(row => row.Truth == truth && label.Equals(row.Answer["PredictedLabel"]));
        double Figure(string name) => json.GetProperty(name).GetDouble();

        Assert.Equal(rows.Count, Figure("rows"));
        if (_scenario.IsMulticlass)
        {
            Assert.Equal(
                rows.Average(row => -Math.Log(Probabilities(row.Answer)[row.Truth])), Figure("logLoss"), Rounding);
            Assert.Equal(
                _scenario.Classes.Select((_, truth) => Array.ConvertAll(_scenario.Classes, name => Count(truth, name))),
                json.GetProperty("confusion").Deserialize<int[][]>());
            return;
        }

        Assert.Equal(rows.Count(row => row.Answer["Decision"] is TdaDecision.Undecided), Figure("undecided"));
        var scores = rows.ToLookup(row => row.Truth, row => (double)row.Answer["Score"]);
        var pairs = from ill in scores[1] from well in scores[0] select (1 + Math.Sign(ill - well)) / 2.0;
        Assert.Equal(pairs.Average(), Figure("auc"), Rounding);
        Assert.Equal(
            rows.Average(row => Math.Pow(Probabilities(row.Answer)[1] - row.Truth, 2)), Figure("brierScore"), Rounding);
        Assert.Equal(
            [Count(1, true), Count(1, false), Count(0, true), Count(0, false)],
            Array.ConvertAll(["truePositives", "falseNegatives", "falsePositives", "trueNegatives"], Figure));
    }
}
