using Tda.Core.Fitting;
using Tda.Core.Numerics;
using Tda.Core.Preparation;
using Tda.MLNet;

namespace Tda.Core.Tests.Adaptive;

public class AdaptiveFitTests
{
    private static readonly KnownTruth LocationOnly = KnownTruth.FourMarkers with { Spreads = [1, 1, 1, 1] };
    private static readonly Workers OneThread = new(1, default);

    [Fact]
    public void At_50_rows_it_is_steadier_than_the_flexible_model_and_near_the_location_model()
    {
        var (auto, location, flexible) =
            (MeanAuc(LocationOnly, 50, "auto"), MeanAuc(LocationOnly, 50, "tda"), MeanAuc(LocationOnly, 50, "lstda-d"));
        Assert.InRange(auto, Math.Max(location - 0.012, flexible + 0.02), 1);
    }

    [Fact]
    public void It_takes_up_a_difference_in_spread_that_the_data_supports()
    {
        var truth = KnownTruth.FourMarkers with { Spreads = [2, 2, 0.6, 1] };
        var flexible = MeanAuc(truth, 200, "lstda-d");

        // These markers really are two-sided. Having to find that out may cost .01.
        TdaMarkerOptions[] stated =
        [
            .. "ABC".Select(name => new TdaMarkerOptions($"{name}") { Direction = TdaDirection.TwoSided }),
        ];
        Assert.InRange(MeanAuc(truth, 200, "auto", stated), Math.Max(flexible - 0.005, MeanAuc(truth, 200, "tda") + 0.05), 1);
        Assert.InRange(MeanAuc(truth, 200, "auto"), flexible - 0.01, 1);
    }

    [Fact]
    public void A_marker_that_only_corrects_another_is_not_held_in_the_middle_of_the_patients()
    {
        // B has no shift, so a chance difference in its spread puts its turn among them. The location model is the true one.
        var truth = new KnownTruth([1, 0], [1, 1], 0.9);
        Assert.InRange(MeanAuc(truth, 200, "auto"), MeanAuc(truth, 200, "tda") - 0.005, 1);
    }

    [Fact]
    public void Fit_WhereTheClassIsAStep_BeatsTheNamedModel()
    {
        // The class is a step in A, as a diagnosis made from a marker is, and no shift of one normal gives a step.
        TdaSample Draw(int rows, int seed) => new KnownTruth([0, 0], [1, 1], 0).Draw(rows, seed) is var sample
            ? sample.WithLabels(row => sample[row, 0].Value > 1.5 || sample[row, 1].Value > 3)
            : null;
        var (train, test) = (Draw(800, seed: 1), Draw(2000, seed: 2));
        double Auc(string name) =>
            EmpiricalAccuracy.Auc(TdaFitter.Fit(train, NamedModels.Settings(name)).Score(test), test.Classes());
        Assert.InRange(1 - Auc("auto"), 0, 0.7 * (1 - Auc("lstda-d")));
    }

    [Fact]
    public void With_more_markers_than_rows_it_finds_the_few_that_matter()
    {
        // Five independent markers with a shift of 1 give at best Φ(√(5/2)) = 0.943.
        var truth = new KnownTruth(
            [.. Enumerable.Range(0, 200).Select(j => j < 5 ? 1.0 : 0)], [.. Enumerable.Repeat(1.0, 200)], 0);
        var test = truth.Draw(400, seed: 2);
        Assert.InRange(EmpiricalAccuracy.Auc(
            TdaFitter.Fit(truth.Draw(100, seed: 1).WithMissing(0.02, seed: 3)).Score(test), test.Classes()), 0.88, 0.97);
    }

    [Fact]
    public void Noise_in_correlated_blocks_does_not_drown_a_few_markers_among_a_thousand()
    {
        // Ten independent markers with a shift of 0.8 give Φ(0.8 √5) = 0.963, and the mean of all the markers about 0.52.
        static TdaSample Draw(int rows, int seed)
        {
            var random = new Random(seed);
            var builder = new TdaSampleBuilder(Enumerable.Range(0, 1000).Select(j => $"M{j}"));
            double Half() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, Math.Sqrt(0.5));
            for (var row = 0; row < rows; row++)
            {
                double[] blocks = [.. Enumerable.Range(0, 50).Select(_ => Half())];
                var shift = 0.8 * (row % 2);
                double[] values = [.. Enumerable.Range(0, 1000).Select(j => blocks[j / 20] + Half() + (j % 100 == 0 ? shift : 0))];
                builder.Add(row % 2 == 1, values);
            }

            return builder.Build();
        }

