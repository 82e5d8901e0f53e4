using System.IO.Hashing;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Sums what is read with zip's CRC-32, which <c>ZipArchive</c> reports but does not check.</summary>
internal sealed class Crc32Stream(Stream source) : ReadOnlyStream
{
    private readonly Crc32 _sum = new();

    public uint Checksum => _sum.GetCurrentHashAsUInt32();

    public override int Read(Span<byte> buffer)
    {
        var count = source.Read(buffer);
        _sum.Append(buffer[..count]);
        return count;
    }
}
