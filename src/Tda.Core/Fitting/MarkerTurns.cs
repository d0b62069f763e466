using static System.FormattableString;

namespace Tda.Core.Fitting;

/// <summary>A fitted marker's direction, and the turns of its score that the training patients do not show.</summary>
internal sealed class MarkerTurns
{
    // A cell beyond a limit has its rough position this far past the end of the axis.
    private const double PastTheEnd = 0.06;

    // This many of the controls' standard deviations beyond where the last ten patients begin, hardly any are left.
    private const double ToRare = 0.5;

    // A turn that has reached a likelihood ratio of 10 among the patients has settled what its end means, and is
    // trusted twice as far.
    private const double Decisive = 2.3;

    private readonly PreparedMarker _prepared;
    private readonly MarkerModel _marker;
    private readonly MarkerEvidence _evidence;
    private readonly Turn[] _unsupported;
    private readonly List<(Turn Turn, double Last)> _weak = [];

    public MarkerTurns(PreparedMarker prepared, RowOrder order, MarkerModel marker)
    {
        _prepared = prepared;
        _marker = marker;
        _evidence = new(marker, Tails.Normal, prepared.Direction);
        _unsupported = prepared.Direction switch
        {
            TdaDirection.Auto => Array.FindAll(_evidence.Turns, turn => !IsShown(turn, order)),
            TdaDirection.TwoSided => [],
            _ => _evidence.Turns,
        };
        Direction = marker.IsIgnored ? TdaDirection.Auto
            : prepared.Direction != TdaDirection.Auto ? prepared.Direction
            : _unsupported.Length < _evidence.Turns.Length ? TdaDirection.TwoSided
            : _evidence.Sign > 0 ? TdaDirection.Rising
            : TdaDirection.Falling;
    }

    /// <summary>Auto only for an ignored marker.</summary>
    public TdaDirection Direction { get; }

    public RareEnds Rare { get; private set; } = RareEnds.None;

    /// <summary>For a named model, which holds nothing.</summary>
    public IEnumerable<TdaWarning> Warnings()
    {
        foreach (var (turn, last) in _weak)
        {
            var support = Invariant(
                $"The patients show a slight turn, but hardly any lie beyond {last:G4}, where the score goes on growing.");
            yield return Warning(turn.Side, turn.Value, support);
        }

        foreach (var turn in _unsupported)
        {
            var limit = _prepared.Limit(turn.Side);
            if (_evidence.Reversal(turn, limit) > MarkerEvidence.Material)
            {
                var point = turn.Side * (turn.Value - limit) > 0 ? limit : turn.Value;
                yield return Warning(turn.Side, point, "That comes from the model's form, and the patients do not show it.");
            }
        }
    }

    /// <summary>Where too few patients are left, from the end of a turn's support and the log-likelihood ratio there.</summary>
    public static double GetRareEnd(double supportedEnd, int side, double logRatio) => supportedEnd + (side * (logRatio > Decisive ? 2 * ToRare : ToRare));

    private TdaWarning Warning(int side, double? point, string support)
    {
        var (beyond, far) = side < 0 ? ("below", "low") : ("above", "high");
        var reading = side * _evidence.Sign < 0 ? "disease" : "health";
        return new(TdaWarningKind.UnsupportedTurn, _marker.Name,
            Invariant($"Marker '{_marker.Name}' is {(_evidence.Sign > 0 ? "higher" : "lower")} in cases, yet {beyond} {point:G4} its score turns round, ")
            + $"so that a very {far} value reads as {reading}. {support}",
            "Use the default model, which holds the score there.");
    }

    // Where the cell would lie had the patient the average covariates, for whom the turn was found.
    private double AsAveragePatient(int row, RowOrder order)
    {
        var position = _prepared.RoughPosition(row);
        return _marker.Effects.Length == 0 || _marker.Coding.Levels.Length > 0 || double.IsNaN(position)
            ? position
            : _marker.Control.Position(_marker.Control.Value(position) - order.Shift(row, _marker.Effects));
    }

    private bool IsShown(Turn turn, RowOrder order)
    {
        var side = turn.Side;
        var coding = _marker.Coding;
        var from = turn.Position;
        if (_prepared.Limit(side) is { } limit)
        {
            var controls = _marker.In(isCase: false);
            var beside = coding.Position(controls.Value(controls.Latent(limit) - (side * TurnTest.LimitMargin)));
            var isLimitNear = side * (from - coding.Position(limit)) < 0 || _evidence.Reversal(turn, limit) > 0;
            from = isLimitNear && side * (from - beside) > 0 ? beside : from;
        }

        var (first, last) = coding.HasThresholds ? (-1, coding.Levels.Length - 1) : (-PastTheEnd, 1 + PastTheEnd);
        var to = side < 0 ? first : last;
        if (side * (to - from) <= 0)
        {
            return false;
        }

        var test = new TurnTest(Math.Clamp(from, first, last), to);
        for (int row = 0; row < order.Count; row++)
        {
            test.Add(AsAveragePatient(row, order), row >= order.Counts[0] == side * _evidence.Sign < 0, order.Weight(row) * order.PatientsPerRow);
        }

        double end = test.FindSupportedEnd(coding.Levels.Length == 0 ? -side * _evidence.At(turn.Position) : 0);
        if (!double.IsNaN(end) && coding.Levels.Length == 0 && _prepared.Limit(side) is null)
        {
            EndSupport(turn, end);
        }

        return !double.IsNaN(end);
    }

    private void EndSupport(Turn turn, double position)
    {
        var side = turn.Side;
        double logRatio = -side * _evidence.At(position), rare = GetRareEnd(_marker.In(isCase: false).LatentAt(position), side, logRatio);
        Rare = side < 0 ? Rare with { Below = rare } : Rare with { Above = rare };
        if (logRatio <= Decisive)
        {
            _weak.Add((turn, _marker.In(isCase: false).Value(rare)));
        }
    }
}
