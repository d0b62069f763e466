using Microsoft.ML;

namespace Tda.Cli.Scoring;

/// <summary>One number or text that a pipeline takes, and what it holds for the current patient.</summary>
/// <param name="name">The name of its column, or of its slot in a vector.</param>
/// <param name="column">The pipeline's column.</param>
/// <param name="type">The type of the value.</param>
internal sealed class PipelineInput(string name, DataViewSchema.Column column, Type type)
{
    public string Name => name;

    public DataViewSchema.Column Column => column;

    public bool IsText => type == typeof(ReadOnlyMemory<char>);

    /// <summary>Whether the type has no NaN and no fractions, as an integer or a Boolean.</summary>
    public bool IsWhole => !IsText && type != typeof(float) && type != typeof(double);

    public Observation Cell { get; set; } = Observation.Missing;

    /// <summary>The cell of a text column that is not a marker, such as a category.</summary>
    public string? Words { get; set; }

    public bool IsMissing => Cell.IsMissing && string.IsNullOrEmpty(Words);
}
