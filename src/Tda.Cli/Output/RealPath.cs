using System.Text.RegularExpressions;
using Tda.Cli.Files;

namespace Tda.Cli.Output;

/// <summary>Where a path leads, once every link in it is followed.</summary>
/// <param name="Full">The absolute path, without links.</param>
/// <param name="IsOpenStream">Whether it led through a stream that a process holds open, such as /dev/stdout.</param>
internal sealed partial record RealPath(string Full, bool IsOpenStream)
{
    // Linux gives up at the same number.
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Follows a path, or standard input for "-".</summary>
    public static RealPath Of(string path)
    {
        var absolute = Path.GetFullPath(path == "-" && !OperatingSystem.IsWindows() ? "/dev/stdin" : path);
        var full = Path.GetPathRoot(absolute)!;
        var ahead = new Stack<string>(StepsBackwards(absolute[full.Length..]));
        var isOpenStream = false;
        for (var links = 0; ahead.TryPop(out var step);)
        {
            var next = Path.GetFullPath(Path.Combine(full, step));
            isOpenStream |= ahead.Count == 0 && Descriptor().IsMatch(next);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                full = next;
                continue;
            }

            if (++links > MostLinks)
            {
                throw new InputException($"'{path}' leads into a circle of links. Name the file itself.");
            }

            var root = Path.GetPathRoot(target) ?? "";
            full = root.Length > 0 ? root : full;
            foreach (var part in StepsBackwards(target[root.Length..]))
            {
                ahead.Push(part);
            }
        }

        return new(full, isOpenStream);
    }

    /// <summary>Whether writing here would replace what the other path names.</summary>
    public bool IsSameFileAs(RealPath other)
    {
        if (string.Equals(
            Full, other.Full, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase))
        {
            return !SharedDevice().IsMatch(Full);
        }

        // A hard link, a second mount or a disk that ignores letter case gives one file two real paths.
        var mine = new FileInfo(Full);
        var theirs = new FileInfo(other.Full);
        return mine.Exists && theirs.Exists && mine.Length > 0 && mine.Length == theirs.Length
            && mine.LastWriteTimeUtc == theirs.LastWriteTimeUtc
            && InputFile.ChecksumOf(Full) == InputFile.ChecksumOf(other.Full);
    }

    private static IEnumerable<string> StepsBackwards(string path) =>
        Enumerable.Reverse(path.Split(Separators, StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"^/(dev|proc/[^/]+)/fd/\d+$")]
    private static partial Regex Descriptor();

    [GeneratedRegex(@"^/dev/(null|tty\w*|pts/\d+)$")]
    private static partial Regex SharedDevice();
}
