using System.CommandLine;
using Tda.Cli.Files;
using Tda.Cli.Output;
using Tda.Cli.Studies;
using Tda.Reporting;

namespace Tda.Cli.Commands;

/// <summary>What the tool tells a report of its files and its command line.</summary>
internal static class ReportFacts
{
    /// <param name="options">The report's other options.</param>
    /// <param name="arguments">The command line.</param>
    /// <param name="flow">The rows that were left out.</param>
    /// <param name="terminal">What has been said of the file so far.</param>
    /// <param name="data">The path and the checksum of DATA, which may have come through a pipe.</param>
    /// <param name="otherInput">A model zip or a table of costs.</param>
    public static ReportOptions WithFacts(
        this ReportOptions options, ParseResult arguments, ParticipantFlow flow, Terminal terminal,
        (string Path, string Checksum) data, string? otherInput)
    {
        var source = data.Path == "-" ? null : Path.GetFileName(data.Path);
        var checksums = new Dictionary<string, string> { [source ?? "standard input"] = data.Checksum };
        if (otherInput is not null && File.Exists(otherInput))
        {
            checksums.TryAdd(Path.GetFileName(otherInput), InputFile.ChecksumOf(otherInput));
        }

        return options with
        {
            Source = source,
            Flow = [.. flow.LeftOut.Select(exclusion => (exclusion.Reason, exclusion.Rows))],
            Command = Repetition.Command(arguments),
            Checksums = checksums,
            Notes = [.. terminal.Shared.Where(said => !said.IsWarning).Select(said => said.Finding)],
            Warnings = [.. terminal.Shared.Where(said => said.IsWarning).Select(said => said.Finding)],
        };
    }
}
