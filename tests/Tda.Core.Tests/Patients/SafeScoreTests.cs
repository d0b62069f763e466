using MathNet.Numerics.Distributions;
using Tda.MLNet;

namespace Tda.Core.Tests.Patients;

public class SafeScoreTests
{
    // Half of the cases are like the controls and half are far higher, so the true likelihood ratio never falls as the
    // value rises.
    private static readonly TdaSample TumourMarker = Study(400, random => Normal.Sample(random, 4 * random.Next(2), 1));
    private static readonly TdaSample WhiteCells = Study(400, random => Normal.Sample(random, 0.3, 2.5));

    [Theory]
    [InlineData(1, TdaMargins.Auto)]
    [InlineData(-1, TdaMargins.Auto)]
    [InlineData(1, TdaMargins.LocationScale)]
    public void A_one_sided_markers_evidence_never_runs_backwards_for_exact_or_censored_cells(
        int sign, TdaMargins margins)
    {
        var sample = TumourMarker.WithValues((_, value) => Math.Pow(value, sign));
        var model = TdaFitter.Fit(sample, new() { Margins = margins });
        var stated = TdaFitter.Fit(sample, Stating(sign > 0 ? TdaDirection.Rising : TdaDirection.Falling) with { Margins = margins });
        Assert.Equal(sign > 0 ? TdaDirection.Rising : TdaDirection.Falling, model.Directions().Single().Direction);
        var values = Enumerable.Range(-60, 120).Select(step => Math.Exp(sign * step / 4.0)).ToArray();
        foreach (var cell in new Func<double,
            Observation>[] { Observation.Exact, value => sign > 0 ? Observation.Below(value) : Observation.Above(value) })
        {
            var scores = Array.ConvertAll(values, value => stated.Score([cell(value)]));
            Assert.All(scores.Zip(scores.Skip(1)), pair => Assert.True(pair.Second > pair.First - 1e-3, $"{pair}"));

            // Without a stated direction the residual correction may follow noise, but never so far as to double the odds.
            scores = Array.ConvertAll(values, value => model.Score([cell(value)]));
            Assert.InRange(scores.Select((score, i) => scores.Take(i + 1).Max() - score).Max(), 0, Math.Log(2));
            Assert.InRange(model.Probability(scores[0]), 0, 0.4);
        }

        Assert.Equal(model.Score([Math.Exp(sign * 20)]), model.Score([Math.Exp(sign * 30)]));
        Assert.Equal(model.Score([0.001]), TdaModel.FromJson(model.ToJson()).Score([0.001]));
    }

    [Fact]
    public void A_pile_at_a_limit_and_the_lowest_grade_score_no_higher_than_the_values_just_above()
    {
        var limited = TdaFitter.Fit(TumourMarker, new() { Markers = [new("A") { LowerLimit = 0.3, Direction = TdaDirection.Rising }] });
        Assert.InRange(limited.Score([0.0]), double.MinValue, limited.Score([0.31]) + 1e-9);
        var graded = TdaFitter.Fit(
            TumourMarker.WithValues((_, value) => Math.Clamp(Math.Round(Math.Log(value)), -2, 6)), Stating(TdaDirection.Rising));
        var scores = Enumerable.Range(-2, 9).Select(grade => graded.Score([(double)grade])).ToArray();
        Assert.Equal(scores.Order(), scores);
    }

    [Fact]
    public void A_marker_that_the_patients_show_to_be_two_sided_keeps_both_ends()
    {
        var model = TdaFitter.Fit(WhiteCells);
        Assert.Equal(TdaDirection.TwoSided, model.Directions().Single().Direction);
        Assert.StartsWith("Both low and high values of A", model.Directions().Single().ToString());
        Assert.All(
            new[] { Math.Exp(-3.5), Math.Exp(3.5) }, value => Assert.InRange(model.Probability(model.Score([value])), 0.9, 1));
        var tenthLowest = Enumerable.Range(0, WhiteCells.RowCount).Select(row => WhiteCells[row, 0].Value).Order().ElementAt(9);
        Assert.Equal(Math.Log(tenthLowest), Math.Log(model.Directions().Single().HeldBelow.Value), 0.3);
        Assert.Contains(model.CheckPatient([Observation.Exact(tenthLowest / 10)]).Warnings, warning =>
            warning.Kind == TdaWarningKind.UnsupportedTurn);
        Assert.Empty(model.CheckPatient([Observation.Exact(tenthLowest)]).Warnings);
        Assert.DoesNotContain(TdaFitter.Fit(WhiteCells, NamedModels.Settings("lstda")).Training.Warnings, warning =>
            warning.Kind == TdaWarningKind.UnsupportedTurn);
    }

