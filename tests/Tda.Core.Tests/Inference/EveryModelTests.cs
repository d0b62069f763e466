using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Tda.MLNet;

namespace Tda.Core.Tests.Inference;

/// <summary>Every question, put to models of a messy study: a limit, gaps, a grade, a yes/no marker and a constant.</summary>
public class EveryModelTests
{
    // The only infinities that are right: a yes/no marker can meet a high target only by calling every patient, or
    // none, a case.
    private const string TrivialCutoffs =
        """{"Cutoff":("-Infinity","Sensitivity":1,"Specificity":0|"Infinity","Sensitivity":0,"Specificity":1),""";

    private static readonly JsonSerializerOptions Exact = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IncludeFields = true,
    };

    private static readonly TdaSample Messy = new KnownModel(
        [1, 0.8, 0.9, 0.7, 0])
    { Pairs = KnownModel.PairsOf(5, (_, _) => 0.3) }.Draw(160, new Random(1))
        .WithCells((row, marker, cell) => marker switch
        {
            0 => cell.Value < -0.5 ? Observation.Below(Math.Exp(-0.5)) : Observation.Exact(Math.Exp(cell.Value)),
            1 => row % 7 == 0 ? Observation.Missing : cell,
            2 => Observation.Exact(Math.Clamp(Math.Round(cell.Value), -1, 2)),
            3 => Observation.Exact(cell.Value > 0.4 ? 1 : 0),
            _ => Observation.Exact(7),
        });

    [Theory]
    [InlineData("auto", TdaLink.Probit, "M0 M1 M3 M4")]
    [InlineData("lstda", TdaLink.Logit, "M4 M2 M1")]
    [InlineData("stda-d", TdaLink.Probit, "M1 M0")]
    [InlineData("tda", TdaLink.CLogLog, "M3")]
    public void Answers_are_finite_and_the_same_after_loading_and_on_one_thread(string name, TdaLink link, string panel)
    {
        var settings = NamedModels.Settings(name) with
        {
            Link = link,
            Markers = [new("M2") { Kind = TdaMarkerKind.Ordinal }, new("M3") { Kind = TdaMarkerKind.Ordinal }],
        };
        var whole = TdaFitter.Fit(Messy, settings);
        var loaded = TdaModel.FromJson(whole.ToJson());
        TdaModel On(int threads, TdaModel model) =>
            new TdaModel(model.State with { Settings = model.Settings with { NumberOfThreads = threads } }).SelectMarkers(
                panel.Split(' '));

        var answers = Answers(On(3, whole));

        Assert.DoesNotMatch("NaN|Infinity", Regex.Replace(answers, TrivialCutoffs, ""));
        Assert.Equal(answers, Answers(On(1, loaded)));
    }

    [Fact]
    public void A_panel_of_an_ignored_marker_knows_nothing_and_says_so()
    {
        var model = TdaFitter.Fit(Messy, NamedModels.Settings("tda")).SelectMarkers(["M4"]);

        Assert.Equal(0.5, model.ModelBasedRoc().Auc);
        Assert.Equal(new IntervalEstimate(0.5, 0, 0.5, 0.5), model.Uncertainty().ModelBasedAuc());
        Assert.Empty(model.Parameters());
        Assert.Contains(
            "was ignored in the fit", Assert.Throws<TdaDataException>(() => model.Marker("M4").Cdf(7, true)).Message);
    }

    [Fact]
    public void Long_calls_stop_when_cancelled()
    {
        var (model, cancelled) = (TdaFitter.Fit(Messy, NamedModels.Settings("tda")), new CancellationToken(canceled: true));

        Assert.ThrowsAny<OperationCanceledException>(() => model.Uncertainty(cancellation: cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => model.HonestAuc(Messy, cancellation: cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => model.CheckFit(Messy, cancellation: cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => model.PatientsNeeded(0.1, cancellation: cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => model.ModelBasedRoc(cancellation: cancelled));
    }

    private static string Answers(TdaModel model)
    {
        var sample = Messy.SelectMarkers(model.Markers);
        var uncertainty = model.Uncertainty(new() { Replicates = 10, Seed = 3 });
        var (auc, check) = (uncertainty.ModelBasedAuc(), model.CheckAuc(sample));
        Assert.Equal(check.Empirical, check.ModelBased, 0.04);
        Assert.InRange(auc.Upper - auc.Lower, 0.05, 0.35);
        Assert.All(Enumerable.Range(0, sample.RowCount).Select(sample.Row), cells =>
            Assert.Equal(model.Score(cells), model.Contributions(cells).Sum(part => part.Value), 1e-10));
        return JsonSerializer.Serialize(
            (auc, check, uncertainty.Parameters(), uncertainty.ModelBasedRocBand(), uncertainty.Score(sample.Row(1)),
                model.HonestAuc(sample, repeats: 1) is var honest ? (honest.Auc, honest.Scores, honest.Evaluation.Cutoffs) : default,
                model.PanelFrontier(),
                model.CheckFit(sample),
                model.NextMarkers(model.Patient()),
                model.ModelBasedRoc().GreyZone(0.9, 0.9)),
            Exact);
    }
}
