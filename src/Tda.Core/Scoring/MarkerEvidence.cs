namespace Tda.Core.Scoring;

/// <summary>A point beyond which a marker's own evidence runs against its direction.</summary>
/// <param name="Side">−1 if that is below the point, and +1 if it is above.</param>
/// <param name="Position">The point, on the marker's axis.</param>
/// <param name="Value">The same in its own unit.</param>
internal sealed record Turn(int Side, double Position, double Value);

/// <summary>
/// One marker's LLR on its own, and where it turns round. With unequal spreads it is a parabola: cases that spread
/// upwards are also given a long tail downwards, so a very low value reads as disease, whether or not any patient is
/// there.
/// </summary>
internal sealed class MarkerEvidence
{
    /// <summary>A turn matters when it doubles the odds.</summary>
    public const double Material = 0.693;

    // The positions from −1 to 2 are probed. A turn beyond the score's reach still bends the evidence of a censored cell.
    private const int Probes = 61;
    private const int Refinements = 14;

    private readonly MarkerModel _marker;
    private readonly Margin _controls;
    private readonly Margin _cases;
    private readonly Tails _tails;
    private readonly double? _logSharedSpread;

    /// <summary>
    /// <paramref name="direction"/> gives the sign if it is one-sided, and the classes' medians give it otherwise.
    /// </summary>
    public MarkerEvidence(MarkerModel marker, Tails tails, TdaDirection direction)
    {
        _marker = marker;
        _controls = marker.In(isCase: false);
        _cases = marker.In(isCase: true);
        _tails = tails;
        _logSharedSpread = ScoreForms.ShareScale(_controls, _cases) ? Math.Log(_cases.Spread) : null;
        Sign = direction switch { TdaDirection.Rising => 1, TdaDirection.Falling => -1, _ => marker.Shift < 0 ? -1 : 1 };
        var isStraight = _logSharedSpread == 0 && tails.IsNormal;
        Turns = isStraight || marker.IsIgnored ? [] : FindTurns();
    }

    /// <summary>+1 if cases have the higher values.</summary>
    public int Sign { get; }

    /// <summary>At most one on each side.</summary>
    public Turn[] Turns { get; }

    private MarkerCoding Coding => _marker.Coding;

    /// <summary>The hold that stops the evidence at these turns.</summary>
    public Hold HoldAt(IEnumerable<Turn> turns)
    {
        var hold = Hold.None;
        foreach (var turn in turns)
        {
            var open = Coding.Levels.Length > 0 ? turn.Value : Coding.Scale!.Value(OpenTurn(turn));
            hold = turn.Side < 0
                ? hold with { Lowest = turn.Value, OpenBelow = open }
                : hold with { Highest = turn.Value, OpenAbove = open };
        }

        return hold;
    }

    /// <summary>
    /// The most that the evidence runs backwards beyond a turn, among the values that can be reported and a cell at the limit.
    /// </summary>
    public double Reversal(Turn turn, double? limit)
    {
        var side = turn.Side;
        if (Coding.Levels.Length > 0)
        {
            var atTurn = OfLevel(Array.IndexOf(Coding.Levels, turn.Value));
            return Coding.Levels.Select((level, k) => side * (level - turn.Value) > 0 ? side * (atTurn - OfLevel(k)) : 0).Max();
        }

        var end = limit is { } value ? Coding.Position(value) : 0.5 + (side * (0.5 + MarkerCoding.Reach));
        var isBeyond = side * (end - turn.Position) > 0;
        var most = isBeyond ? Math.Min(side * At(end), side * At((end + turn.Position) / 2)) : double.PositiveInfinity;
        most = limit is null ? most : Math.Min(most, side * OfOpen(end, side));
        return Math.Max(0, (side * At(isBeyond ? turn.Position : end)) - most);
    }

