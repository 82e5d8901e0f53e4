using System.Buffers.Binary;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Sums what is read with zip's CRC-32, which <c>ZipArchive</c> reports but does not check.</summary>
internal sealed class Crc32Stream(Stream source) : ReadOnlyStream
{
    private const uint Polynomial = 0xEDB88320;

    // Entry 256 k + b is the remainder of the byte b followed by k zero bytes, so four bytes go in one step.
    private static readonly uint[] Remainders =
        [.. Enumerable.Range(0, 4 * 256).Select(entry => Divide((uint)entry % 256, bits: 8 * (1 + (entry / 256))))];

    private uint _remainder = uint.MaxValue;

    public uint Checksum => ~_remainder;

    public override int Read(Span<byte> buffer)
    {
        var count = source.Read(buffer);
        var (table, sum) = (Remainders, _remainder);
        for (buffer = buffer[..count]; buffer.Length >= 4; buffer = buffer[4..])
        {
            sum ^= BinaryPrimitives.ReadUInt32LittleEndian(buffer);
            sum = table[768 + (byte)sum] ^ table[512 + (byte)(sum >> 8)] ^ table[256 + (byte)(sum >> 16)] ^ table[sum >> 24];
        }

        foreach (var last in buffer)
        {
            sum = Divide(sum ^ last, bits: 8);
        }

        _remainder = sum;
        return count;
    }

    private static uint Divide(uint value, int bits)
    {
        for (var bit = 0; bit < bits; bit++)
        {
            value = (value >> 1) ^ ((value & 1) * Polynomial);
        }

        return value;
    }
}
