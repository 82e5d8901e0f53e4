using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>
/// Labels of constellation points, each as its bits and nothing else. No scenario chooses it: a field asks for it.
/// </summary>
internal sealed class LabelFormat(int bits) : NumberFormat($"{bits} bits")
{
    private static readonly LabelFormat[] ByBits = [.. Enumerable.Range(0, 9).Select(bits => new LabelFormat(bits))];

    public override double BytesPerReal => bits / 8.0;

    public override float RelativeError => 0;

    /// <summary>The format in which a field crosses a link whose reals are in that one.</summary>
    public static NumberFormat Or(NumberFormat ofReals, Field field) => field.LabelBits is { } bits ? ByBits[bits] : ofReals;

    public override int SizeOf(int count) => (int)((((long)count * bits) + 7) / 8);

    [MethodImpl(Lanes.Kernel)]
    public override int Encode(Span<float> values, bool nonNegative, Span<byte> bytes)
    {
        int pending = 0, count = 0, at = 0;
        foreach (var label in values)
        {
            (pending, count) = (pending | (float.ConvertToIntegerNative<int>(label) << count), count + bits);
            if (count >= 8)
            {
                (bytes[at++], pending, count) = ((byte)pending, pending >> 8, count - 8);
            }
        }

        bytes[at..].Fill((byte)pending);
        return 0;
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values)
    {
        int pending = 0, count = 0, at = 0;
        foreach (ref var label in values)
        {
            if (count < bits)
            {
                (pending, count) = (pending | (bytes[at++] << count), count + 8);
            }

            (label, pending, count) = (pending & ((1 << bits) - 1), pending >> bits, count - bits);
        }
    }
}