        var test = Draw(200, seed: 99);
        var aucs = Enumerable.Range(0, 3)
            .Select(seed => EmpiricalAccuracy.Auc(TdaFitter.Fit(Draw(100, seed)).Score(test), test.Classes()));
        Assert.InRange(aucs.Average(), 0.87, 0.98);
    }

    [Fact]
    public void Its_probabilities_are_calibrated_where_the_raw_score_is_overconfident()
    {
        var truth = KnownTruth.OfSize(40) with
        {
            Locations = [.. Enumerable.Repeat(0.8, 40)],
            Spreads = [.. Enumerable.Repeat(1.0, 40)],
        };
        var test = truth.Draw(1000, seed: 99);
        var slopes = Enumerable.Range(0, 12).Select(seed => TdaFitter.Fit(truth.Draw(120, seed)))
            .Select(model => EmpiricalAccuracy.Calibration(
                [.. model.Score(test).Select(model.Probability)], test.Classes()).Slope.Value.Value);
        Assert.InRange(slopes.Average(), 0.7, 1.4);
    }

    [Fact]
    public void Neither_the_order_of_rows_or_markers_nor_a_unit_changes_its_scores()
    {
        var sample = KnownTruth.FourMarkers.Censor(KnownTruth.FourMarkers.Draw(150, seed: 1), 0.1).WithMissing(0.1, seed: 2);
        var changed = sample.SelectRows([.. Enumerable.Range(0, 150).Select(row => row * 77 % 150)])
            .SelectMarkers(["C", "A", "D", "B"])
            .WithValues((_, value) => 1000 * value);
        Assert.Equal(
            TdaFitter.Fit(sample).Score(sample),
            TdaFitter.Fit(changed).Score(sample.WithValues((_, value) => 1000 * value)),
            (x, y) => Math.Abs(x - y) < 1e-4);
    }

    [Fact]
    public void Inner_folds_keep_identical_rows_together_and_hold_each_row_out_equally_often()
    {
        var table = Table(LocationOnly.Draw(60, seed: 1).SelectRows([.. Enumerable.Range(0, 100).Select(row => row % 60)]));
        var folds = InnerFolds.Create(table, table.Order.RowsByClass, seed: 0, OneThread);
        Assert.All(folds, fold => Assert.Empty(First(fold.Training).Intersect(First(fold.HeldOut))));
        Assert.Equal(
            Enumerable.Repeat(folds.Count / 5, 100),
            folds.SelectMany(fold => fold.HeldOut.SelectMany(rows => rows)).CountBy(row => row).Select(count => count.Value));

        IEnumerable<double> First(int[][] rows) => rows.SelectMany(part => part).Select(row => table[row, 0].Lower);
    }

    [Fact]
    public void Many_patients_below_every_limit_do_not_swamp_a_fold()
    {
        var truth = KnownTruth.FourMarkers;
        var sample = truth.Censor(truth.Draw(20_000, seed: 2), 0.3);
        Assert.All(
            InnerFolds.Create(Table(sample), Table(sample).Order.RowsByClass, seed: 0, OneThread).SelectMany(fold => fold.HeldOut),
            rows => Assert.InRange(rows.Length, 1990, 2010));

        var model = TdaFitter.Fit(sample);
        Assert.Equal(truth.Spreads, model.MarkerModels.Select(marker => marker.SpreadRatio), (x, y) => Math.Abs(x - y) < 0.15);
        Assert.Equal(1, model.CalibrationSlope, 0.2);
    }

    [Fact]
    public void Inner_folds_keep_a_patients_rows_together()
    {
        var sample = LocationOnly.Draw(120, seed: 1).WithPatients(Enumerable.Range(0, 120).Select(row => $"P{row / 3}"));
        var table = Table(sample);
        var folds = InnerFolds.Create(table, table.Order.RowsByClass, seed: 0, OneThread);
        Assert.Equal(15, folds.Count);
        Assert.All(folds, fold => Assert.Empty(Patients(fold.Training).Intersect(Patients(fold.HeldOut))));

        IEnumerable<string> Patients(int[][] rows) =>
            rows.SelectMany(part => part).Select(row => sample.Patients[table.Order.Rows[row]]);
    }

    [Fact]
    public void Repeated_samples_of_the_same_patients_do_not_make_noise_look_like_evidence()
    {
        var noise = new KnownTruth(new double[12], [.. Enumerable.Repeat(1.0, 12)], 0);
        var slopes = Enumerable.Range(0, 8).Select(seed =>
        {
            var random = new Random(seed);
            var repeated = noise.Draw(40, seed).SelectRows([.. Enumerable.Range(0, 160).Select(row => row / 4)])
                .WithCells((_, _, cell) => Observation.Exact(cell.Value * (1 + (random.NextDouble() / 10))));
            var grouped = repeated.WithPatients(Enumerable.Range(0, 160).Select(row => $"P{row / 4}"));
            return (Rows: Boldness(repeated), Patients: Boldness(grouped));
        }).ToArray();
        Assert.InRange(slopes.Average(of => of.Patients), 0, 0.1);
        Assert.InRange(slopes.Average(of => of.Rows), 0.2, 0.5);

        // How far new patients' probabilities stray from the true one half.
        double Boldness(TdaSample sample) => TdaFitter.Fit(sample) is var model
            ? model.Score(noise.Draw(200, seed: 99)).Average(score => Math.Abs(model.Probability(score) - 0.5))
            : 0;
    }

    [Theory]
    [InlineData(TdaLink.CLogLog, TdaMargins.Auto)]
    [InlineData(TdaLink.Logit, TdaMargins.Auto)]
    [InlineData(TdaLink.Probit, TdaMargins.PerClass)]
    public void With_another_link_or_margins_per_class_the_correlations_and_calibration_are_those_margins_own(
        TdaLink link, TdaMargins margins)
    {
        // Cases are skewed as no shared transformation can follow, which weakens the probit model's correlations.
        var truth = new KnownTruth([0.5, 0.5], [1, 1], 0.8);
        TdaSample Draw(int rows, int seed) =>
            truth.Draw(rows, seed).WithMarker(0, (row, value) => row % 2 == 1 ? Math.Exp(value / 2) : value);
        var sample = Draw(3000, seed: 1);
        var model = TdaFitter.Fit(sample, new() { Link = link, Margins = margins, Correlation = TdaCorrelation.PerClass });

        var cases = sample.RowsWhere(sample.IsCase);
        var latent = model.Classes.Cases.Margins.Select((
            margin, j) => Enumerable.Range(0, cases.RowCount).Select(row => margin.Latent(cases[row, j].Value))).ToArray();
        Assert.Equal(
            MathNet.Numerics.Statistics.Correlation.Pearson(latent[0], latent[1]),
            model.CorrelationOf("A", "B", isCase: true),
            0.02);
        var test = Draw(6000, seed: 2);
        Assert.Equal(
            1,
            EmpiricalAccuracy.Calibration([.. model.Score(test).Select(model.Probability)], test.Classes()).Slope.Value.Value,
            0.15);
    }

    [Fact]
    public void It_finds_heavy_tails_where_patients_differ_in_their_noise_and_none_in_normal_data()
    {
        var random = new Random(3);
        var sample = KnownTruth.OfSize(8).Draw(2000, seed: 1);
        double[] widths = [.. Enumerable.Range(0, 2000).Select(_ => random.Next(2) == 0 ? 0.6 : 1.4)];
        Assert.InRange(TdaFitter.Fit(sample).Classes.Tails.Widths[^1], 1, 1.1);
        Assert.InRange(
            TdaFitter.Fit(sample.WithCells(
                (row, _, cell) => Observation.Exact(Math.Pow(cell.Value, widths[row])))).Classes.Tails.Widths[^1],
            1.25,
            1.4);
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0, 0.4)]
    public void Missing_and_censored_cells_leave_the_correlations_unbiased(double censored, double missing)
    {
        var truth = KnownTruth.OfSize(6) with { Correlation = 0.7 };
        var sample = truth.Draw(4000, seed: 1);
        var moments = Moments(Table((censored > 0 ? truth.Censor(sample, censored) : sample).WithMissing(missing, seed: 2))).Moments;
        Assert.All(moments, of => Assert.Equal(0.7, of.Correlation.Where(entry => entry < 1).Average(), 0.025));
    }

    [Theory]
    [InlineData(TdaMargins.Location, TdaCorrelation.Auto, TdaMargins.Location, TdaCorrelation.PerClass)]
    [InlineData(TdaMargins.Auto, TdaCorrelation.Shared, TdaMargins.LocationScale, TdaCorrelation.Shared)]
    public void A_named_half_is_kept_while_the_other_adapts(
        TdaMargins margins, TdaCorrelation correlation, TdaMargins fittedMargins, TdaCorrelation fittedCorrelation)
    {
        var model = TdaFitter.Fit(
            KnownTruth.FourMarkers.Draw(200, seed: 1), new() { Margins = margins, Correlation = correlation });
        Assert.Equal(("Auto", fittedCorrelation), (model.Name, model.Correlation));
        Assert.All(model.MarkerModels, marker => Assert.Equal(fittedMargins, marker.Margins));
    }

    internal static TransformedTable Table(TdaSample sample, TdaSettings settings = null)
    {
        var prepared = new PreparedSample(sample.Data, settings ?? new(), OneThread);
        return TransformedTable.Create(prepared.Active, Array.ConvertAll(prepared.Active, marker => FitMarginal(marker, prepared.Order)), prepared.Order, OneThread);
    }

    internal static MomentEstimator Moments(TransformedTable table)
    {
        var fits = Array.ConvertAll(table.Prepared, marker => FitMarginal(marker, table.Order));
        ClassMoments GetStart(int k) => new(0, [.. fits.Select(fit => fit.Locations[k])], [.. fits.Select(fit => fit.Scales[k])], [], [], null);
        return MomentEstimator.Estimate(table, table.Order.RowsByClass, [GetStart(0), GetStart(1)], false, OneThread);
    }

    private static MarginalFit FitMarginal(PreparedMarker marker, RowOrder order) => MarginalFit.Fit(marker, order, [0, 1], 100);

    private static double MeanAuc(KnownTruth truth, int rows, string name, params TdaMarkerOptions[] markers)
    {
        var test = truth.Draw(1000, seed: 999);
        return Enumerable.Range(0, 25)
            .Average(seed => EmpiricalAccuracy.Auc(
                TdaFitter.Fit(truth.Draw(rows, seed), NamedModels.Settings(name) with { Markers = markers }).Score(test),
                test.Classes()));
    }
}
