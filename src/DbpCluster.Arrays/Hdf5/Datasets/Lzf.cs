using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>The compression that h5py calls <c>lzf</c>: runs of plain bytes, and repeats of earlier output.</summary>
internal static class Lzf
{
    private const string Broken = "a compressed chunk does not unpack";

    /// <returns>The bytes written.</returns>
    public static int Unpack(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var written = 0;
        while (!input.IsEmpty)
        {
            // The upper three bits are 0 for a run, and otherwise a repeat's length. At 7, the next byte adds to it.
            var (kind, low) = (input[0] >> 5, input[0] & 0x1F);
            var itemBytes = kind switch { 0 => low + 2, 7 => 3, _ => 2 };
            Damage.Unless(itemBytes <= input.Length, Broken);
            var length = kind switch { 0 => low + 1, 7 => 9 + input[1], _ => kind + 2 };
            Damage.Unless(length <= output.Length - written, FilterPipeline.Overrun);
            if (kind == 0)
            {
                input[1..itemBytes].CopyTo(output[written..]);
            }
            else
            {
                var distance = (low << 8) + input[itemBytes - 1] + 1;
                Damage.Unless(distance <= written, Broken);

                // A repeat may overlap what it writes, so it is copied byte by byte.
                for (var at = written; at < written + length; at++)
                {
                    output[at] = output[at - distance];
                }
            }

            written += length;
            input = input[itemBytes..];
        }

        return written;
    }
}
