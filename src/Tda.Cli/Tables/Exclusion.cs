namespace Tda.Cli.Tables;

/// <summary>Rows that were left out for one reason.</summary>
/// <param name="Reason">In a reader's words, with no flag: "no diagnosis recorded".</param>
/// <param name="Rows">How many.</param>
internal sealed record Exclusion(string Reason, int Rows);
