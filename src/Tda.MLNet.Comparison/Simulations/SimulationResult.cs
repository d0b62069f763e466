using MathNet.Numerics.Statistics;

namespace Tda.MLNet.Comparison;

/// <summary>What a <see cref="Simulation"/> found.</summary>
public sealed class SimulationResult
{
    internal SimulationResult(double trueAuc, int repetitions, SimulationEntry[] leaderboard, string[] warnings)
    {
        TrueAuc = trueAuc;
        Repetitions = repetitions;
        Leaderboard = Array.AsReadOnly(leaderboard);
        Warnings = Array.AsReadOnly(warnings);
    }

    /// <summary>The AUC of the true likelihood ratio on 50,000 simulated patients. Its standard error is about 0.002.</summary>
    public double TrueAuc { get; }

    /// <summary>The number of repetitions that were run: fewer than asked for if the time budget ran out.</summary>
    public int Repetitions { get; }

    /// <summary>The contenders by falling AUC. One that failed in any repetition comes after all that did not.</summary>
    public IReadOnlyList<SimulationEntry> Leaderboard { get; }

    /// <summary>Why any contender could not run on this machine.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>
/// One method in a simulation. Each figure is over the repetitions in which it did not fail, and null if there is none.
/// </summary>
public sealed class SimulationEntry
{
    internal SimulationEntry(Contender contender, double trueAuc, List<(double? Loss, Attempt Attempt)> repetitions)
    {
        var attempts = repetitions.ConvertAll(repetition => repetition.Attempt);
        Contender = contender;
        Losses = repetitions.ConvertAll(repetition => repetition.Loss).AsReadOnly();
        Auc = trueAuc - Loss;
        (FitTime, FirstFailure, UnconvergedFits) =
            (Attempt.GetMedianTime(attempts), Attempt.GetFirstFailure(attempts), attempts.Count(attempt => !attempt.Converged));
    }

    /// <summary>The contender's name.</summary>
    public string Name => Contender.Name;

    /// <summary>The contender.</summary>
    public Contender Contender { get; }

    /// <summary>The mean out-of-sample AUC: the true AUC minus <see cref="Loss"/>.</summary>
    public double? Auc { get; }

    /// <summary>The mean of <see cref="Losses"/>.</summary>
    public double? Loss => Losses.Average();

    /// <summary>The standard deviation of <see cref="Losses"/>. Null with fewer than two.</summary>
    public double? LossStandardDeviation => Losses.Count - Failures < 2 ? null : Losses.StandardDeviation();

    /// <summary>
    /// In each repetition, the AUC of the true likelihood ratio minus the method's, on the same 2,000 new patients.
    /// Null where it failed.
    /// </summary>
    public IReadOnlyList<double?> Losses { get; }

    /// <summary>The median time of a fit, with its preparation and tuning.</summary>
    public TimeSpan FitTime { get; }

    /// <summary>The number of repetitions in which the method threw an exception or gave a score that is NaN.</summary>
    public int Failures => Losses.Count(loss => loss is null);

    /// <summary>The message of the first failure, or null.</summary>
    public string? FirstFailure { get; }

    /// <summary>The number of repetitions in which a TDA fit stopped before it converged.</summary>
    public int UnconvergedFits { get; }
}
