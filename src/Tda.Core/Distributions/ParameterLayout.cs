namespace Tda.Core.Distributions;

/// <summary>
/// Where each free parameter sits in one vector. Marker by marker: θ_0 and the increments of h_0, then δ, or δ and log s,
/// or θ_0 and the increments of h_1, and last the covariates' β.
/// Then the correlations below the diagonal, row by row: the controls', and the cases' if they differ.
/// An ignored marker has none. Markers are indexed as in the model.
/// </summary>
internal sealed class ParameterLayout
{
    private readonly int[] _starts;
    private readonly int[] _ranks;

    public ParameterLayout(MarkerShape[] markers, TdaLink link, bool correlationPerClass)
    {
        (Markers, Link, CorrelationPerClass) = (markers, link, correlationPerClass);
        (_starts, _ranks) = (new int[markers.Length + 1], new int[markers.Length]);
        var active = new List<int>(markers.Length);
        for (var j = 0; j < markers.Length; j++)
        {
            (_starts[j + 1], _ranks[j]) = (_starts[j] + markers[j].ParameterCount, active.Count);
            if (!markers[j].Coding.IsIgnored)
            {
                active.Add(j);
            }
        }

        Active = [.. active];
        Transformations =
        [
            .. Active.Select(j => (Start(j), markers[j])),
            .. Active.Where(j => markers[j].Margins == TdaMargins.PerClass).Select(j => (LocationIndex(j), markers[j])),
        ];
        PairCount = GaussianCopula.PairCount(Active.Length);
    }

    public MarkerShape[] Markers { get; }

    public TdaLink Link { get; }

    public bool CorrelationPerClass { get; }

    /// <summary>The markers that are not ignored.</summary>
    public int[] Active { get; }

    /// <summary>Where each transformation with parameters of its own starts.</summary>
    public (int Start, MarkerShape Shape)[] Transformations { get; }

    public int PairCount { get; }

    /// <summary>The number of parameters before the correlations.</summary>
    public int MarginCount => _starts[^1];

    public int Count => CorrelationStart(true) + PairCount;

    public static ParameterLayout Of(MarkerModel[] markers, bool correlationPerClass) =>
        new(Array.ConvertAll(markers, ShapeOf), markers[0].Link, correlationPerClass);

    public int Start(int marker) => _starts[marker];

    /// <summary>δ, or the start of h_1 for a transformation per class.</summary>
    public int LocationIndex(int marker) => _starts[marker] + Markers[marker].Width;

    /// <summary>log s, for a marker with location and scale.</summary>
    public int LogSpreadIndex(int marker) => LocationIndex(marker) + 1;

    /// <summary>The first of the covariates' effects.</summary>
    public int EffectIndex(int marker) => _starts[marker + 1] - Markers[marker].EffectCount;

    public int CorrelationStart(bool isCase) => MarginCount + (isCase && CorrelationPerClass ? PairCount : 0);

    public int CorrelationIndex(int marker, int other, bool isCase) =>
        CorrelationStart(isCase) + GaussianCopula.PairIndex(_ranks[marker], _ranks[other]);

    /// <summary>The indices of some markers' parameters, in the order of those markers' own layout.</summary>
    public int[] IndicesOf(int[] markers)
    {
        var active = Array.FindAll(markers, j => !Markers[j].Coding.IsIgnored);
        bool[] classes = CorrelationPerClass ? [false, true] : [false];
        return
        [
            .. active.SelectMany(j => Enumerable.Range(Start(j), Markers[j].ParameterCount)),
            .. classes.SelectMany(isCase =>
                active.SelectMany((j, rank) => active.Take(rank).Select(k => CorrelationIndex(j, k, isCase)))),
        ];
    }

    public double[] Pack(MarkerModel[] markers, GaussianCopula[] copulas)
    {
        var vector = new double[Count];
        foreach (var j in Active)
        {
            var marker = markers[j];
            marker.Control.WriteIncrements(vector.AsSpan(Start(j)));
            vector[LocationIndex(j)] = marker.Location;
            marker.Effects.CopyTo(vector, EffectIndex(j));
            if (marker.Margins == TdaMargins.PerClass)
            {
                marker.Case.WriteIncrements(vector.AsSpan(LocationIndex(j)));
            }
            else if (marker.Margins == TdaMargins.LocationScale)
            {
                vector[LogSpreadIndex(j)] = Math.Log(marker.SpreadRatio);
            }

            foreach (var k in Active.AsSpan(0, _ranks[j]))
            {
                vector[CorrelationIndex(j, k, true)] = copulas[1].Correlation[(j * markers.Length) + k];
                vector[CorrelationIndex(j, k, false)] = copulas[0].Correlation[(j * markers.Length) + k];
            }
        }

        return vector;
    }

    /// <summary>An increment below the least allowed is raised to it.</summary>
    public MarkerModel UnpackMarker(double[] vector, int marker)
    {
        var (coding, width, margins) = Markers[marker];
        if (coding.IsIgnored)
        {
            return MarkerModel.Ignored(coding.Name, Link);
        }

        var control = Transformation.FromIncrements(vector.AsSpan(Start(marker), width));
        var model = margins == TdaMargins.PerClass
            ? MarkerModel.PerClass(
                coding, Link, control, Transformation.FromIncrements(vector.AsSpan(LocationIndex(marker), width)))
            : MarkerModel.Shared(
                coding,
                Link,
                control,
                vector[LocationIndex(marker)],
                margins == TdaMargins.Location ? null : Math.Exp(vector[LogSpreadIndex(marker)]));
        return model.WithEffects(vector[EffectIndex(marker)..Start(marker + 1)]);
    }

    public MarkerModel[] UnpackMarkers(double[] vector) => [.. Markers.Select((_, j) => UnpackMarker(vector, j))];

    /// <summary>Null if a correlation matrix is not positive definite.</summary>
    public GaussianCopula[]? UnpackCopulas(double[] vector)
    {
        var control = UnpackCopula(vector, false);
        var @case = CorrelationPerClass ? UnpackCopula(vector, true) : control;
        return control is null || @case is null ? null : [control, @case];
    }

    private static MarkerShape ShapeOf(MarkerModel marker) =>
        new(marker.Coding, marker.Control.Coefficients.Length, marker.Margins) { EffectCount = marker.Effects.Length };

    private GaussianCopula? UnpackCopula(double[] vector, bool isCase)
    {
        var size = Markers.Length;
        var correlation = SquareMatrix.Identity(size);
        foreach (var j in Active)
        {
            foreach (var k in Active.AsSpan(0, _ranks[j]))
            {
                correlation[(j * size) + k] = correlation[(k * size) + j] = vector[CorrelationIndex(j, k, isCase)];
            }
        }

        return GaussianCopula.TryCreate(correlation, size);
    }
}
