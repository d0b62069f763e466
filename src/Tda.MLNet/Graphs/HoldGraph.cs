namespace Tda.MLNet.Graphs;

/// <summary>Every marker's <see cref="Hold"/>, in its own unit. With covariates it differs from row to row.</summary>
/// <param name="Holds">The holds of the study's average patient.</param>
/// <param name="Ends">Their four numbers along <see cref="Axis.End"/>, in the order of <see cref="Hold"/>.</param>
internal sealed record HoldGraph(Hold[] Holds, Tensor Ends)
{
    // An end that is not there lies beyond every value, and short of an open end.
    private const double Beyond = 0.75 * CellGraph.Open;

    public Tensor Lowest => Ends.At(Axis.End, 0);

    public Tensor Highest => Ends.At(Axis.End, 1);

    public Tensor OpenBelow => Ends.At(Axis.End, 2);

    public Tensor OpenAbove => Ends.At(Axis.End, 3);

    /// <summary>
    /// As <see cref="MovingHold"/>: a hold keeps its place on the transformed scale, less the patient's shift.
    /// </summary>
    public static HoldGraph Of(Hold[] holds, MarginGraph margins)
    {
        var ends = EndsOf(holds);
        var transformed = margins.Classes[0].Margins
            .Select((margin, j) =>
                new MovingHold(margin with { Coding = margin.Coding with { Hold = holds[j] } }).Transformed ?? Hold.None)
            .ToArray();
        if (margins.Shift is null || transformed.All(hold => hold == Hold.None))
        {
            return new(holds, ends);
        }

        var moves = EndsOf(transformed).Abs() < Beyond;
        var moved = margins.ValueOf(moves.Then(EndsOf(transformed), 0) + margins.Shift);
        return new(holds, moves.Then(moved.Clamp(-CellGraph.Open / 2, CellGraph.Open / 2), ends));
    }

    private static Tensor EndsOf(Hold[] holds)
    {
        Func<Hold, double>[] ends = [hold => hold.Lowest, hold => hold.Highest, hold => hold.OpenBelow, hold => hold.OpenAbove];
        var values = ends.SelectMany(end => holds.Select(hold => Math.Clamp(end(hold), -Beyond, Beyond)));
        return Tensor.Constant(values, (Axis.End, ends.Length), (Axis.Marker, holds.Length));
    }
}
