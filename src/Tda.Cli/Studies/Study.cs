using System.Globalization;

namespace Tda.Cli.Studies;

/// <summary>A study as read from a user's file.</summary>
/// <param name="Sample">The labelled rows.</param>
/// <param name="Places">Where each of them is in the file, as in "line 17".</param>
internal sealed record Study(TdaSample Sample, IReadOnlyList<string> Places)
{
    /// <summary>The same rows with their classes, under --classes.</summary>
    public TdaMulticlassSample? Diagnoses { get; init; }

    public Dataset Data => Diagnoses?.Data ?? Sample.Data;

    /// <summary>The categorical columns that are no markers, and could predict the class.</summary>
    public IReadOnlyList<TdaSubgroups> Confounders { get; init; } = [];

    /// <summary>The limits and kinds that the user stated.</summary>
    public required IReadOnlyList<TdaMarkerOptions> MarkerOptions { get; init; }

    /// <summary>The covariates, row for row.</summary>
    public required IReadOnlyList<Covariate> Covariates { get; init; }

    /// <summary>Which of the sample's covariates holds pre-test probabilities, if any does.</summary>
    public string? PretestColumn { get; init; }

    /// <summary>The columns to beat, row for row.</summary>
    public required IReadOnlyList<NumberColumn> References { get; init; }

    /// <summary>The columns that name subgroups, row for row.</summary>
    public required IReadOnlyList<CategoryColumn> Subgroups { get; init; }

    /// <summary>The unit of each column for which the file gives one.</summary>
    public required IReadOnlyDictionary<string, string> Units { get; init; }

    /// <summary>The rows of the whole file, and those left out of it.</summary>
    public required ParticipantFlow Flow { get; init; }

    /// <summary>What the cases are called, as in "Diagnosis = HCC".</summary>
    public required string CaseName { get; init; }

    public required string ControlName { get; init; }

    /// <summary>The file's SHA-256, in hexadecimal.</summary>
    public required string Checksum { get; init; }

    /// <summary>The label's column, and its values on each side.</summary>
    public required TdaSettings Reading { get; init; }

    /// <summary>A fit's warning, with the file's own lines for its rows.</summary>
    public string InWords(TdaWarning warning) => warning.Finding
        + (warning.Cells.Count == 0
            ? ""
            : $" See {Wording.List(warning.Cells.Select(cell => $"{cell.Value:G7} in {Places[cell.Row]}"))}.")
        + (warning.Kind == TdaWarningKind.StrayZeros ? $" If they were not measured, give --missing \"{warning.Marker}=0\"."
            : warning.Remedy is null ? ""
            : " " + warning.Remedy);

    /// <summary>The cells behind warnings of one kind, which a page must not name.</summary>
    public string CellsToCheck(IEnumerable<TdaWarning> alike) => "Check these cells: " + Wording.List(
        alike.SelectMany(warning => warning.Cells, (warning, cell) => $"'{warning.Marker}' {cell.Value:G7} in {Places[cell.Row]}"))
            + ".";

    /// <summary>Runs a library's work on the whole sample, so that a refusal names the file's own line.</summary>
    public T Analysed<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (TdaDataException refusal) when (refusal.Cell is var (subject, row, reason))
        {
            throw new InputException($"{subject}, {Places[row]}: {reason}", refusal);
        }
    }
}
