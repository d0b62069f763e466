namespace Tda.Cli.Output;

/// <summary>A limit on the size of files, such as a shell's ulimit -f.</summary>
internal static class FileSizeLimit
{
    /// <summary>.NET reports the limit as a wrong argument. Any other error is returned as it is.</summary>
    public static Exception Explained(Exception error) =>
        error is ArgumentOutOfRangeException
            && error.Message.Contains("too large for the file system", StringComparison.Ordinal)
            ? new IOException("The file would pass the system's limit on the size of a file.", error)
            : error;
}
