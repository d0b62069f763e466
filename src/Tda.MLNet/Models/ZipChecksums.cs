using System.IO.Compression;
using System.IO.Hashing;

namespace Tda.MLNet.Models;

/// <summary>.NET reads a zip without verifying its checksums.</summary>
internal static class ZipChecksums
{
    public static bool IsIntact(ZipArchiveEntry entry)
    {
        using var content = entry.Open();
        var checksum = new Crc32();
        checksum.Append(content);
        return checksum.GetCurrentHashAsUInt32() == entry.Crc32;
    }
}
