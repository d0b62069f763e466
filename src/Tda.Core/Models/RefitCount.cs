using static System.FormattableString;

namespace Tda.MLNet;

/// <summary>
/// What became of the refits, or parameter draws, behind a result. Those that failed or did not converge take no part
/// in it.
/// </summary>
/// <param name="Attempted">How many were started.</param>
/// <param name="Failed">How many gave no model.</param>
/// <param name="NotConverged">How many stopped short of the maximum.</param>
/// <param name="FirstError">Why the first one failed, if any did.</param>
public sealed record RefitCount(int Attempted, int Failed, int NotConverged, string? FirstError)
{
    /// <summary>How many the result rests on.</summary>
    public int Used => Attempted - Failed - NotConverged;

    /// <summary>A sentence to show with the result, or null if all were used.</summary>
    public string? Warning => Used == Attempted ? null
        : Invariant($"Of {Attempted} refits, {Failed} failed and {NotConverged} did not converge; they were left out.{(FirstError is null ? "" : " The first failure: " + FirstError)}");
}
