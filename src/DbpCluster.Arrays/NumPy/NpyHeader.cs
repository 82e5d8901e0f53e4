using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace DbpCluster.Arrays.NumPy;

/// <summary>The start of a .npy file: a Python dictionary, which is matched as text and never evaluated.</summary>
/// <param name="Descriptor">The type, such as <c>&lt;c8</c>, or a structured array's list of fields.</param>
/// <param name="FortranOrder">Whether the first index runs fastest.</param>
/// <param name="Shape">The length of each axis.</param>
internal sealed partial record NpyHeader(string Descriptor, bool FortranOrder, long[] Shape)
{
    private const int Longest = 1 << 16;
    private const int Alignment = 64;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The header, and the bytes that it took.</summary>
    public static (NpyHeader Header, int Bytes) Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        stream.ReadExactly(start[..8]);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw new InvalidDataException("an array has no .npy header of version 1, 2 or 3");
        }

        var lengthBytes = start[6] == 1 ? 2 : 4;
        stream.ReadExactly(start.Slice(8, lengthBytes));
        var length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        var bytes = length <= Longest ? new byte[length] : throw new InvalidDataException($"a header claims {length:N0} bytes");
        stream.ReadExactly(bytes);
        var text = Encoding.Latin1.GetString(bytes);
        var (descriptor, order, shape) = (DescriptorKey().Match(text), OrderKey().Match(text), ShapeKey().Match(text));
        var lengths = shape.Groups[1].Captures;
        if (!descriptor.Success || !order.Success || !shape.Success || lengths.Count > Limits.Rank)
        {
            throw new InvalidDataException($"a header gives no valid type, order and shape: {text.Trim()}");
        }

        long[] axes = [.. lengths.Select(axis => long.Parse(axis.Value, CultureInfo.InvariantCulture))];
        return (new NpyHeader(descriptor.Groups["type"].Value, order.Groups[1].Value == "True", axes),
            8 + lengthBytes + bytes.Length);
    }

    public void Write(Stream stream)
    {
        var shape = string.Join(", ", Shape) + (Shape.Length == 1 ? "," : "");
        var text = $"{{'descr': '{Descriptor}', 'fortran_order': {FortranOrder}, 'shape': ({shape}), }}";
        var length = ((10 + text.Length + Alignment) / Alignment * Alignment) - 10;
        stream.Write([.. Magic, 1, 0, (byte)length, (byte)(length >> 8)]);
        stream.Write(Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n"));
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"](?<type>[^'"]+)['"]|(?<type>\[.*\]))""")]
    private static partial Regex DescriptorKey();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderKey();

    // Python 2 wrote long integers with an L.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeKey();
}
