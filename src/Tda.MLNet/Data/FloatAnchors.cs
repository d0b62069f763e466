namespace Tda.MLNet.Data;

/// <summary>
/// The doubles at which a score or a flag jumps: detection limits, and the ends of the training range. A float that is
/// the nearest to one of them is read as it. Otherwise 0.6f, which is 0.60000002, would lie above the limit 0.6.
/// </summary>
internal sealed class FloatAnchors
{
    private readonly (int Marker, double Rounded, double Exact)[] _anchors;

    private FloatAnchors(IEnumerable<(int Marker, double? Value)> values) => _anchors =
    [
        .. from anchor in values.Distinct()
           where anchor.Value is { } value && (float)value != value
           select (anchor.Marker, (double)(float)anchor.Value!.Value, anchor.Value!.Value),
    ];

    public static FloatAnchors None { get; } = new([]);

    public static FloatAnchors Of(IReadOnlyList<string> markers, IReadOnlyList<TdaMarkerOptions> limits) =>
        limits.Count == 0 ? None : new(Limits(markers, limits));

    public static FloatAnchors Of(FittedModel model) =>
        new(Limits(model.Markers, model.Settings.Markers)
            .Concat(model.Codings.SelectMany((coding, j) => Jumps(coding).Select(value => (j, (double?)value)))));

    /// <summary>
    /// The anchors in rounds that hold at most one per marker, and NaN for none. An earlier round comes first.
    /// </summary>
    public IEnumerable<double[]> Rounds(int markers)
    {
        var byMarker = _anchors.ToLookup(anchor => anchor.Marker, anchor => anchor.Exact);
        return Enumerable.Range(0, byMarker.Select(anchors => anchors.Count()).DefaultIfEmpty().Max())
            .Select(round =>
                Enumerable.Range(0, markers).Select(j => byMarker[j].Skip(round).FirstOrDefault(double.NaN)).ToArray());
    }

    /// <param name="values">Floats that were widened, one per marker.</param>
    public void Restore(double[] values)
    {
        foreach (var (marker, rounded, exact) in _anchors)
        {
            if (values[marker] == rounded)
            {
                values[marker] = exact;
            }
        }
    }

    // A level's bin reaches halfway to its neighbours, so rounding cannot leave it.
    private static IEnumerable<double> Jumps(MarkerCoding coding) =>
        (coding.Levels.Length > 0 ? [] : coding.Bins).SelectMany(bin => new[] { bin.Lower, bin.Upper })
            .Concat([coding.Minimum, coding.Maximum]);

    private static IEnumerable<(int, double?)> Limits(IReadOnlyList<string> markers, IReadOnlyList<TdaMarkerOptions> limits) =>
        from j in Enumerable.Range(0, markers.Count)
        join options in limits on markers[j] equals options.Name
        from limit in new[] { options.LowerLimit, options.UpperLimit }
        select (j, limit);
}
