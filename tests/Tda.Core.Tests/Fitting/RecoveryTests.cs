using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

public class RecoveryTests
{
    private static readonly KnownTruth Truth = KnownTruth.FourMarkers;

    [Theory]
    [InlineData("lstda", 0.3, 0)]
    [InlineData("lstda", 0, 0.3)]
    [InlineData("auto", 0.3, 0)]
    [InlineData("auto", 0, 0.3)]
    public void A_large_incomplete_sample_gives_the_true_parameters(string name, double missing, double censored) =>
        Assert.All([1, 2, 3, 4], seed => AssertRecovery(name, missing, censored, seed));

    private static void AssertRecovery(string name, double missing, double censored, int seed)
    {
        var sample = Truth.Draw(10_000, seed).WithMissing(missing, seed + 10);
        var model = TdaFitter.Fit(censored > 0 ? Truth.Censor(sample, censored) : sample, NamedModels.Settings(name));
        Assert.True(model.Training.Converged);
        Assert.Equal(Truth.Locations, model.MarkerModels.Select(marker => marker.Location), (x, y) => Math.Abs(x - y) < 0.1);
        Assert.Equal(Truth.Spreads, model.MarkerModels.Select(marker => marker.SpreadRatio), (x, y) => Math.Abs(x - y) < 0.1);
        Assert.All(model.Copulas.SelectMany(copula => copula.Correlation).Where(r => r < 1), r =>
            Assert.Equal(Truth.Correlation, r, 0.06));
    }

    [Fact]
    public void A_model_too_large_for_its_Hessian_reaches_the_closed_form_maximum()
    {
        // At order 1 sTDA_d is two unconstrained normals, whose maximum is −(n/2)(log det 2πS + J) per class.
        var sample = KnownTruth.OfSize(30).Draw(400, seed: 1).WithValues((_, value) => Math.Log(value));
        var expected = new[] { 0, 1 }.Sum(d =>
        {
            var rows = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(
                200, 30, (i, j) => sample[(2 * i) + d, j].Value);
            var means = rows.ColumnSums() / 200;
            return -100 * ((2 * Math.PI * ((rows.TransposeThisAndMultiply(rows) / 200) - means.OuterProduct(means)))
                .Cholesky().DeterminantLn + 30);
        });
        Assert.Equal(
            expected,
            TdaFitter.Fit(sample, NamedModels.Settings("stda-d", TdaScale.None) with { Order = 1 }).LogLikelihood,
            1e-4);
    }

    [Fact]
    public void Raw_skewed_values_do_as_well_as_their_logs()
    {
        var (train, test) = Truth.Draw(4000, seed: 3).WithValues((_, value) => Math.Pow(value, 2.5)).Halves(seed: 1);
        double Auc(TdaScale scale) => EmpiricalAccuracy.Auc(
            TdaFitter.Fit(train.RowsWhere(row => row % 5 == 0), NamedModels.Settings("lstda", scale)).Score(test),
            test.Classes());
        Assert.Equal(Auc(TdaScale.Log), Auc(TdaScale.Auto), 0.002);
        Assert.True(Auc(TdaScale.Auto) > Auc(TdaScale.None) + 0.03);
    }

    [Theory]
    [InlineData("lstda-d")]
    [InlineData("auto")]
    public void The_number_of_threads_changes_nothing(string name)
    {
        var sample = KnownTruth.OfSize(2).Draw(70_000, seed: 1).WithMissing(0.02, seed: 2);
        string Fit(int threads) =>
            TdaFitter.Fit(sample, NamedModels.Settings(name) with { NumberOfThreads = threads }).ToJson();
        Assert.Equal(Fit(1), Fit(3));
    }

    [Fact]
    public void A_fit_cut_short_says_so()
    {
        var training = TdaFitter.Fit(
            Truth.Draw(200, seed: 1), NamedModels.Settings("lstda") with { MaximumIterations = 1 }).Training;
        Assert.Equal((false, TdaStopReason.IterationLimit, 1), (training.Converged, training.StopReason, training.Iterations));
        Assert.Contains(training.Warnings, warning =>
            warning.Kind == TdaWarningKind.NotConverged && warning.Message.Contains("MaximumIterations"));
    }

    [Theory]
    [InlineData("tda")]
    [InlineData("auto")]
    public void A_cancelled_fit_throws(string name) =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            TdaFitter.Fit(Truth.Draw(200, seed: 1), NamedModels.Settings(name), new CancellationToken(canceled: true)));

    [SharedTheory]
    [InlineData("breast_coimbra")]
    [InlineData("kidney_ckd")]
    [InlineData("ovarian")]
    [InlineData("pancreas_urine")]
    public void Half_of_a_messy_study_fits_with_every_model(string study)
    {
        var (train, test) = SharedData.Study(study).Halves(seed: 1);
        Assert.All(NamedModels.All.Append("auto").Select(name => TdaFitter.Fit(train, NamedModels.Settings(name))), model =>
            Assert.True(model.Training.Converged && model.Score(test).All(double.IsFinite), model.Name));
    }
}
