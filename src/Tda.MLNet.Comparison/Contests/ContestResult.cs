using System.Text;
using Microsoft.ML;
using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>What a <see cref="Contest"/> found.</summary>
public sealed class ContestResult
{
    internal ContestResult(
        ContestEntry[] leaderboard, int splitCount, IntervalEstimate? missingnessAuc, ITransformer? winner, DataViewSchema? inputSchema, TdaWarning[] diagnostics) =>
        (Leaderboard, SplitCount, MissingnessAuc, Winner, InputSchema, Diagnostics) = (leaderboard, splitCount, missingnessAuc, winner, inputSchema, diagnostics);

    /// <summary>The contenders by falling mean AUC. One that failed on any split comes after all that did not.</summary>
    public IReadOnlyList<ContestEntry> Leaderboard { get; }

    /// <summary>The number of splits that were run: fewer than asked for if the time budget ran out.</summary>
    public int SplitCount { get; }

    /// <summary>The out-of-sample AUC of knowing only which markers were measured. Null when none is missing.</summary>
    public IntervalEstimate? MissingnessAuc { get; }

    /// <summary>The first of the leaderboard, refitted to all rows. Null for several diagnoses, or if that fit failed.</summary>
    public ITransformer? Winner { get; }

    /// <summary>The schema to save <see cref="Winner"/> with.</summary>
    public DataViewSchema? InputSchema { get; }

    /// <summary>Leaks, failures and shortfalls.</summary>
    public IReadOnlyList<TdaWarning> Diagnostics { get; }

    /// <summary>Their messages.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.ToMessages();

    /// <summary>The leaderboard as a text table, and the warnings.</summary>
    public override string ToString()
    {
        ContestEntry best = Leaderboard[0];
        string loss = best.Accuracy is null ? "Brier" : "Log loss";
        var width = Math.Max(6, Leaderboard.Max(entry => entry.Name.Length));
        var text = new StringBuilder().AppendLine(
            Line("Method", "AUC (95% interval)", "Against the winner", "pAUC", loss, "ms a fit", "Failures"));
        foreach (var entry in Leaderboard)
        {
            var difference = entry == Leaderboard[0] ? null : entry.DifferenceFrom(Leaderboard[0]);
            var time = entry.FitTime.TotalMilliseconds;
            text.AppendLine(Line(
                entry.Name,
                entry.Auc,
                difference,
                entry.PartialAuc,
                entry.BrierScore ?? entry.Accuracy?.LogLoss,
                time,
                entry.Failures));
        }

        text.AppendLine("Tested on " + (best.Accuracy is null ? best.OutOfSample!.Scored.ToString() : Invariant($"{best.OutOfSample!.Scored.Rows} rows")));
        if (MissingnessAuc is not null)
        {
            text.AppendLine("Missingness alone: " + MissingnessAuc);
        }

        return text.AppendJoin(Environment.NewLine, Warnings).ToString().TrimEnd();

        string Line(
            string name, object? auc, object? difference, object? partial, object? brier, object time, object failures) =>
            Invariant(
                $"{name.PadRight(width)}  {auc,-22}  {difference,-25}  {partial,5:F3}  {brier,8:F3}  {time,8:F1}  {failures,8}");
    }
}
