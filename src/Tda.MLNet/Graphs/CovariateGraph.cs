namespace Tda.MLNet.Graphs;

/// <summary>Patients' covariates, read as <see cref="PatientCovariates"/> reads them.</summary>
internal sealed class CovariateGraph
{
    private readonly Adjustment _adjustment;
    private readonly Tensor[] _values;
    private readonly Tensor[] _design;

    /// <param name="adjustment">What the model takes.</param>
    /// <param name="values">For each of its inputs: a number or a level's index, or NaN if it is unknown.</param>
    public CovariateGraph(Adjustment adjustment, Tensor[] values)
    {
        _adjustment = adjustment;
        _values =
        [
            .. values.Select((value, input) => input == adjustment.Covariates.Length
                ? value
                : CellGraph.IsVoid(value, [adjustment.Covariates[input].Codes]).Then(double.NaN, value)),
        ];
        _design = [.. adjustment.Covariates.SelectMany((coding, c) =>
            Columns(coding, _values[c]).Select(column => IsKnown(c).Then(column, 0)))];
    }

    /// <summary>For each input, whether it is unknown or had to be held.</summary>
    public IEnumerable<Tensor> IsDoubtful => _values.Select((value, input) =>
        input == _adjustment.Covariates.Length ? !HasPretest
        : _adjustment.Covariates[input] is { IsNumeric: true } number ? !IsKnown(
            input) | (value < number.Lowest) | (value > number.Highest)
        : !IsKnown(input));

    // A graph cannot refuse a row, so what is no probability counts as missing.
    private Tensor HasPretest => (_values[^1] > 0) & (_values[^1] < 1);

    /// <summary>xᵀβ of each marker. Null if no covariate moves them.</summary>
    public Tensor? Shift(Margin[] margins) => _design.Length == 0 ? null : _design
        .Select((column, k) =>
            column * Tensor.Along(Axis.Marker, margins.Select(margin => margin.Effects.ElementAtOrDefault(k))))
        .Aggregate((sum, term) => sum + term);

    /// <summary>The log probabilities that came with the patient, if any did, and otherwise these.</summary>
    public Tensor OrStated(Tensor logPrevalences) => _adjustment.PretestColumn is null
        ? logPrevalences
        : HasPretest.Then(Tensor.Stack(Axis.Class, 1 - _values[^1], _values[^1]).Log(), logPrevalences);

    /// <summary>Adds what the covariates alone say of each cluster.</summary>
    public Tensor AddLogRatios(Tensor logShares, Cluster[] clusters)
    {
        Tensor ByCluster(Func<PretestTerms, double> term) =>
            Tensor.Along(Axis.Class, clusters.Select(cluster => cluster.Pretest is { } terms ? term(terms) : 0));
        return clusters.All(cluster => cluster.Pretest is null) ? logShares : _design
            .Select((column, k) => column * ByCluster(terms => terms.Slopes[k]))
            .Concat(_adjustment.Covariates.Select((_, c) => IsKnown(c).Indicator() * ByCluster(terms => terms.Constants[c])))
            .Aggregate(logShares, (sum, term) => sum + term);
    }

    private static IEnumerable<Tensor> Columns(CovariateCoding coding, Tensor value) =>
        Enumerable.Range(0, coding.Width).Select(k => coding switch
        {
            { Curve: { } curve } when k == 0 => Line(curve, value.Clamp(coding.Lowest, coding.Highest)),
            { Curve: { Bend: var bend } curve } when Line(curve, value.Clamp(coding.Minimum, coding.Maximum)) is var t =>
                (t * ((t * bend[2]) + bend[1])) + bend[0],
            { IsNumeric: true } => (value.Clamp(coding.Lowest, coding.Highest) - coding.Overall[0]) / coding.Unit,
            _ => value.IsEqualTo(k + 1).Indicator() - coding.Overall[k + 1],
        });

    private static Tensor Line(CovariateCurve curve, Tensor value) =>
        ((curve.LogShift is { } shift ? (value + shift).Log() : value) - curve.Centre) / curve.Spread;

    private Tensor IsKnown(int covariate) => !_values[covariate].IsNaN();
}
