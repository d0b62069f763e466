using Tda.Core.Data;
using Tda.Core.Distributions;
using Tda.Core.Fitting;
using Tda.Core.Preparation;
using Tda.MLNet;

namespace Tda.Core.Tests.Multiclass;

public class MulticlassFitTests
{
    private static readonly KnownClasses Truth = KnownClasses.Three;
    private static readonly TdaMulticlassSample Study = Truth.Draw(1, 120, 120, 120);
    private static readonly TdaMulticlassModel Model = TdaMulticlassFitter.Fit(Study);
    private static readonly TdaSample NewPatients = Truth.Draw(2, 100, 100, 100).Rows;

    [Theory]
    [InlineData("control", "case")]
    [InlineData("False", "True")]
    public void With_two_classes_it_gives_the_binary_probabilities(string control, string @case)
    {
        var truth = KnownTruth.FourMarkers;
        var sample = truth.Censor(truth.Draw(120, 1), 0.2)
            .WithCells((row, j, cell) => row == 0 || (row + j) % 9 == 0 ? Observation.Missing : cell);
        string[] classes = control == "False" ? [@case, control] : [control, @case];
        var model = TdaMulticlassFitter.Fit(
            new(sample, Enumerable.Range(0, 120).Select(row => sample.IsCase(row) ? @case : control), classes));
        var binary = TdaFitter.Fit(sample);
        var loaded = TdaMulticlassModel.FromJson(model.ToJson()).Probabilities(sample);
        Assert.All(binary.Score(sample).Zip(loaded), each =>
            Assert.Equal(binary.Probability(each.First), each.Second[Array.IndexOf(classes, @case)], 1e-10));
    }

    [Fact]
    public void With_many_patients_it_nears_the_true_probabilities()
    {
        Assert.InRange(Error(TdaMulticlassFitter.Fit(Truth.Draw(3, 2000, 2000, 2000))), 0, 0.015);
        Assert.InRange(Error(Model), 0, 0.06);
        Assert.Empty(Model.Warnings);
    }

    [Fact]
    public void Many_classes_of_many_markers_share_one_correlation_matrix_and_save_small()
    {
        // Class k is high in marker k. A factor common to all markers hides that, unless the correlations are learnt.
        const int Classes = 12, Markers = 410;
        var random = new Random(1);
        double Normal() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        double[] Draw(int k) => Normal() is var common
            ? [.. Enumerable.Range(0, Markers).Select(j => (j == k ? 5 : 0) + (4 * common) + Normal())]
            : null;
        var rows = new TdaSampleBuilder(Enumerable.Range(0, Markers).Select(j => $"M{j}"));
        int[] classes = [.. Enumerable.Range(0, 420).Select(row => row % Classes)];
        Array.ForEach(classes, k => rows.Add(false, Draw(k)));

        var json = TdaMulticlassFitter.Fit(new(rows.Build(), classes.Select(k => $"{k:00}"))).ToJson();
        var model = TdaMulticlassModel.FromJson(json);

        Assert.Equal(1, json.AsSpan().Count("\"correlations\""));
        Assert.InRange(json.Length, 0, 10_000_000);
        Assert.InRange(classes.Take(60).Average(k => model.Probabilities(Draw(k))[k]), 0.8, 1);
    }

    [Fact]
    public void Censored_and_missing_cells_leave_the_fit_near_the_truth()
    {
        var study = Truth.Draw(4, 600, 600, 600);
        var random = new Random(1);
        var rows = study.Rows.WithCells((_, _, cell) =>
            random.Next(6) == 0 ? Observation.Missing : cell.Value < 0.5 ? Observation.Below(0.5) : cell);
        Assert.InRange(Error(TdaMulticlassFitter.Fit(KnownClasses.WithRows(study, rows)), above: 0.5), 0, 0.035);
    }

    [Fact]
    public void A_diagnosis_that_follows_thresholds_is_learnt_by_bending_the_transformations()
    {
        // No shift of one normal gives a step, so the paper's richest model is the yardstick.
        static string Diagnosis(TdaSample rows, int row) =>
            rows[row, 0].Value > 1.5 ? "A" : rows[row, 1].Value > 3 ? "B" : "neither";
        TdaSample Draw(int rows, int seed) => new KnownTruth([0, 0], [1, 1], 0).Draw(rows, seed) is var sample
            ? sample.WithLabels(row => Diagnosis(sample, row) != "neither")
            : null;
        var train = Draw(800, seed: 1);
        var test = Draw(2000, seed: 2);

        var model = TdaMulticlassFitter.Fit(
            new(train, Enumerable.Range(0, 800).Select(row => Diagnosis(train, row)), ["A", "B", "neither"]));

        var auc = EmpiricalAccuracy.Auc([.. model.Probabilities(test).Select(of => 1 - of[2])], test.Classes());
        var named = EmpiricalAccuracy.Auc(TdaFitter.Fit(train, NamedModels.Settings("lstda-d")).Score(test), test.Classes());
        Assert.InRange(1 - auc, 0, (1 - named) / 8);
    }

