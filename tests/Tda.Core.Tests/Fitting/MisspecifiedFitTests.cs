using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Tda.Core.Evaluation;
using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

/// <summary>The default on populations that its copula model does not describe. Each expected value is the simulation's truth.</summary>
public class MisspecifiedFitTests
{
    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory, MemberData(nameof(Seeds))]
    public void Fit_WithZerosThatAreMostlyCases_GivesThemTheirOwnProbability(int seed)
    {
        // The other values rise in cases, so zeros at the low end of one distribution would count as healthy.
        var model = TdaFitter.Fit(Draw(2000, seed, (isCase, random) =>
            [random.NextDouble() < (isCase ? 0.35 : 0.05) ? 0 : LogNormal.Sample(random, isCase ? 1 : 0, 1)]));

        Assert.Equal(0.35 / 0.4, model.Probability(model.Score([0.0])), 0.04);
        Assert.Equal(Math.Log(0.65 / 0.95) - 0.5, model.Score([1.0]), 0.25);
        Assert.True(model.Training.Converged);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Fit_WithSignalInADifference_ApproachesTheLinearRule(int seed)
    {
        // After − Before is N(0, 3²) in controls and N(6, 3²) in cases, so the best AUC is Φ(√2) = 0.92.
        static double[] DrawRow(bool isCase, Random random) => LogNormal.Sample(random, 4, 0.6) is var before
            ? [before, before + Normal.Sample(random, isCase ? 6 : 0, 3), random.NextDouble()]
            : null;
        var (model, test) = (TdaFitter.Fit(Draw(2000, seed, DrawRow)), Draw(4000, 99, DrawRow));

        Assert.InRange(EmpiricalAccuracy.Auc(model.Score(test), test.Classes()), 0.88, 0.93);
        Assert.InRange(ComputeLogLoss(model, test), 0, 0.45);
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Score_AmongLowValuesThatOnlyCasesHad_IsPositive(int seed)
    {
        var model = TdaFitter.Fit(Draw(300, seed, (isCase, random) =>
            [!isCase ? LogNormal.Sample(random, 1.95, 0.28) : random.NextDouble() < 0.08 ? LogNormal.Sample(random, 0.8, 0.15) : LogNormal.Sample(random, 2.65, 0.3)]));

        Assert.All([1.5, 2.2], value => Assert.InRange(model.Score([value]), 0, 10));
    }

    [Fact]
    public void Fit_OfTinyStudies_GivesFewControlsALikelihoodRatioOver100()
    {
        // Markov's inequality bounds that proportion at 1 / 100 for a true likelihood ratio.
        var truth = KnownTruth.FourMarkers with { Locations = [1.5, 1.5, 1.5, 1.5] };
        var controls = truth.Draw(2000, seed: 99).RowsWhere(row => row % 2 == 0);

        Assert.All(Enumerable.Range(0, 20), seed =>
            Assert.InRange(TdaFitter.Fit(truth.Draw(20, seed)).Score(controls).Count(score => score > Math.Log(100)), 0, 10));
    }

    [Fact]
    public void Fit_OfNoise_IsHardlyWorseThanThePrevalence()
    {
        var noise = new KnownTruth(new double[10], [.. Enumerable.Repeat(1.0, 10)], 0.3);
        var test = noise.Draw(2000, seed: 99);

        Assert.InRange(Enumerable.Range(0, 20).Average(seed => ComputeLogLoss(TdaFitter.Fit(noise.Draw(100, seed)), test)), 0, Math.Log(2) + 0.01);
    }

    [Fact]
    public void Score_OfOneMarkerOfAWideModel_IsItsOwnLikelihoodRatio()
    {
        // The first marker's true log-likelihood ratio is ln y − 0.5, so its slope in ln y is 1.
        var truth = new KnownTruth([.. Enumerable.Range(0, 150).Select(j => j < 10 ? 1.0 : 0)], [.. Enumerable.Repeat(1.0, 150)], 0);
        var slopes = Enumerable.Range(0, 4).Select(seed => TdaFitter.Fit(truth.Draw(300, seed)))
            .Select(model => model.SelectMarkers([model.Markers[0]]))
            .Select(panel => (panel.Score([Math.Exp(1.5)]) - panel.Score([Math.Exp(-0.5)])) / 2);

        Assert.Equal(1, slopes.Average(), 0.25);
    }

    [Fact]
    public void Fit_WithMissingnessThatFollowsTheClass_LearnsNothingFromIt()
    {
        static TdaSample DrawStudy(int seed) => Draw(2000, seed, (isCase, random) =>
            [random.NextDouble() < (isCase ? 0.6 : 0.1) ? double.NaN : Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)]);
        var test = DrawStudy(99);
        var scores = TdaFitter.Fit(DrawStudy(1)).Score(test);
        double GetMean(bool isMissing) => scores.Where((_, row) => test[row, 0].IsMissing == isMissing).Average();

        // Missingness itself would separate them by 3.6.
        Assert.Equal(GetMean(isMissing: false), GetMean(isMissing: true), 0.1);
    }

    [Fact]
    public void Fit_WithAStatedDirection_IsMonotoneBesideACorrectedMarker()
    {
        var sample = Draw(2000, 1, (isCase, random) => Normal.Sample(random, 0, 1) is var first
            ? [first + (isCase ? 0.5 : 0), Math.Sin(2 * first) + Normal.Sample(random, isCase ? 0.8 : 0, 0.4)]
            : null);
        var model = TdaFitter.Fit(sample, new() { Markers = [new("M0") { Direction = TdaDirection.Rising }] });
        var scores = Generate.LinearSpaced(60, -5, 5).Select(value => model.Score([value, double.NaN])).ToList();

        Assert.All(scores.Zip(scores.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, -1e-9, 1));
        Assert.DoesNotContain(0, model.State.Classes.Calibration.Residual?.Markers ?? []);
    }

    [Fact]
    public void ModelBasedAuc_WhereClassesDifferInScale_IsTheTrueAuc()
    {
        var truth = new KnownTruth([0.3, 0.3, 0], [1.8, 1.5, 0.6], 0.3);
        var test = truth.Draw(6000, seed: 99);
        var errors = Enumerable.Range(0, 10).Select(seed => TdaFitter.Fit(truth.Draw(400, seed)))
            .Select(model => model.ModelBasedAuc() - EmpiricalAccuracy.Auc(model.Score(test), test.Classes()));

        Assert.Equal(0, errors.Average(), 0.02);
    }

    [Fact]
    public void Fit_WithEachRowTenTimes_CountsEachPatientOnce()
    {
        var (sample, test) = (KnownTruth.OfSize(8).Draw(200, seed: 1), KnownTruth.OfSize(8).Draw(3000, seed: 99));
        var repeated = TdaFitter.Fit(sample.SelectRows([.. Enumerable.Range(0, 2000).Select(row => row % 200)]));

        Assert.Equal(
            EmpiricalAccuracy.Auc(TdaFitter.Fit(sample).Score(test), test.Classes()), EmpiricalAccuracy.Auc(repeated.Score(test), test.Classes()), 0.015);
        Assert.Equal(200, repeated.State.Training.RepeatedPatients);
    }

    [Fact]
    public void Fit_OfATableOfCounts_ThrowsAndSaysToRepeatTheRows()
    {
        var builder = new TdaSampleBuilder(["A", "B"]);
        for (int row = 0; row < 12; row++)
        {
            builder.Add(row >= 6, [row % 3, row % 2], weight: row >= 6 ? 300 * (1 + (row % 3)) : 2000);
        }

        Assert.Contains("repeat it, or name a model", Assert.Throws<TdaDataException>(() => TdaFitter.Fit(builder.Build())).Message);
        Assert.InRange(TdaFitter.Fit(builder.Build(), NamedModels.Settings("tda")).Score([2.0, 0]), 0.2, 1);
    }

    [Fact]
    public void Fit_OfThreeClassesWithAStatedDirection_Throws() => Assert.Contains("stated direction", Assert.Throws<TdaDataException>(() =>
        TdaMulticlassFitter.Fit(KnownClasses.Three.Draw(1, 40, 40, 40), new() { Markers = [new("A") { Direction = TdaDirection.Falling }] })).Message);

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, true)]
    public void Impose_WithSeveralLimits_UsesACommonOneOnlyIfTheyFollowTheClass(int kind, bool isExpected)
    {
        // One diluted cell, a second batch of any class, and a second batch of cases.
        var sample = Draw(400, 1, (isCase, random) => [LogNormal.Sample(random, isCase ? 1.5 : 0.5, 1)]).WithCells((row, _, cell) =>
            (kind switch { 1 => row == 0, 2 => row % 4 < 2, _ => row % 2 == 1 } ? 8 : 1) is var limit && cell.Value < limit ? Observation.Below(limit) : cell);

        Assert.Equal(isExpected ? [8] : [], CommonLimits.Impose(sample.Data).Limits.Select(limits => limits.LowerLimit.Value));
    }

    [Fact]
    public void Warnings_OfManyMarkersWithZeros_AreGroupedByKind()
    {
        var model = TdaFitter.Fit(Draw(400, 1, (isCase, random) =>
            [.. Enumerable.Range(0, 30).Select(_ => Math.Max(0, Normal.Sample(random, isCase ? 0.3 : 0, 1)))]));

        Assert.Equal(30, model.Training.Warnings.Count(warning => warning.Kind == TdaWarningKind.LikelyDetectionLimit));
        Assert.Contains("and 9 more", Assert.Single(model.Warnings, warning => warning.Kind == TdaWarningKind.LikelyDetectionLimit).Finding);
    }

    private static double ComputeLogLoss(TdaModel model, TdaSample test) =>
        -model.Probabilities(test).Select((probability, row) => Math.Log(test.IsCase(row) ? probability : 1 - probability)).Average();

    private static TdaSample Draw(int rowCount, int seed, Func<bool, Random, double[]> drawRow)
    {
        var random = new Random(seed);
        double[][] rows = [.. Enumerable.Range(0, rowCount).Select(row => drawRow(row % 2 == 1, random))];
        var builder = new TdaSampleBuilder(rows[0].Select((_, j) => $"M{j}"));
        for (int row = 0; row < rowCount; row++)
        {
            builder.Add(row % 2 == 1, rows[row]);
        }

        return builder.Build();
    }
}
