using System.Collections.Concurrent;
using System.IO.Compression;
using System.Security.Cryptography;
using Tda.MLNet.Models;

namespace Tda.Cli.Files;

/// <summary>A file that can be read more than once. A pipe is first copied to a temporary file.</summary>
internal sealed class InputFile : IDisposable
{
    private const int BufferSize = 1 << 16;

    // A pipe does not say which file feeds it, so its bytes are remembered for the rest of the process.
    private static readonly ConcurrentBag<(long Length, string Checksum)> Piped = [];

    private readonly FileStream _stream;
    private string? _checksum;

    private InputFile(string name, FileStream stream)
    {
        Name = name;
        _stream = stream;
    }

    /// <summary>The file as messages name it.</summary>
    public string Name { get; }

    public long Length => _stream.Length;

    public bool IsZip => StartsWith("PK\x03\x04"u8);

    /// <summary>Opens a path, or standard input for "-". A gzipped file is unpacked.</summary>
    public static InputFile Open(string path)
    {
        var file = OpenAsItIs(path);
        if (!file.StartsWith([0x1F, 0x8B]))
        {
            return file;
        }

        using (file)
        {
            try
            {
                var content = new GZipStream(file.Rewind(), CompressionMode.Decompress, leaveOpen: true);
                var unpacked = Temporary(file.Name, content, FileLimits.UnpackedBytes);
                unpacked._checksum = file.Checksum();
                return unpacked;
            }
            catch (InvalidDataException error)
            {
                throw new InputException($"{file.Name} is a gzip file that is damaged or cut short. Copy it again.", error);
            }
        }
    }

    /// <summary>Whether a file holds exactly what this process has read from a pipe or from standard input.</summary>
    public static bool WasPiped(string path)
    {
        var length = new FileInfo(path).Length;
        return length > 0 && Piped.Any(input => input.Length == length && input.Checksum == ChecksumOf(path));
    }

    /// <summary>The SHA-256 of a file on the disk, as sha256sum prints it.</summary>
    public static string ChecksumOf(string path)
    {
        using var file = OpenAsItIs(path);
        return file.Checksum();
    }

    /// <summary>The one stream, at its start. Readers leave it open.</summary>
    public Stream Rewind()
    {
        _stream.Position = 0;
        return _stream;
    }

    public byte[] FirstBytes(int count)
    {
        var bytes = new byte[Math.Min(count, Length)];
        Rewind().ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The SHA-256 of the bytes as they came, before any unpacking.</summary>
    public string Checksum() => _checksum ??= Convert.ToHexString(SHA256.HashData(Rewind())).ToLowerInvariant();

    public bool StartsWith(ReadOnlySpan<byte> signature) => signature.SequenceEqual(FirstBytes(signature.Length));

    /// <summary>
    /// Refuses a packed file past the limits, and verifies a zip's checksums, which .NET does not: one flipped bit
    /// could change a number unnoticed.
    /// </summary>
    /// <returns>The unpacked size.</returns>
    /// <exception cref="InvalidDataException">The zip is damaged.</exception>
    public long CheckPacked()
    {
        FileLimits.CheckSize(Name, Length, FileLimits.PackedBytes);
        if (!IsZip)
        {
            return Length;
        }

        using var zip = new ZipArchive(Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        var size = zip.Entries.Sum(entry => Math.Min(entry.Length, FileLimits.UnpackedBytes + 1));
        FileLimits.CheckSize($"{Name}, unpacked,", size, FileLimits.UnpackedBytes);
        foreach (var entry in zip.Entries)
        {
            if (!ZipChecksums.IsIntact(entry))
            {
                throw new InvalidDataException($"Its part {entry.FullName} is damaged. Copy the file again.");
            }
        }

        return size;
    }

    public void Dispose() => _stream.Dispose();

    private static InputFile OpenAsItIs(string path)
    {
        if (path == "-")
        {
            return Spool("Standard input", Console.OpenStandardInput());
        }

        if (!File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path)
                    ? $"'{path}' is a folder. Name a file in it."
                    : $"There is no file '{path}'. Check its name and folder.");
        }

        var stream = OpenShared(path);
        return stream.CanSeek ? new($"'{path}'", stream) : Spool($"'{path}'", stream);
    }

    // Excel keeps an open workbook open for writing.
    private static FileStream OpenShared(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot open '{path}'. {error.Message}", error);
        }
    }

    private static InputFile Spool(string name, Stream pipe)
    {
        var file = Temporary(name, pipe, FileLimits.TextBytes);
        Piped.Add((file.Length, file.Checksum()));
        return file;
    }

    private static InputFile Temporary(string name, Stream content, long limit)
    {
        using var source = content;
        var path = Path.GetTempFileName();
        var copy = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path); // The open handle keeps the bytes, and no patient's data outlives the process.
        try
        {
            var buffer = new byte[BufferSize];
            for (int count; (count = source.Read(buffer)) > 0;)
            {
                FileLimits.CheckSize($"The content of {name}", copy.Position + count, limit);
                copy.Write(buffer, 0, count);
            }

            return new(name, copy);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
