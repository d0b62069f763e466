using MathNet.Numerics.Statistics;
using Tda.Core.Distributions;
using Tda.Core.Fitting;
using Tda.Core.ModelBased;
using Tda.Core.Numerics;
using Tda.Core.Scoring;
using Tda.Core.Tests.Adaptive;
using Tda.MLNet;

namespace Tda.Core.Tests.Scoring;

/// <summary>
/// Every way to score gives the plain formula, log f_1 − log f_0 of the held cells.
/// The ONNX graph's part is in Tda.MLNet.Tests.
/// </summary>
public class ScorerContractTests
{
    private static readonly Workers OneThread = new(1, default);

    public static TheoryData<string> Kinds => [.. ModelKinds.All];

    public static TheoryData<string> TunedKinds =>
        ["auto", "auto missing", "auto weights", "auto wild", "auto censored", "auto limits"];

    [Fact]
    public void The_kinds_include_holds_heavy_tails_and_every_form_of_score()
    {
        var models = Array.ConvertAll(ModelKinds.All, ModelKinds.Fit);
        Assert.Equal(Enum.GetValues<ScoreForm>(), models.Select(model => model.FormOf(model.Classes.Used)).Distinct().Order());
        Assert.Contains(
            models, model => !model.Classes.Tails.IsNormal && model.MarkerModels.Any(marker => marker.Coding.Bins.Length > 0));
        Assert.Contains(models, model => !model.Classes.Tails.IsNormal && PlainRowKernel.TryCreate(model.Classes) is not null);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_row_scorer_the_kernels_and_the_contributions_give_the_plain_formula(string kind)
    {
        var model = ModelKinds.Fit(kind);
        var kernel = model.State.Classes.IsPlainPair ? PlainRowKernel.TryCreate(model.Classes) : null;
        var study = ModelKinds.Study(kind, rows: 60, seed: 5);
        var patients = new[] { study, study.WithMissing(0.3, seed: 1) }.SelectMany(sample => Enumerable.Range(0, 60)
            .Select(sample.Row)).ToArray();
        var byKernel = 0;
        foreach (var cells in patients.Where(cells => IsWithinReach(model, cells)))
        {
            var plain = Plain(model, cells);
            Assert.Equal(plain, model.Score(cells), 1e-9);
            Assert.Equal(plain, model.Contributions(cells).Sum(part => part.Value), 1e-9);
            if (!cells.Any(cell => cell.IsCensored) && kernel?.Score([.. cells.Select(cell => cell.Value)]) is { } fast
                && double.IsFinite(fast))
            {
                Assert.Equal(plain, fast, 1e-9);
                byKernel++;
            }
        }

        Assert.True(kernel is null || byKernel > 20, $"The kernel took only {byKernel} patients.");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_model_based_AUC_is_that_of_the_plain_formula_on_drawn_patients_whichever_shortcut_the_gate_allows(
        string kind)
    {
        var model = ModelKinds.Fit(kind);
        var points = new HaltonNormals(1024, PatientSampler.NormalsFor(model.Markers.Count), seed: 7);
        var cells = new Observation[model.Markers.Count];
        var scores = new List<double>();
        foreach (var isCase in new[] { false, true })
        {
            var sampler = new PatientSampler(model.State.GetPopulation().Of(isCase ? 1 : 0), model.Training.Rates);
            for (var i = 0; i < points.Count; i++)
            {
                sampler.Draw(points[i], cells);
                scores.Add(IsWithinReach(model, cells) ? Plain(model, cells) : model.Score(cells));
            }
        }

        // The error of 1,024 even points a class is about 0.002.
        Assert.Equal(
            EmpiricalAccuracy.Auc([.. scores], [.. scores.Select((_, i) => i >= points.Count)]), model.ModelBasedAuc(), 0.006);
        if (model.FormOf(model.Classes.Used) >= ScoreForm.Quadratic)
        {
            var cases = new QuadraticScore(model, model.Classes.Used).Distribution(isCase: true);
            Assert.Equal(0.5, cases.Survival(scores.Skip(points.Count).Median()), 0.015);
        }
        else
        {
            Assert.Throws<InvalidOperationException>(() => new QuadraticScore(model, model.Classes.Used));
        }
    }

    [Theory]
    [MemberData(nameof(TunedKinds))]
    public void The_held_out_scorer_gives_the_plain_formula(string kind)
    {
        var sample = ModelKinds.Study(kind);
        var table = AdaptiveFitTests.Table(sample, ModelKinds.Settings(kind));
        var moments = AdaptiveFitTests.Moments(table).Moments;
        var shrinkage = new Shrinkage(0.7, 0.5, 0.9, 0.75);
        var copulas = Array.ConvertAll(shrinkage.CreateCopulas(moments), copula => new HeldOutCopula(copula));

        // Expectation propagation is exact for one censored cell, and is compared with the exact bivariate integral for two.
        var (plain, heldOut, censored) = Scores(
            sample, table, moments, shrinkage, copulas, table.HasIntervals ? Tails.Normal : Tails.Of(0.3), sweeps: 30);
        Assert.All(
            heldOut, (score, i) => Assert.Equal(plain[i], score, censored[i] == 2 ? 0.01 : censored[i] > 2 ? 1e-5 : 1e-9));

        // The tuning's cheap form, on the model's tails, only has to rank as the model does.
        (plain, heldOut, _) = Scores(sample, table, moments, shrinkage, copulas, Tails.Of(0.3), sweeps: 0);
        Assert.InRange(Correlation.Pearson(plain, heldOut), 0.99, 1 + 1e-12);
    }

    [Fact]
    public void The_Woodbury_scorer_gives_the_plain_formula()
    {
        var sample = KnownTruth.OfSize(70).Draw(40, seed: 1);
        var table = AdaptiveFitTests.Table(sample);
        var estimator = AdaptiveFitTests.Moments(table);

        // The estimator anchors each variance with a twentieth of a patient, which the rows' Gram matrix lacks.
        // The identity is exact without it.
        ClassMoments[] moments = [.. estimator.Moments.Zip(table.Order.RowsByClass, (of, rows) => Unanchored(of, table, rows))];
        var shrinkage = new Shrinkage(0.5, 0.5, 0.6, 0.75);
        var training = new WideTraining(table, moments, table.Order.RowsByClass);
        IHeldOutCopula[] copulas =
        [
            new WideHeldOutCopula(training, 1 - shrinkage.Correlation, shrinkage.GetMixingWeights(moments, 0)),
            new WideHeldOutCopula(training, 1 - shrinkage.Correlation, shrinkage.GetMixingWeights(moments, 1)),
        ];
        var (plain, heldOut, _) = Scores(sample, table, moments, shrinkage, copulas, Tails.Of(0.3), sweeps: 0);
        Assert.Equal(plain, heldOut, (x, y) => Math.Abs(x - y) < 1e-9);
    }

    private static double Plain(TdaModel model, Observation[] cells)
    {
        var (classes, calibration) = (model.State.Classes, model.State.Classes.Calibration);
        int[] measured = [.. Enumerable.Range(0, cells.Length).Where(j => model.Uses(j, cells[j]))];
        double fraction = calibration.Fractions is [] ? 1 : measured.Sum(j => calibration.Fractions[j]);
        double inflation = (1 / classes.Slope) - 1;
        double[] terms = Array.ConvertAll(classes.Clusters, cluster =>
            (ComputeLogDensity(cluster.Distribution, cells) / (1 + (inflation * fraction / (1 + (Math.Max(inflation, 0) * (1 - fraction) / 10)))))
            + (fraction * (cluster.Offset + ComputeResidual(classes, cluster, cells))));
        double total = terms.Sum(term => Math.Exp(term - terms.Max()));
        double GetEvidence(int label) => Math.Log(classes.Clusters.Zip(terms).Where(each => each.First.Class == label).Sum(each =>
            each.First.Share * ((Math.Exp(each.Second - terms.Max()) / total) + each.First.Contamination) / (1 + (terms.Length * each.First.Contamination))));
        return measured is [] ? 0 : GetEvidence(1) - GetEvidence(0);
    }

    // An exact cell of a marker with point masses is a value of u itself. A clamped cell may be a point inside a bin.
    private static double ComputeLogDensity(ClassDistribution distribution, Observation[] cells)
    {
        var (margins, clamped, correction) = (distribution.Margins.ToArray(), cells.ToArray(), 0.0);
        for (int j = 0; j < cells.Length; j++)
        {
            var (margin, bin) = (margins[j], margins[j].Coding.FindPointMass(cells[j]));
            clamped[j] = margin.Coding.Held(cells[j]);
            margins[j] = clamped[j].IsExact ? margin with { Coding = margin.Coding with { Bins = [] } } : margin;
            if (margin.Masses is not null && (bin >= 0 || clamped[j].IsExact))
            {
                double u = bin >= 0 ? margin.Transformation.Points[bin] : margin.SharedAt(margin.Coding.Position(clamped[j].Value));
                correction += bin >= 0 ? margin.Masses.Corrections[bin] : margin.Masses.Intercept + (margin.Masses.Slope * u);
                (margins[j], clamped[j]) = (new(new("u", new(1, 0, 0, 1), [], [], 0, 1), TdaLink.Probit, new([0, 1]), margin.Location, margin.Spread), Observation.Exact(u));
            }
        }

        return correction + (distribution with { Margins = margins }).LogDensity(clamped, new(cells.Length));
    }

    private static double ComputeResidual(ClassMixtures classes, Cluster cluster, Observation[] cells)
    {
        if (cluster.ResidualCoefficients is [])
        {
            return 0;
        }

        static Observation Transform(Margin margin, Observation cell) => margin.Coding.FindPointMass(cell) is >= 0 and var bin
            ? Observation.Exact(margin.Transformation.Points[bin])
            : margin.Transform(margin.Coding.Locate(margin.Coding.Held(cell)), 0);
        var basis = classes.Calibration.Residual;
        var inputs = basis.Markers.Select((j, input) => (j < 0 ? Observation.Missing : Transform(classes.Margins[j], cells[j])) is var cell
            ? ((cell.Lower - basis.Means[input]) / basis.Scales[input], (cell.Upper - basis.Means[input]) / basis.Scales[input])
            : default);
        return ResidualFormula.Evaluate(
            [.. inputs], basis.Correlation, basis.Weights, basis.FirstKnots, basis.Spacings, basis.Centres, basis.Lengths, cluster.ResidualCoefficients);
    }

    private static double Plain(ClassPair classes, Observation[] cells) => ComputeLogDensity(classes.Cases, cells) - ComputeLogDensity(classes.Controls, cells);

    private static bool IsWithinReach(TdaModel model, Observation[] cells) => model.MarkerModels
        .Select((marker, j) => (marker.Coding, Cell: marker.Coding.Held(cells[j])))
        .All(each => each.Coding.Locate(each.Cell).Equals(each.Coding.Locate(each.Cell, double.PositiveInfinity)));

    private static (double[] Plain, double[] HeldOut, int[] Censored) Scores(
        TdaSample sample,
        TransformedTable table,
        ClassMoments[] moments,
        Shrinkage shrinkage,
        IHeldOutCopula[] copulas,
        Tails tails,
        int sweeps)
    {
        var margins = shrinkage.CreateMarginals(moments, table);
        var holds = Array.ConvertAll(
            table.Margins, marker => marker.Coding.Bins.Length > 0 || table.HasIntervals ? Hold.None : Hold.At(-1, 2));
        MarkerModel[] markers = [.. table.Margins.Select((marker, j) => MarkerModel.Shared(
            marker.Coding with
            {
                Hold = holds[j] == Hold.None ? Hold.None : Hold.At(marker.Value(-1), marker.Value(2)),
            },
            TdaLink.Probit,
            new(Array.ConvertAll(marker.Transformation.Coefficients, theta => margins[0].Apply(j, theta))),
            margins[0].Apply(j, margins[1].Means[j]),
            margins[0].InverseScales[j] / margins[1].InverseScales[j]))];
        var classes = new ClassPair(markers, shrinkage.CreateCopulas(moments), tails);

        // A wild training value is censored for the fit alone, so its row is not the patient's.
        int[] rows = [.. Enumerable.Range(0, table.Order.Count).Where(row => Enumerable.Range(0, table.MarkerCount).All(j =>
            table[row, j].IsCensored == markers[j].Coding.Coarsen(sample[table.Order.Rows[row], j]).IsCensored))];
        var densities = copulas.Select((copula, d) => copula.Evaluate(new(table, rows, margins[d], holds), sweeps)).ToArray();
        double LogDensity(int d, int i) =>
            densities[d].Remainders[i] + tails.LogKernel(densities[d].Forms[i], densities[d].Rows.CountExact(i));
        Assert.InRange(rows.Length, table.Order.Count / 2, int.MaxValue);
        return (
            Array.ConvertAll(rows, row => Plain(classes, sample.Row(table.Order.Rows[row]))),
            [.. rows.Select((_, i) => LogDensity(1, i) - LogDensity(0, i))],
            Array.ConvertAll(rows, row => Enumerable.Range(0, table.MarkerCount).Count(j => table[row, j].IsCensored)));
    }

    private static ClassMoments Unanchored(ClassMoments moments, TransformedTable table, int[] rows)
    {
        var columns = Enumerable.Range(0, table.MarkerCount)
            .Select(j => Array.ConvertAll(rows, row => table[row, j].Lower))
            .ToArray();
        return moments with
        {
            Means = Array.ConvertAll(columns, MathNet.Numerics.Statistics.Statistics.Mean),
            Scales = Array.ConvertAll(columns, MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation),
            Correlation = Correlation.PearsonMatrix(columns).ToRowMajorArray(),
        };
    }
}
