using System.Globalization;
using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>One patient's covariates, as a model reads them. It serves one thread, and allocates nothing per row.</summary>
internal sealed class PatientCovariates
{
    private readonly double[] _design;

    // A sample's columns by input, and the model's index of each of their levels.
    private readonly IReadOnlyList<double>[] _columns = [];
    private readonly double[][] _levels = [];

    /// <summary>Starts with nothing known.</summary>
    public PatientCovariates(Adjustment adjustment)
    {
        Adjustment = adjustment;
        Values = Array.ConvertAll(adjustment.Inputs, _ => double.NaN);
        _design = new double[adjustment.Width];
    }

    /// <summary>For the rows of a sample, which <see cref="Load"/> takes one by one.</summary>
    public PatientCovariates(Adjustment adjustment, Dataset sample)
        : this(adjustment)
    {
        var found = Array.ConvertAll(adjustment.Inputs, name => Adjustment.Find(sample, name));
        _columns = Array.ConvertAll(found, covariate => covariate.Values);
        _levels = new double[found.Length][];
        for (var input = 0; input < found.Length; input++)
        {
            var isWrongKind = adjustment.IsCategorical(input) != found[input].Levels.Count > 0;
            if (isWrongKind && !_columns[input].All(double.IsNaN))
            {
                throw adjustment.WrongKind(input);
            }

            _levels[input] = isWrongKind
                ? []
                : [.. found[input].Levels.Select(level => adjustment.Covariates[input].IndexOf(level))];
        }
    }

    public Adjustment Adjustment { get; }

    /// <summary>
    /// For each input: its number, or what <see cref="CovariateCoding.IndexOf"/> gives.
    /// Call <see cref="Encode"/> after a change.
    /// </summary>
    public double[] Values { get; }

    public ReadOnlySpan<double> Design => _design;

    /// <summary>From values by name. An input that is not named is unknown.</summary>
    public static PatientCovariates Of(Adjustment adjustment, IEnumerable<CovariateValue> values)
    {
        var patient = new PatientCovariates(adjustment);
        var inputs = adjustment.Inputs;
        var named = new HashSet<string>(StringComparer.Ordinal);
        foreach (var value in values)
        {
            var input = Array.IndexOf(inputs, value.Covariate);
            if (input < 0 || !named.Add(value.Covariate))
            {
                throw new TdaDataException(input >= 0
                    ? $"Covariate '{value.Covariate}' is given twice. Give one value for it."
                    : $"The model has no covariate '{value.Covariate}'. It takes {(inputs.Length == 0 ? "none" : MarkerNames.List(inputs))}.");
            }

            var text = value.Number is { } number and not double.NaN
                ? number.ToString(CultureInfo.InvariantCulture)
                : value.Level;
            patient.Values[input] = adjustment.IsCategorical(input) ? adjustment.Covariates[input].IndexOf(text)
                : value.Number ?? (string.IsNullOrEmpty(text) ? double.NaN : throw adjustment.WrongKind(input));
        }

        patient.Encode(row: -1);
        return patient;
    }

    public PatientCovariates Load(int row)
    {
        for (var input = 0; input < Values.Length; input++)
        {
            var value = _columns[input][row];
            Values[input] = _levels[input].Length > 0 && !double.IsNaN(value) ? _levels[input][(int)value] : value;
        }

        Encode(row);
        return this;
    }

    /// <summary>
    /// Works out the design from the values. <paramref name="row"/> is for a message, and is negative if there is none.
    /// </summary>
    public void Encode(long row)
    {
        var start = 0;
        for (var c = 0; c < Adjustment.Covariates.Length; c++)
        {
            Values[c] = double.IsInfinity(Values[c]) || Adjustment.Covariates[c].Codes.Contains(Values[c]) ? double.NaN : Values[c];
            Adjustment.Covariates[c].Encode(Values[c], _design.AsSpan(start));
            start += Adjustment.Covariates[c].Width;
        }

        if (Adjustment.PretestColumn is { } column && Values[^1] is <= 0 or >= 1)
        {
            string reason = Invariant($"the pre-test probability is {Values[^1]:G7}. ")
                + "Use a share strictly between 0 and 1, such as 0.02 for 2%, or leave it empty.";
            throw row < 0 ? new TdaDataException($"Column '{column}': {reason}") : new($"Column '{column}'", (int)row, reason);
        }
    }

    public bool IsKnown(int covariate) => Adjustment.Covariates[covariate].IsKnown(Values[covariate]);

    public bool IsDoubtful(int input) =>
        input < Adjustment.Covariates.Length
            ? Adjustment.Covariates[input].IsDoubtful(Values[input])
            : double.IsNaN(Values[input]);

    /// <summary>One for each input that <see cref="IsDoubtful"/>.</summary>
    public IEnumerable<TdaWarning> Doubts() => Enumerable.Range(0, Values.Length).Where(IsDoubtful).Select(input => new TdaWarning(
        TdaWarningKind.UnknownCovariate,
        null,
        input < Adjustment.Covariates.Length
            ? Adjustment.Covariates[input].Doubt(Values[input])
            : $"'{Adjustment.PretestColumn}' is missing, so the prevalence was taken as the pre-test probability."));

    /// <summary>The pre-test probability that came with the patient. NaN if none did.</summary>
    public double StatedPretest => Adjustment.PretestColumn is null ? double.NaN : Values[^1];

    public double LogRatio(PretestTerms terms)
    {
        var sum = VectorKernels.Dot(_design, terms.Slopes);
        for (var c = 0; c < terms.Constants.Length; c++)
        {
            sum += IsKnown(c) ? terms.Constants[c] : 0;
        }

        return sum;
    }
}
