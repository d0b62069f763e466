namespace Tda.MLNet;

/// <summary>Where a reference's direction came from. The patients on whom it is judged never decide it.</summary>
public enum ReferenceDirection
{
    /// <summary>Nothing was said, so higher values are taken to point to a case.</summary>
    Assumed,

    /// <summary>The user stated it.</summary>
    Stated,

    /// <summary>The patients on whom the model was developed showed it.</summary>
    Development,
}

/// <summary>A test for a model to beat, taken as it is: a marker, or a published index.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Values">
/// One per row, with NaN where it was not measured. A result beyond a detection limit is given as that limit.
/// </param>
public sealed record TdaReference(string Name, IReadOnlyList<double> Values)
{
    /// <summary>Whether higher values point to a case.</summary>
    public bool Rises { get; init; } = true;

    /// <summary>The cut-off that clinics use: a value above it is positive or, if it falls, one below. Null for none.</summary>
    public double? Cutoff { get; init; }

    /// <summary>Where <see cref="Rises"/> came from.</summary>
    public ReferenceDirection Direction { get; init; }

    /// <summary>The same reference with the direction that the development rows show, unless it was stated or they lack a class.</summary>
    internal TdaReference DirectedBy(Dataset development, IReadOnlyList<double> values)
    {
        double[] scores = development.RequireOnePerRow([.. values], $"values of '{Name}'");
        return Direction != ReferenceDirection.Stated && AucEstimate.Compute(new(development, Splits.CreateExternal(scores.Length), new(scores))) is { } auc
            ? this with { Rises = auc.Value >= 0.5, Direction = ReferenceDirection.Development }
            : this;
    }

    /// <summary>
    /// A reference that is one of a model's markers, and has no direction yet, takes the one that the model found for
    /// it.
    /// </summary>
    internal TdaReference DirectedBy(TdaModel model) =>
        this is { Direction: ReferenceDirection.Assumed, Rises: true }
        && model.Markers.Contains(Name)
        && model.Directions().FirstOrDefault(marker => marker.Marker == Name) is { Direction: not TdaDirection.TwoSided } found
            ? this with
            {
                Rises = found.Direction == TdaDirection.Rising,
                Direction = found.IsStated ? ReferenceDirection.Stated : ReferenceDirection.Development,
            }
            : this;
}
