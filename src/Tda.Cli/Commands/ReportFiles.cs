using System.Text;
using Tda.Cli.Output;
using Tda.Reporting;

namespace Tda.Cli.Commands;

/// <summary>
/// Where a report goes: its page, and a folder for its figures and tables. Both are checked before any work is done.
/// </summary>
internal sealed class ReportFiles
{
    private readonly string _path;
    private readonly string? _folder;
    private readonly string?[] _others;
    private readonly SafeFile _page;

    /// <param name="path">The page.</param>
    /// <param name="folder">The value of --figures.</param>
    /// <param name="others">The command's other files, which must not be replaced.</param>
    public ReportFiles(string path, string? folder, params string?[] others)
    {
        _path = path;
        _folder = folder;
        _others = [path, .. others];
        _page = new SafeFile(path, others);
        if (folder is not null && (string.IsNullOrWhiteSpace(folder) || File.Exists(folder)))
        {
            throw new InputException($"--figures is '{folder}', which is not a folder. Name a folder, new or old.");
        }
    }

    public static System.CommandLine.Option<string> FolderFlag() =>
        Flags.Text("--figures", "DIR", "Also save each figure as SVG, and each table as CSV, in this folder.");

    /// <param name="report">The report.</param>
    /// <param name="notices">Told what was written.</param>
    /// <param name="cancellation">Stops the writing, and leaves an older file as it was.</param>
    public void Write(Document report, INotices notices, CancellationToken cancellation)
    {
        void Save(SafeFile file, byte[] bytes) => file.Write(stream => stream.Write(bytes), cancellation);
        Save(_page, Encoding.UTF8.GetBytes(report.Html));
        notices.Note($"Wrote {_path}.");
        if (_folder is null)
        {
            return;
        }

        Directory.CreateDirectory(_folder);
        SafeFile Beside(string name) => new(Path.Combine(_folder, name), _others);
        foreach (var figure in report.Figures)
        {
            Save(Beside(figure.Name + ".svg"), Encoding.UTF8.GetBytes(figure.Svg));
        }

        // Excel garbles a minus sign or an accent without a byte order mark.
        foreach (var table in report.Tables)
        {
            Save(Beside(table.Name + ".csv"), [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(table.Csv)]);
        }

        notices.Note(
            $"Wrote {Wording.Count(report.Figures.Count, "figure")} and {Wording.Count(report.Tables.Count, "table")} "
            + $"to {_folder}.");
    }
}
