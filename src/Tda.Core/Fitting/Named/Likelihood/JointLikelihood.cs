namespace Tda.Core.Fitting;

/// <summary>
/// The log-likelihood of both classes in a model's free parameters, with its gradient and information. A workspace for one fit.
/// </summary>
internal sealed class JointLikelihood : IObjective
{
    // Past s = e^±12 a class is a point, and the step that went there is refused.
    private const double LargestLogSpread = 12;

    private readonly ClassLikelihood[] _classes = new ClassLikelihood[2];
    private readonly ClassParameterMap[] _maps;
    private readonly Workers _workers;

    public JointLikelihood(
        PreparedMarker[] markers,
        RowOrder order,
        TdaLink link,
        bool correlationPerClass,
        Workers workers,
        bool? fullInformation = null)
    {
        _workers = workers;
        Weight = order.TotalWeight;
        Layout = new(
            Array.ConvertAll(markers, marker => marker.Shape with { EffectCount = order.Design.Length }),
            link,
            correlationPerClass);
        var active = Array.FindAll(markers, marker => !marker.IsIgnored);
        InformationSize = fullInformation ?? CanAffordFullInformation(active, order, link) ? Layout.Count : Layout.MarginCount;
        workers.For(2, d => _classes[d] = new(active, order, d == 1, link, InformationSize == Layout.Count, workers));
        _maps = [new(Layout, false), new(Layout, true)];
        LowerBounds = new double[Layout.Count];
        Array.Fill(LowerBounds, double.NegativeInfinity);
        var ends = new List<int>();
        foreach (var (start, shape) in Layout.Transformations)
        {
            LowerBounds.AsSpan(start + 1, shape.Width - 1).Fill(Transformation.SmallestIncrement);
            ends.AddRange(shape.Coding.HasThresholds || shape.Width == 2
                ? Enumerable.Range(start + 1, shape.Width - 1)
                : [start + 1, start + shape.Width - 1]);
        }

        EndIncrements = [.. ends];
    }

    public ParameterLayout Layout { get; }

    public double[] LowerBounds { get; }

    /// <summary>
    /// The increments that can stand alone under a logarithm: a polynomial's first and last, and every gap between thresholds.
    /// </summary>
    public int[] EndIncrements { get; }

    public double Weight { get; }

    public Penalty Penalty { get; set; }

    /// <summary>How many parameters the information covers: all, or only the margins' in a large model.</summary>
    public int InformationSize { get; }

    public bool HasExactInformation =>
        InformationSize == Layout.Count && _classes[0].HasExactInformation && _classes[1].HasExactInformation;

    /// <summary>At the last point: the copulas of the markers that are not ignored.</summary>
    public GaussianCopula[] Copulas { get; } = new GaussianCopula[2];

    /// <summary>At the last point: the log-likelihood of the positions, with no penalty.</summary>
    public double DataLogLikelihood => _classes[0].DataLogLikelihood + _classes[1].DataLogLikelihood;

    /// <summary>A large model's correlations step by their expected information.</summary>
    public Action<double[]> StepOfRest()
    {
        CorrelationFisher[] fishers = InformationSize == Layout.Count ? []
            : Layout.CorrelationPerClass ? [new(Copulas[0], _classes[0].Weight), new(Copulas[1], _classes[1].Weight)]
            : [new(Copulas[0], Weight)];
        return gradient =>
        {
            for (var d = 0; d < fishers.Length; d++)
            {
                fishers[d].Solve(gradient.AsSpan(Layout.CorrelationStart(isCase: d == 1), Layout.PairCount));
            }
        };
    }

    /// <summary>Returns the pooled buffers. The likelihood must not be evaluated again.</summary>
    public void Release() => Array.ForEach(_classes, c => c.Release());

    /// <summary>
    /// The penalised log-likelihood, or −∞ outside the parameter space. The information goes in its lower triangle.
    /// </summary>
    public double Evaluate(double[] parameters, double[] gradient, double[]? information)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        if (!TrySetCopulas(parameters) || HasExtremeSpread(parameters))
        {
            return double.NegativeInfinity;
        }

        _workers.For(2, d =>
        {
            _maps[d].Apply(parameters, _classes[d].Parameters);
            _classes[d].Evaluate(Copulas[d], Penalty.Ridge, information is not null);
        });
        Array.Clear(gradient);
        information.AsSpan().Clear();
        for (var d = 0; d < 2; d++)
        {
            _maps[d].AddGradient(_classes[d], gradient);
            if (information is not null)
            {
                _maps[d].AddInformation(_classes[d].Terms, information, InformationSize);
            }
        }

        var value = _classes[0].Terms.Value + _classes[1].Terms.Value
            - Penalty.Apply(Layout, parameters, gradient, information, InformationSize);
        return double.IsFinite(value + VectorKernels.Dot(gradient, gradient)) ? value : double.NegativeInfinity;
    }

    // The full matrix costs a factorisation per step, and a sum over every row outside the Gram matrix.
    private bool CanAffordFullInformation(PreparedMarker[] markers, RowOrder order, TdaLink link)
    {
        double count = Layout.Count;
        var streamed = link != TdaLink.Probit
            || markers.Any(marker =>
                marker.Positions.HasIntervals || marker.Rates.MissingInCases + marker.Rates.MissingInControls > 0);
        return count <= 300 || (count * count * ((count / 6) + (streamed ? order.Count / 2 : 0)) < 2e7);
    }

    private bool TrySetCopulas(double[] parameters)
    {
        var control = GaussianCopula.TryFromPairs(parameters.AsSpan(Layout.CorrelationStart(false)), Layout.Active.Length);
        var @case = Layout.CorrelationPerClass
            ? GaussianCopula.TryFromPairs(parameters.AsSpan(Layout.CorrelationStart(true)), Layout.Active.Length)
            : control;
        if (control is null || @case is null)
        {
            return false;
        }

        (Copulas[0], Copulas[1]) = (control, @case);
        return true;
    }

    private bool HasExtremeSpread(double[] parameters)
    {
        foreach (var j in Layout.Active)
        {
            if (Layout.Markers[j].Margins == TdaMargins.LocationScale
                && Math.Abs(parameters[Layout.LogSpreadIndex(j)]) > LargestLogSpread)
            {
                return true;
            }
        }

        return false;
    }
}
