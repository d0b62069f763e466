using CsCheck;
using Tda.MLNet;

namespace Tda.Core.Tests.Fitting;

/// <summary>
/// Properties of the named models, on simulated studies with missing and censored cells. Scores agree to 0.002 plus 0.2%.
/// </summary>
public class InvarianceTests
{
    private static readonly Gen<Study> Studies = Gen.Select(
        Gen.OneOfConst(NamedModels.All),
        Gen.Int[1, 4],
        Gen.Int[100, 200],
        Gen.OneOfConst(0, 0.15),
        Gen.OneOfConst(0, 0, 0.15),
        Gen.Int[0, 1_000_000],
        (model, markers, rows, missing, censored, seed) => new Study(model, markers, rows, missing, censored, seed));

    private static readonly Gen<double> Values = Gen.Frequency(
        (10, Gen.Double[-5, 50]),
        (6, Gen.Int[0, 2].Select(level => (double)level)),
        (3, Gen.Const(double.NaN)),
        (1, Gen.OneOfConst(1e30, -1e30, 1e-30, 3e38, 1e-45)));

    private static readonly Gen<Observation> Cells = Gen.Select(Values, Gen.Int[0, 14], (value, kind) =>
        double.IsNaN(value) || kind > 2 ? Observation.Exact(value)
            : kind == 0 ? Observation.Below(value)
            : kind == 1 ? Observation.Above(value)
            : Observation.Between(value, value + 1));

    [Fact]
    public void Changing_a_markers_unit_changes_no_score() => Check(Gen.Select(Studies, Gen.Double[-25, 25]), (
        study, exponent) =>
    {
        var changed = study.Sample.WithValues((j, value) => j == 0 ? value * Math.Pow(10, exponent) : value);
        AssertClose(study.Scores, study.Fit(changed).Score(changed));
    });

    [Fact]
    public void The_order_of_the_rows_changes_no_score() => Check(Gen.Select(Studies, Gen.Int), (study, seed) =>
    {
        var rows = Enumerable.Range(0, study.Rows).ToArray();
        new Random(seed).Shuffle(rows);
        AssertClose(study.Scores, study.Fit(study.Sample.SelectRows(rows)).Score(study.Sample));
    });

    [Fact]
    public void The_order_of_the_markers_changes_no_score() => Check(Gen.Select(Studies, Gen.Int), (study, seed) =>
    {
        var markers = study.Sample.Markers.ToArray();
        new Random(seed).Shuffle(markers);
        AssertClose(study.Scores, study.Fit(study.Sample.SelectMarkers(markers)).Score(study.Sample));
    });

    [Fact]
    public void Swapping_the_labels_negates_the_score() => Check(Gen.Select(Studies, Gen.Int), (study, _) =>
        AssertClose(
            [.. study.Scores.Select(score => -score)],
            study.Fit(study.Sample.WithLabels(row => !study.Sample.IsCase(row))).Score(study.Sample)));

    [Fact]
    public void Weight_2_equals_a_repeated_row() => Check(Gen.Select(Studies, Gen.Int[2, 9]), (study, every) =>
    {
        var repeated = study.Fit(study.Sample.SelectRows(
            [.. Enumerable.Range(0, study.Rows), .. Enumerable.Range(0, study.Rows).Where(row => row % every == 0)]));
        var weighted = study.Fit(study.Sample.WithWeights(row => row % every == 0 ? 2 : 1));
        AssertClose(repeated.Score(study.Sample), weighted.Score(study.Sample));
        Assert.Equal(repeated.LogLikelihood, weighted.LogLikelihood, 1e-4);
    });

    [Fact]
    public void Every_accepted_input_gives_finite_scores_and_a_model_that_reloads()
    {
        var accepted = 0;
        var settings = Gen.Select(Gen.OneOfConst(
            [.. NamedModels.All, "auto", "auto", "auto"]), Gen.Enum<TdaScale>(), Gen.Enum<TdaLink>(),
                Gen.Int[1, 8], Gen.Enum<TdaMarkerKind>(),
            (name, scale, link, order, kind) => NamedModels.Settings(name, scale) with
            {
                Link = link,
                Order = order,
                Markers = [new("A") { Kind = kind }],
                MaximumIterations = 100,
            });
        Check(Gen.Select(settings, Gen.Int[1, 4].SelectMany(markers => Cells.Array[markers].Array[12, 60])), (chosen, rows) =>
        {
            var builder = new TdaSampleBuilder("ABCD"[..rows[0].Length].Select(name => $"{name}"));
            for (var row = 0; row < rows.Length - 5; row++)
            {
                builder.Add(row % 3 == 0, rows[row]);
            }

            if (Record.Exception(() => Fitted(builder.Build(), chosen, rows)) is { } error and not TdaDataException)
            {
                throw new InvalidOperationException($"Neither a sound model nor a clear error: {error}", error);
            }
        }, cases: 150);
        Assert.True(accepted > 60, $"Only {accepted} inputs were accepted.");

        void Fitted(TdaSample sample, TdaSettings chosen, Observation[][] rows)
        {
            var model = TdaFitter.Fit(sample, chosen);
            accepted++;
            Assert.True(double.IsFinite(model.LogLikelihood), "log-likelihood");
            var reloaded = TdaModel.FromJson(model.ToJson());
            Assert.All(rows, cells => Assert.True(
                float.IsFinite((float)model.Score(cells)) && model.Score(cells) == reloaded.Score(cells),
                string.Join("; ", cells)));
        }
    }

    // CsCheck seeds only its first case, so each case is drawn from a seed of its own.
    private static void Check<T1, T2>(Gen<(T1, T2)> inputs, Action<T1, T2> property, int cases = 30)
    {
        for (var seed = 1UL; seed <= (ulong)cases; seed++)
        {
            inputs.Sample(
                property,
                seed: new PCG(1, seed * 0x9E3779B97F4A7C15).ToString(),
                iter: 1,
                threads: 1,
                print: input => $"case {seed}: {input.Item1}");
        }
    }

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) < 0.002 * (1 + Math.Abs(x)));

    private sealed record Study(string Model, int Markers, int Rows, double Missing, double Censored, int Seed)
    {
        internal TdaSample Sample => field ??= Draw();

        internal double[] Scores => Fit(Sample).Score(Sample);

        public TdaModel Fit(TdaSample sample) => TdaFitter.Fit(sample, NamedModels.Settings(Model));

        private TdaSample Draw()
        {
            var truth = KnownTruth.OfSize(Markers);
            var sample = truth.Draw(Rows, Seed);
            return (Censored > 0 ? truth.Censor(sample, Censored) : sample).WithMissing(Missing, Seed + 1);
        }
    }
}
