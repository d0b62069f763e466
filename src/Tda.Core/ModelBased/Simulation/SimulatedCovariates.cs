using MathNet.Numerics.Distributions;

namespace Tda.Core.ModelBased;

/// <summary>
/// Draws covariates that differ between the classes as the study's did. A model keeps no patient, so within a class they are
/// independent, and a number is normal within the study's range.
/// </summary>
internal sealed class SimulatedCovariates(Adjustment adjustment)
{
    private readonly PatientCovariates _patient = new(adjustment);
    private readonly List<double>[] _columns = Array.ConvertAll(adjustment.Inputs, _ => new List<double>());

    /// <summary>The next patient's design. A column of pre-test probabilities stays empty.</summary>
    public ReadOnlySpan<double> Draw(int @class, Random random)
    {
        for (var c = 0; c < adjustment.Covariates.Length; c++)
        {
            var coding = adjustment.Covariates[c];
            var summary = coding.ByClass[@class];
            _patient.Values[c] = coding.IsNumeric
                ? Math.Clamp(summary[0] + (summary[1] * random.NextNormal()), coding.Minimum, coding.Maximum)
                : Categorical.Sample(random, summary);
        }

        for (var input = 0; input < _columns.Length; input++)
        {
            _columns[input].Add(_patient.Values[input]);
        }

        _patient.Encode(row: -1);
        return _patient.Design;
    }

    /// <summary>The sample of the patients drawn, with their covariates.</summary>
    public TdaSample AddTo(TdaSample sample) => new(sample.Data with
    {
        Covariates =
        [
            .. adjustment.Inputs.Select((name, input) => new Covariate(
                name, [.. _columns[input]], adjustment.IsCategorical(input) ? adjustment.Covariates[input].Levels : [])),
        ],
    });
}
