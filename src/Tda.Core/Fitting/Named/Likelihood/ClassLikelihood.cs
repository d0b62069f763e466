namespace Tda.Core.Fitting;

/// <summary>
/// One class's log-likelihood, Σ w [log φ(h(y); Σ) + Σ_j log h′_j(y_j)], in the parameters of its own transformations
/// and correlations.
/// </summary>
internal sealed class ClassLikelihood
{
    private readonly GramTerm _complete;
    private readonly RowTerm? _incomplete;
    private readonly SlopeTerm[] _slopes;
    private readonly List<RowTerm> _priors = [];
    private readonly int _markerCount;

    public ClassLikelihood(
        PreparedMarker[] markers, RowOrder order, bool isCase, TdaLink link, bool coversCorrelations, Workers workers)
    {
        var (blocks, size) = (new MarkerBlock[_markerCount = markers.Length], 0);
        for (var j = 0; j < markers.Length; size += blocks[j++].Width)
        {
            var shape = markers[j].Shape;
            blocks[j] = new(markers[j].Positions, size, shape.Width + order.Design.Length, shape.Coding.HasThresholds)
            {
                Design = order.Design,
            };
            if (markers[j].Priors.ElementAtOrDefault(isCase ? 1 : 0) is { Length: > 0 } prior)
            {
                var cells = new MarkerColumn(
                    Array.ConvertAll(prior, cell => cell.Lower), Array.ConvertAll(prior, cell => cell.Upper));

                // The imagined patient has the average covariates.
                var imagined = blocks[j] with
                {
                    Positions = cells,
                    Design = Array.ConvertAll(order.Design, _ => new double[prior.Length]),
                };
                _priors.Add(new(
                    [imagined],
                    link,
                    [.. Enumerable.Range(0, prior.Length)],
                    Array.ConvertAll(prior, _ => 1.0 / prior.Length)));
            }
        }

        var (start, end) = order.Of(isCase);
        var patterns = RowPatterns.Of(markers, order, isCase, allIncomplete: link != TdaLink.Probit);
        _complete = new(blocks, size, patterns.Complete, order.Weights, workers);
        _incomplete = patterns.Incomplete.Length > 0 ? new(blocks, link, patterns.Incomplete, order.Weights) : null;
        _slopes = [.. blocks.Where(block => !block.HasThresholds)
            .Select(block => new SlopeTerm(block, start, end, order.Weights))
            .Where(term => !term.IsEmpty)];
        Weight = _complete.Weight + patterns.Incomplete.Sum(order.Weight);
        HasExactInformation = !patterns.AnyCensored && _priors.Count == 0;
        (Parameters, CorrelationGradient) = (new double[size], new double[GaussianCopula.PairCount(markers.Length)]);
        Terms = new(markers.Length, size, size + (coversCorrelations ? CorrelationGradient.Length : 0));
    }

    /// <summary>The weight of the rows with anything measured.</summary>
    public double Weight { get; }

    public bool HasExactInformation { get; }

    /// <summary>Input: θ_0 and the increments of each marker.</summary>
    public double[] Parameters { get; }

    public ClassTerms Terms { get; }

    public double[] CorrelationGradient { get; }

    /// <summary>The value without the ridge and the imagined patients.</summary>
    public double DataLogLikelihood { get; private set; }

    public void Release() => Array.ForEach(_slopes, slope => slope.Release());

    /// <summary>
    /// The <paramref name="ridge"/> acts as noise of that variance on every normal score, which keeps Σ away from singular.
    /// </summary>
    public void Evaluate(GaussianCopula copula, double ridge, bool withInformation)
    {
        Terms.Clear(withInformation);
        _complete.Add(Parameters, copula, ridge * Weight, Terms);
        _incomplete?.Add(Parameters, copula, Terms);
        foreach (var slope in _slopes)
        {
            slope.Add(Parameters, Terms);
        }

        // ∂ℓ/∂Σ_jk = (Ω T Ω − n Ω)_jk, for both halves of the symmetric matrix together.
        SquareMatrix.MirrorLower(Terms.Scatter, _markerCount);
        var sandwich = SquareMatrix.Sandwich(copula.Precision, Terms.Scatter, _markerCount);
        DataLogLikelihood = Terms.Value;
        for (int j = 0, pair = 0; j < _markerCount; j++)
        {
            DataLogLikelihood += ridge * Weight * copula.Precision[(j * _markerCount) + j] / 2;
            for (var k = 0; k < j; k++)
            {
                CorrelationGradient[pair++] = sandwich[(j * _markerCount) + k]
                    - (Weight * copula.Precision[(j * _markerCount) + k]);
            }
        }

        foreach (var prior in _priors)
        {
            prior.Add(Parameters, GaussianCopula.Single, Terms);
        }

        if (withInformation)
        {
            SquareMatrix.MirrorLower(Terms.Information, Terms.InformationSize);
        }
    }
}
