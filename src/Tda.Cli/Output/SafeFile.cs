using Tda.Cli.Files;

namespace Tda.Cli.Output;

/// <summary>
/// An output file that appears whole or not at all: it is written beside its place, and then renamed.
/// A pipe or a device is written into, since a rename would replace it with a plain file.
/// </summary>
internal sealed class SafeFile
{
    // On Windows a move onto an open file fails, however it is shared. A service or a virus scanner soon closes it.
    private const int WindowsAttempts = 30;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private readonly string _name;
    private readonly RealPath _target;

    /// <summary>Checks the path at once, so that a slip costs no long analysis.</summary>
    /// <param name="path">Where to write.</param>
    /// <param name="others">The command's other files, which it must not replace.</param>
    public SafeFile(string path, params string?[] others)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"The output '{path}' is not a file's name. Name a file.");
        }

        _name = path;
        _target = RealPath.Of(Path.GetFullPath(path));
        if (others.Any(other => !string.IsNullOrWhiteSpace(other) && _target.IsSameFileAs(RealPath.Of(other))))
        {
            throw ReplacesAnother(path);
        }

        if (_target.IsOpenStream)
        {
            return;
        }

        if (!Directory.Exists(Path.GetDirectoryName(_target.Full)))
        {
            throw new InputException(
                $"Cannot write '{path}': there is no folder '{Path.GetDirectoryName(path)}'. Create it first.");
        }

        if (File.Exists(_target.Full) && new FileInfo(_target.Full).IsReadOnly)
        {
            throw new InputException($"Cannot write '{path}': it is read-only. Choose another name.");
        }

        if (!MayBeDevice)
        {
            Drafting(draft => File.Create(draft).Dispose());
        }
    }

    // Only opening tells a pipe or a device from an empty file, and opening a pipe waits for its reader.
    private bool MayBeDevice => !OperatingSystem.IsWindows() && new FileInfo(_target.Full) is { Exists: true, Length: 0 };

    public static InputException ReplacesAnother(string path) =>
        new($"Writing '{path}' would replace another of this command's files. Choose another name.");

    /// <summary>Tries a move until it works, or the attempts are used up.</summary>
    public static void Persist(Action move, int attempts, TimeSpan pause, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                move();
                return;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && attempt < attempts)
            {
                cancellation.WaitHandle.WaitOne(pause);
            }
        }
    }

    public void Write(Action<Stream> write, CancellationToken cancellation)
    {
        if ((_target.IsOpenStream || MayBeDevice) && TryWriteDevice(write))
        {
            return;
        }

        if (File.Exists(_target.Full) && InputFile.WasPiped(_target.Full))
        {
            throw new InputException(
                $"Writing '{_name}' would replace the data that came in through a pipe. Choose another name.");
        }

        Drafting(draft =>
        {
            // At once, and until the rename: the process may end before the writer next looks at the token.
            using var deleting = cancellation.Register(() => File.Delete(draft));
            cancellation.ThrowIfCancellationRequested();
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(_target.Full))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(_target.Full));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            Persist(
                () => File.Move(draft, _target.Full, overwrite: true), OperatingSystem.IsWindows()
                    ? WindowsAttempts
                    : 1, Pause, cancellation);
        });
    }

    // The system cuts only a plain file to a length.
    private static bool IsPlainFile(FileStream empty)
    {
        try
        {
            empty.SetLength(empty.Length);
            return true;
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return false;
        }
    }

    private bool TryWriteDevice(Action<Stream> write)
    {
        try
        {
            using var device = new FileStream(_name, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            if (!_target.IsOpenStream && IsPlainFile(device))
            {
                return false;
            }

            if (device.CanSeek)
            {
                device.Seek(0, SeekOrigin.End); // Standard output may be a file that the shell appends to.
            }

            write(device);
            return true;
        }
        catch (Exception error) when (Terminal.IsFailedWrite(error))
        {
            throw new IOException($"Cannot write '{_name}': {FileSizeLimit.Explained(error).Message}", error);
        }
    }

    private void Drafting(Action<string> work)
    {
        var draft = Path.Combine(Path.GetDirectoryName(_target.Full)!, $".tda-{Path.GetRandomFileName()}.tmp");
        try
        {
            work(draft);
        }
        catch (Exception error) when (Terminal.IsFailedWrite(error))
        {
            var reason = FileSizeLimit.Explained(error).Message.Replace(draft, _name, StringComparison.Ordinal).TrimEnd('.');
            throw new IOException($"Cannot write '{_name}': {reason}. An older file of that name is unchanged.", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
