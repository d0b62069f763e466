using Tda.Cli.Tables;

namespace Tda.Cli.Studies;

/// <summary>How a file's rows became a study's.</summary>
/// <param name="RowsRead">The patients' rows in the file, without titles, units and totals.</param>
/// <param name="LeftOut">Those left out, in the order in which the reasons were applied.</param>
internal sealed record ParticipantFlow(int RowsRead, IReadOnlyList<Exclusion> LeftOut);