    // The stretch over which the evidence rises most in the marker's direction.
    // Its ends, unless they are the axis's, are the turns.
    private Turn[] FindTurns()
    {
        var levels = Coding.Levels;
        var count = levels.Length > 0 ? levels.Length : Probes;
        var (least, leastAt) = (double.PositiveInfinity, 0);
        var (rise, from, to) = (double.NegativeInfinity, 0, 0);
        for (var k = 0; k < count; k++)
        {
            var evidence = levels.Length > 0 ? OfLevel(k) : At(Probe(k));
            if (evidence < least - 1e-12)
            {
                least = evidence;
                leastAt = k;
            }

            if (evidence - least > rise - 1e-12)
            {
                (rise, from, to) = (evidence - least, leastAt, k);
            }
        }

        // A stretch beside both classes' medians is no evidence. Held at its end, every patient would stand far out.
        var medians = (First: MedianIndex(_controls), Second: MedianIndex(_cases));
        if (from > Math.Max(medians.First, medians.Second) + 1 || to < Math.Min(medians.First, medians.Second) - 1 || rise < 1e-9)
        {
            from = to = (medians.First + medians.Second) / 2;
        }

        var low = from > 0 ? TurnAt(-1, from) : null;
        var high = to < count - 1 ? TurnAt(1, to) : null;
        high = high?.Value < low?.Value ? low! with { Side = 1 } : high;
        return [.. new[] { low, high }.OfType<Turn>().Where(turn => double.IsFinite(turn.Value))];
    }

    private int MedianIndex(Margin margin) => Coding.Levels.Length > 0
        ? Array.IndexOf(Coding.Levels, margin.Value(0))
        : (int)Math.Round((Math.Clamp(Coding.Position(margin.Value(0)), 0, 1) + 1) * (Probes - 1) / 3);

    private static double Probe(double index) => -1 + (3 * index / (Probes - 1));

    private Turn TurnAt(int side, int index)
    {
        if (Coding.Levels.Length > 0)
        {
            // The turning level itself is among the patients who can show the turn.
            var bin = Coding.Bins[index];
            var inner = side < 0 ? bin.Upper : bin.Lower;
            return new(side, double.IsInfinity(inner) ? -side * double.MaxValue : Coding.Position(inner), Coding.Levels[index]);
        }

        var (below, above) = (Probe(index - 1), Probe(index + 1));
        for (var step = 0; step < Refinements; step++)
        {
            var middle = (below + above) / 2;
            var isAfter = side * (At(middle + 1e-6) - At(middle - 1e-6)) < 0;
            (isAfter ? ref above : ref below) = middle;
        }

        return new(side, below, Coding.Scale!.Value(below));
    }

    // "Beyond b" averages the evidence of all the values out there.
    // It runs against the direction until it equals that of b itself.
    private double OpenTurn(Turn turn)
    {
        var (outer, inner) = (turn.Position, turn.Side < 0 ? Math.Max(1, turn.Position) : Math.Min(0, turn.Position));
        for (var step = 0; step < Refinements; step++)
        {
            var middle = (outer + inner) / 2;
            var isTurned = turn.Side * (At(middle) - OfOpen(middle, turn.Side)) > 0;
            (isTurned ? ref outer : ref inner) = middle;
        }

        return outer;
    }

    /// <summary>
    /// The evidence of an exact value. It is signed so that it should rise with the value, as are the two below.
    /// </summary>
    public double At(double position)
    {
        var control = _controls.LatentAt(position);
        var @case = _logSharedSpread is null ? _cases.LatentAt(position) : (control - _cases.Location) / _cases.Spread;
        var logSlopeRatio = -_logSharedSpread ?? (_cases.LogSlopeAt(position, @case) - _controls.LogSlopeAt(position, control));
        return Sign * (logSlopeRatio + _tails.LogKernelRatio(@case * @case, control * control, 1));
    }

    private double OfOpen(double position, int side) =>
        OfInterval(side < 0 ? new(double.NegativeInfinity, position) : new(position, double.PositiveInfinity));

    private double OfLevel(int level) => OfInterval(Coding.Locate(Coding.Bins[level]));

    private double OfInterval(Observation positions) =>
        Sign * (_tails.LogInterval(_cases.Interval(positions)) - _tails.LogInterval(_controls.Interval(positions)));
}
