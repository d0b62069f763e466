namespace Tda.MLNet;

/// <summary>A study of several diagnoses: the rows of a <see cref="TdaSample"/>, each with its class. Immutable.</summary>
public sealed class TdaMulticlassSample
{
    /// <summary>Gives each row its class.</summary>
    /// <param name="rows">The cells, weights, covariates, patients and sites. Its case flags are discarded.</param>
    /// <param name="labels">Each row's class, by name.</param>
    /// <param name="classes">The classes, in display order. Null takes those of the rows, in ordinal order.</param>
    /// <exception cref="TdaDataException">There is not one label per row, a label is not a class, or a class is unnamed or repeated.</exception>
    public TdaMulticlassSample(TdaSample rows, IEnumerable<string> labels, IEnumerable<string>? classes = null)
        : this((rows ?? throw new ArgumentNullException(nameof(rows))).Data.WithClasses(labels, classes))
    {
    }

    internal TdaMulticlassSample(Dataset data) => Data = data;

    /// <summary>The cells, weights, covariates, patients and sites. Read a row's class from <see cref="ClassOf"/>.</summary>
    public TdaSample Rows => field ??= new(Data);

    /// <summary>The classes' names.</summary>
    public IReadOnlyList<string> Classes => Data.Classes!;

    internal Dataset Data { get; }

    /// <summary>A row's class, as an index into <see cref="Classes"/>.</summary>
    public int ClassOf(int row) => Data.Labels[row];

    /// <summary>The number of rows in the class at that index.</summary>
    public int CountOf(int classIndex) => Data.Labels.AsSpan().Count(classIndex);

    /// <summary>The given rows, in the given order. Every class is retained, even if it has no row.</summary>
    public TdaMulticlassSample SelectRows(IReadOnlyList<int> rows) => new(Data.SelectRows(rows));

    /// <summary>The given markers, in the given order.</summary>
    /// <exception cref="TdaDataException">A name is unknown or repeated.</exception>
    public TdaMulticlassSample SelectMarkers(IEnumerable<string> markers) => new(Data.SelectMarkers(markers));

    /// <summary>The rows on either side of a contrast, as cases and controls with their diagnoses.</summary>
    /// <param name="contrast">The <see cref="TdaSettings.Contrast"/> of a contrast's model.</param>
    public TdaSample For(TdaContrast contrast)
    {
        ArgumentNullException.ThrowIfNull(contrast);
        Dataset sides = Data.ForContrast(contrast);
        return new((sides with { Weights = Data.Weights }).SelectRows([.. sides.ActiveRows]));
    }
}