    [Fact]
    public void A_class_of_ten_borrows_from_the_rest()
    {
        // Alone, ten patients would give a spread a standard error of 22%, and a correlation one of 0.3.
        var spreads = new List<double>();
        var correlations = new List<double>();
        for (var seed = 0; seed < 8; seed++)
        {
            var classes = TdaMulticlassFitter.Fit((Truth with { Spreads = [1, 1, 1] }).Draw(seed, 150, 150, 10)).State.Classes;
            var small = classes.Of(2)[0].Distribution;
            spreads.AddRange(small.Margins.Zip(classes.Of(0)[0].Distribution.Margins, (own, large) => Math.Log(own.Spread / large.Spread)));
            correlations.Add(small.Copula.Correlation[1] - Truth.Correlation);
        }

        Assert.InRange(Math.Sqrt(spreads.Average(x => x * x)), 0, 0.1);
        Assert.InRange(Math.Sqrt(correlations.Average(x => x * x)), 0, 0.12);
    }

    [Fact]
    public void The_order_of_classes_and_rows_changes_nothing()
    {
        var reversed = Study.SelectRows([.. Enumerable.Range(0, 360).Reverse()]);
        var labels = Enumerable.Range(0, 360).Select(row => Truth.Names[reversed.ClassOf(row)]);
        var other = TdaMulticlassFitter.Fit(new(reversed.Rows, labels, ["cancer", "healthy", "benign"]));
        Assert.All(Model.Probabilities(NewPatients).Zip(other.Probabilities(NewPatients)), each =>
            Assert.Equal(each.First[2], each.Second[0], 1e-6));
    }

    [Fact]
    public void The_lowest_value_of_a_marker_does_not_read_as_the_widest_class()
    {
        var truth = new KnownClasses(Truth.Names, [[0], [1], [3]], [0.6, 1, 2], 0);
        var study = truth.Draw(5, 100, 100, 100);

        // No cancer patient is really low, as with a tumour marker.
        var rows = study.Rows.WithCells((row, _, cell) =>
            row >= 100 && cell.Value < 0.6 ? Observation.Exact(0.36 / cell.Value) : cell);
        var model = TdaMulticlassFitter.Fit(KnownClasses.WithRows(study, rows));
        Assert.InRange(model.Probabilities([1e-4])[0], 0.7, 1);
        Assert.InRange(model.Probabilities([Observation.Below(0.01)])[0], 0.7, 1);
    }

    [Fact]
    public void Stated_prevalences_move_the_odds_by_Bayes_rule()
    {
        var moved =
            Model.WithPrevalences(new Dictionary<string, double> { ["healthy"] = 0.9, ["benign"] = 0.09, ["cancer"] = 0.01 });
        var (before, after) = (Model.Probabilities(NewPatients.Row(250)), moved.Probabilities(NewPatients.Row(250)));
        Assert.Equal(before[2] / before[0] / 90, after[2] / after[0], 1e-10);
        Assert.Equal(0.09, moved.Probabilities([double.NaN, double.NaN, double.NaN, double.NaN])[1], 1e-12);
        Assert.Contains("add up to 0.5", Assert.Throws<TdaDataException>(
            () => Model.WithPrevalences(new Dictionary<string, double> { ["cancer"] = 0.5 })).Message);
    }

    [Fact]
    public void A_panel_scores_as_the_model_does_without_the_other_markers() => Assert.Equal(
        Model.Probabilities([2.0, double.NaN, 0.5, double.NaN])[1],
        Model.SelectMarkers(["C", "A"]).Probabilities([0.5, 2.0])[1],
        1e-10);

    [Fact]
    public void Json_keeps_every_bit_and_refuses_damage()
    {
        var json = Model.ToJson();
        Assert.Equal(Model.Probabilities(NewPatients), TdaMulticlassModel.FromJson(json).Probabilities(NewPatients));
        Assert.Throws<InvalidDataException>(() =>
            TdaMulticlassModel.FromJson(json.Replace("\"spreads\": [", "\"spreads\": [1,")));
        Assert.Throws<InvalidDataException>(() => TdaMulticlassModel.FromJson(json.Replace("\"benign\"", "\"cancer\"")));
        Assert.Throws<InvalidDataException>(() => TdaMulticlassModel.FromJson(Model.Contrast("cancer").ToJson()));
    }

