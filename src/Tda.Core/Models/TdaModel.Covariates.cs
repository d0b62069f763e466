using static MathNet.Numerics.SpecialFunctions;

namespace Tda.MLNet;

public partial class TdaModel
{
    /// <summary>
    /// The model of patients with these covariates. It has none of its own, so it answers every question about such a patient,
    /// and its
    /// <see cref="Prevalence"/> is their pre-test probability. A covariate that is not given, or is a category that the study lacked,
    /// is taken as the study's average, with a warning of the kind <see cref="TdaWarningKind.UnknownCovariate"/>.
    /// </summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated, or a number is given as text.</exception>
    public TdaModel For(params IEnumerable<CovariateValue> covariates) => For(CovariatesOf(covariates));

    /// <summary>The same for one row of a sample. A model without covariates gives itself.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's covariates.</exception>
    public TdaModel ForRow(TdaSample sample, int row)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return For(new PatientCovariates(Adjustment ?? Adjustment.None, sample.Data).Load(row));
    }

    /// <summary>
    /// Every row's probability of being a case before the markers are known. Without covariates it is <see cref="Prevalence"/>.
    /// </summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's covariates.</exception>
    public double[] PretestProbabilities(TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var (scorer, patient) = (CreateScorer(), new PatientCovariates(Adjustment ?? Adjustment.None, sample.Data));
        var average = scorer.PretestLogOdds(null);
        return [.. Enumerable.Range(0, sample.RowCount)
            .Select(row => scorer.PretestLogOdds(patient.Load(row)))
            .Select(logOdds => logOdds == average ? Prevalence : Logistic(logOdds))];
    }

    /// <summary>Every row's probability of being a case, from its score and its own pre-test probability.</summary>
    /// <exception cref="TdaDataException">The sample lacks one of the model's markers or covariates.</exception>
    public double[] Probabilities(TdaSample sample) =>
        MapRows(sample.Data, (scorer, cells, patient) => Logistic(scorer.LogOdds(scorer.Score(cells, patient), patient)));

    internal TdaModel For(PatientCovariates patient) => Adjustment is null ? this : new(State.For(patient));
}
