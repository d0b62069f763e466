using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>One of the paper's ten simulated populations of four markers, whose true likelihood ratio is known.</summary>
public sealed class Scenario
{
    internal const int MarkerCount = 4;

    private readonly Population _population;

    internal Scenario(string name, string description, Population population) =>
        (Name, Description, _population) = (name, description, population);

    /// <summary>The scenarios, in the paper's order.</summary>
    public static IReadOnlyList<Scenario> All { get; } = Array.AsReadOnly(PaperScenarios.Create());

    /// <summary>The name, such as "b-lognormal".</summary>
    public string Name { get; }

    /// <summary>The population, in one line.</summary>
    public string Description { get; }

    /// <summary>Finds a scenario, in any letter case.</summary>
    /// <exception cref="TdaDataException">There is none of that name.</exception>
    public static Scenario Named(string name) =>
        All.FirstOrDefault(scenario => scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new TdaDataException($"There is no scenario named '{name}'. Use one of {string.Join(", ", All)}.");

    /// <summary>
    /// Simulates a study, with markers Y1 to Y4. Half the patients are cases, except in scenario E, where each one's
    /// class is drawn.
    /// </summary>
    /// <param name="rows">The number of patients.</param>
    /// <param name="seed">The same seed gives the same patients.</param>
    /// <param name="paired">
    /// Builds cases and controls from the same random numbers, which reproduces the paper's table but is unlike any real study.
    /// It changes nothing in scenario E.
    /// </param>
    /// <exception cref="TdaDataException">There are fewer than two rows.</exception>
    public TdaSample Draw(int rows, int seed, bool paired = false)
    {
        if (rows < 2)
        {
            throw new TdaDataException(Invariant($"The number of rows is {rows}. Use 2 or more."));
        }

        var builder = new TdaSampleBuilder(["Y1", "Y2", "Y3", "Y4"], rows);
        foreach (var (isCase, values) in _population.Draw(rows, seed, paired))
        {
            builder.Add(isCase, values);
        }

        return builder.Build();
    }

    /// <summary>Each patient's true log-likelihood ratio: the score that no method can beat.</summary>
    /// <exception cref="TdaDataException">The sample holds a row that this scenario cannot produce.</exception>
    public double[] TrueScores(TdaSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var scores = new double[sample.RowCount];
        for (var i = 0; i < scores.Length; i++)
        {
            var cells = sample.Row(i);
            var complete = cells.Length == MarkerCount && Array.TrueForAll(cells, cell => cell.IsExact);
            scores[i] = complete ? _population.LogLikelihoodRatio(Array.ConvertAll(cells, cell => cell.Value)) : double.NaN;
            if (double.IsNaN(scores[i]))
            {
                throw new TdaDataException(
                    Invariant($"Row {i + 1} ({string.Join(", ", cells)}) cannot come from scenario {Name}. Give a sample from its Draw method."));
            }
        }

        return scores;
    }

    /// <inheritdoc/>
    public override string ToString() => Name;
}
