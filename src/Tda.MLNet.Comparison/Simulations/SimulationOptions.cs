namespace Tda.MLNet.Comparison;

/// <summary>
/// The size and the field of a <see cref="Simulation"/>. With one seed, the first repetitions are the same whoever takes part.
/// </summary>
public sealed record SimulationOptions : RunOptions
{
    /// <summary>The methods to compare. The default is auto, lr, fastforest and lightgbm.</summary>
    public IReadOnlyList<Contender> Contenders { get; init; } = Contender.Defaults;

    /// <summary>The number of patients in each simulated study, cases and controls together.</summary>
    public int Rows { get; init; } = 100;

    /// <summary>The number of simulated studies.</summary>
    public int Repetitions { get; init; } = 100;

    /// <summary>
    /// Whether a study's cases and controls are built from the same random numbers. See <see cref="Scenario.Draw"/>.
    /// </summary>
    public bool Paired { get; init; }

    internal override void Check()
    {
        base.Check();
        Contender.CheckField(Contenders);
        Require.Between(Rows, 10, 1_000_000);
        Require.Between(Repetitions, 1, 1_000_000);
    }
}
