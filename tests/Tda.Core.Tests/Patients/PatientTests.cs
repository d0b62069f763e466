using MathNet.Numerics;
using Tda.Core.Checks;
using Tda.Core.Distributions;
using Tda.Core.Numerics;
using Tda.MLNet;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Tda.Core.Tests.Patients;

public class PatientTests
{
    [Fact]
    public void Contributions_of_a_location_model_are_the_terms_of_its_linear_discriminant()
    {
        // β = Σ⁻¹δ for δ = (1, 2) and a correlation of 0.6. The third marker is not measured.
        double[] beta = [(1 - 1.2) / 0.64, (2 - 0.6) / 0.64];
        var model = new KnownModel([1, 2, 0.7]) { Pairs = [0.6, 0.3, 0.2] }.Build();

        var parts = model.Contributions(model.Patient(("M1", 3), ("M0", -0.4)));

        Assert.Equal(beta[0] * (-0.4 - 0.5), parts[0].Value, 1e-12);
        Assert.Equal(beta[1] * (3 - 1), parts[1].Value, 1e-12);
        Assert.Equal(new MarkerContribution("M2", 0), parts[2]);
    }

    [Fact]
    public void An_uncorrelated_marker_contributes_its_own_likelihood_ratio()
    {
        var model =
            new KnownModel([1, 2, 0.5]) { Spreads = [1.5, 0.7, 2], Pairs = [0.6, 0, 0], CasePairs = [-0.2, 0, 0] }.Build();

        Assert.Equal(
            Normal.PDFLn(0.5, 2, 1.3) - Normal.PDFLn(0, 1, 1.3),
            model.Contributions([Observation.Exact(1), Observation.Below(0), Observation.Exact(1.3)])[2].Value,
            1e-12);
        Assert.Equal(
            Math.Log(0.5 / Normal.CDF(0, 1, 0.5)),
            model.Contributions([Observation.Exact(1), Observation.Exact(0), Observation.Below(0.5)])[2].Value,
            1e-12);
    }

    [Fact]
    public void Contributions_do_not_depend_on_the_order_of_the_markers()
    {
        var model = KnownModel.Random(new Random(1), 4, withSpreads: true, perClass: true).Build();
        Observation[] cells = [Observation.Exact(1), Observation.Below(0), Observation.Missing, Observation.Exact(-2)];

        var reversed = model.SelectMarkers(model.Markers.Reverse()).Contributions([.. cells.AsEnumerable().Reverse()]);

        Assert.All(model.Contributions(cells).Zip(reversed.Reverse()), pair =>
            Assert.Equal(pair.First.Value, pair.Second.Value, 1e-10));
    }

    [Fact]
    public void Writing_contributions_allocates_nothing()
    {
        var (scorer, parts) = (new ContributionScorer(KnownModel.LiverCancer.Build()), new double[4]);
        double[] values = [1, double.NaN, 2, 3];
        scorer.Write(values, parts);

        var before = GC.GetAllocatedBytesForCurrentThread();
        scorer.Write(values, parts);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Value_of_the_next_marker_is_its_mutual_information_with_the_class()
    {
        // Given M0 = 1, M1 is N(0.6, 0.8²) in a control and N(2, 0.8²) in a case, and the score so far is 0.5.
        var model = new KnownModel([1, 2]) { Pairs = [0.6] }.Build().WithPrevalence(0.2);
        var prior = SpecialFunctions.Logistic(0.5 + SpecialFunctions.Logit(0.2));
        double Mixture(double y) => (prior * Normal.PDF(2, 0.8, y)) + ((1 - prior) * Normal.PDF(0.6, 0.8, y));
        var bits = -Integrate.OnClosedInterval(y => Mixture(y) * Math.Log2(Mixture(y)), -6, 9)
            - Math.Log2(0.8 * Math.Sqrt(2 * Math.PI * Math.E));

        var next = Assert.Single(model.NextMarkers(model.Patient(("M0", 1))));

        Assert.Equal(bits, next.Bits, 0.001);
        Assert.Equal(Integrate.OnClosedInterval(Mixture, -6, 1.3 - (0.5 * 0.64 / 1.4)), next.ChanceOfCrossing, 0.002);
    }

    [Fact]
    public void Next_marker_is_the_one_that_adds_most_for_its_cost()
    {
        // M1 is strong, but only repeats M0. M4 takes no part in the model.
        var model = new KnownModel([2, 1.9, 1, 0.8, 0]) { Pairs = KnownModel.PairsOf(5, (j, _) => j == 1 ? 0.95 : 0) }.Build(
            coding => coding.Name == "M4" ? MarkerCoding.Ignored("M4") : coding);
        var patient = model.Patient(("M0", 1));

        Assert.Equal(["M2", "M3", "M1"], model.NextMarkers(patient).Select(next => next.Marker));
        Assert.Equal(
            "M3",
            model.NextMarkers(patient, new Dictionary<string, double> { ["M1"] = 1, ["M2"] = 50, ["M3"] = 10 })[0].Marker);
        Assert.Equal("M0", model.NextMarkers(model.Patient())[0].Marker);
    }

    [Fact]
    public void A_patient_that_does_not_match_the_model_is_refused()
    {
        var model = KnownModel.LiverCancer.Build();

        Assert.Contains(
            "has 1 values", Assert.Throws<TdaDataException>(() => model.Contributions([Observation.Exact(1)])).Message);
        Assert.Contains(
            "'AFP' is given twice", Assert.Throws<TdaDataException>(() => model.Patient(("AFP", 1), ("AFP", 2))).Message);
        Assert.Contains("'DKK' has no cost", Assert.Throws<TdaDataException>(
            () => model.NextMarkers(model.Patient(), new Dictionary<string, double>())).Message);
    }
}