    [Fact]
    public void A_stated_direction_overrules_the_patients()
    {
        var rising = TdaFitter.Fit(WhiteCells, Stating(TdaDirection.Rising));
        Assert.InRange(rising.Probability(rising.Score([Math.Exp(-3.5)])), 0, 0.5);
        Assert.True(
            TdaModel.FromJson(rising.ToJson()).Directions().Single() is { IsStated: true, Direction: TdaDirection.Rising });

        var twoSided = TdaFitter.Fit(TumourMarker, Stating(TdaDirection.TwoSided));
        Assert.True(twoSided.Score([Math.Exp(-3)]) > twoSided.Score([1.0]));

        var contradicted = TdaFitter.Fit(TumourMarker, Stating(TdaDirection.Falling));
        Assert.Contains(contradicted.Training.Warnings, warning => warning.Kind == TdaWarningKind.DirectionContradicted);
        Assert.InRange(contradicted.Score([100.0]), double.MinValue, contradicted.Score([1.0]) + 1e-3);
    }

    [Fact]
    public void A_named_model_keeps_its_turn_and_says_so_at_the_fit_and_for_the_patient()
    {
        var model = TdaModel.FromJson(TdaFitter.Fit(TumourMarker, NamedModels.Settings("lstda")).ToJson());
        var turn = model.Directions().Single().TurnsBelow.Value;
        Assert.Equal(
            Enumerable.Range(0, 2000).Select(step => 0.01 + (step / 500.0)).MinBy(value => model.Score([value])), turn, 0.01);
        Assert.Contains(model.Training.Warnings, warning => warning is { Kind: TdaWarningKind.UnsupportedTurn, Marker: "A" });
        Assert.All(new[] { Observation.Exact(0.03), Observation.Below(0.05) }, cell =>
            Assert.Contains(model.CheckPatient([cell]).Warnings, warning =>
                warning.Kind == TdaWarningKind.UnsupportedTurn && warning.Message.Contains($"is {cell}")));
        Assert.Empty(model.CheckPatient([Observation.Exact(1)]).Warnings);
    }

    [Fact]
    public void A_marker_that_only_corrects_another_is_said_to_act_against_its_direction()
    {
        // β = Σ⁻¹δ is (1.1, −0.7) / 0.36.
        var directions = TdaFitter.Fit(new KnownTruth([1.5, 0.5], [1, 1], 0.8).Draw(600, seed: 1)).Directions();
        Assert.Equal(
            [(TdaDirection.Rising, false), (TdaDirection.Rising, true)], directions.Select(of => (of.Direction, of.IsOpposed)));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lstda")]
    public void About_one_right_patient_in_a_hundred_is_flagged_as_odd(string name)
    {
        var truth = KnownTruth.OfSize(6);
        var test = truth.Censor(truth.Draw(3000, seed: 99), 0.1).WithMissing(0.1, seed: 1);
        var rate = Enumerable.Range(0, 10).Average(seed =>
            TdaFitter.Fit(truth.Censor(truth.Draw(300, seed), 0.1), NamedModels.Settings(name))
                .CheckPatients(test)
                .Average(check => check.OddMarker is null ? 0 : 1));
        Assert.InRange(rate, 0.002, 0.02);
    }

    [Fact]
    public void A_slip_and_a_combination_never_seen_are_flagged_with_the_marker_at_fault()
    {
        var model =
            TdaModel.FromJson(TdaFitter.Fit(new KnownTruth([0.5, 0.5, 0.5], [1, 1, 1], 0.9).Draw(400, seed: 1)).ToJson());
        string Odd(params double[] values) => model.CheckPatient([.. values.Select(Observation.Exact)]).OddMarker;
        Assert.Equal(
            [null, null, null, "B", "C", "A"],
            [Odd(1, 1.2, 0.9), Odd(5, 4, 6), Odd(double.NaN, 1, double.NaN), Odd(1, 1200, 1), Odd(4, 4, 0.25), Odd(0, 1, 1)]);
        Assert.Equal("A", model.CheckPatient([Observation.Above(1e5), Observation.Exact(1), Observation.Missing]).OddMarker);
    }

    private static TdaSettings Stating(TdaDirection direction) => new() { Markers = [new("A") { Direction = direction }] };

    private static TdaSample Study(int rows, Func<Random, double> logOfCase)
    {
        var random = new Random(1);
        var builder = new TdaSampleBuilder(["A"]);
        for (var row = 0; row < rows; row++)
        {
            builder.Add(row % 2 == 1, [Math.Exp(row % 2 == 1 ? logOfCase(random) : Normal.Sample(random, 0, 1))]);
        }

        return builder.Build();
    }
}