    [Fact]
    public void Awkward_classes_and_markers_give_finite_probabilities_and_warnings()
    {
        var study = Truth.Draw(6, 60, 30, 1);
        var rows = study.Rows.WithCells((row, j, cell) => j switch
        {
            0 => Observation.Exact(Math.Min(4, Math.Round(cell.Value))),
            1 when row is >= 60 and < 90 => Observation.Missing,
            2 when row >= 60 => Observation.Above(50),
            3 => Observation.Exact(7),
            _ => cell,
        });
        var model = TdaMulticlassFitter.Fit(
            new(rows, Enumerable.Range(0, 91).Select(row => Truth.Names[study.ClassOf(row)]), [.. Truth.Names, "other"]));
        Assert.All(
            TdaMulticlassModel.FromJson(model.ToJson()).Probabilities(rows), each => Assert.Equal(1, each[..3].Sum(), 1e-12));
        Assert.DoesNotContain(model.Warnings, warning => warning.Kind == TdaWarningKind.NotConverged);
        Assert.All(["1 patients of 'cancer'", "0 patients of 'other'", "'B' is missing", "'D' is constant"], text =>
            Assert.Contains(text, string.Join(" ", model.Warnings)));
    }

    [Fact]
    public void With_more_markers_than_rows_it_finds_the_few_that_matter()
    {
        double[] Shifted(int from) => [.. Enumerable.Range(0, 100).Select(j => j >= from && j < from + 3 ? 1.5 : 0)];
        var truth = new KnownClasses(Truth.Names, [new double[100], Shifted(0), Shifted(3)], [1, 1, 1], 0);
        Assert.InRange(
            TdaMulticlassFitter.Fit(truth.Draw(7, 25, 25, 25)).Validate(truth.Draw(8, 100, 100, 100)).Auc.Value, 0.92, 1);
    }

    [Fact]
    public void A_typing_error_is_flagged_and_ordinary_patients_seldom_are()
    {
        Assert.Equal("C", Model.CheckPatient(Array.ConvertAll([1.0, 1, 1e6, 1], Observation.Exact)).OddMarker);
        Assert.InRange(
            Enumerable.Range(0, 300).Count(row => Model.CheckPatient(NewPatients.Row(row)).OddMarker is not null), 0, 9);
    }

    [Fact]
    public void The_margins_gradient_and_information_are_those_of_finite_differences()
    {
        var builder = new TdaSampleBuilder(["A"]);
        foreach (var at in Enumerable.Range(0, 60).Select(i => 0.1 + (i / 100.0)))
        {
            Array.ForEach([Observation.Exact(at), Observation.Below(at), Observation.Between(at, 0.9), Observation.Above(0.7)],
                cell => builder.Add(false, [cell]));
        }

        var study = new TdaMulticlassSample(builder.Build(), Enumerable.Range(0, 240).Select(row => $"{row / 80}"));
        var prepared = new PreparedSample(
            study.Data, new() { Order = 3, Scale = TdaScale.None }, new(1, default));
        using var likelihood = new MarkerLikelihood(prepared.Active[0], prepared.Order, [0, 1, 2]);
        double[] point = [-1, 0.5, 1, 0.8, 0.3, 0.2, 0.9, -0.3];
        var (gradient, information, above, below) = (new double[8], new double[64], new double[8], new double[8]);
        likelihood.Evaluate(point, gradient, information);
        for (var i = 0; i < 8; i++)
        {
            double[] Moved(double by) => [.. point.Select((value, m) => m == i ? value + by : value)];
            Assert.Equal(
                (likelihood.Evaluate(Moved(1e-5), above, null) - likelihood.Evaluate(Moved(-1e-5), below, null)) / 2e-5,
                gradient[i],
                1e-6);
            Assert.All(
                Enumerable.Range(0, i + 1), m => Assert.Equal((below[m] - above[m]) / 2e-5, information[(i * 8) + m], 1e-4));
        }
    }

    // The mean absolute error of the probabilities, in the patients whose values are all above a limit.
    private static double Error(TdaMulticlassModel model, double above = 0) => Enumerable.Range(0, NewPatients.RowCount)
        .Select(NewPatients.Row)
        .Where(cells => cells.All(cell => cell.Value > above))
        .SelectMany(cells => model.Probabilities(cells).Zip(Truth.Probabilities(cells), (x, y) => Math.Abs(x - y)))
        .Average();
}
