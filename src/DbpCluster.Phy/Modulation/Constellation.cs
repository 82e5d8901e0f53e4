using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>A square QAM as two PAM axes: even bits on I, odd bits on Q.</summary>
internal sealed class Constellation
{
    private Constellation(Modulation modulation, string name, int bitsPerSymbol)
    {
        (Modulation, Name, BitsPerSymbol) = (modulation, name, bitsPerSymbol);
        var levels = 1 << BitsPerAxis;
        Unit = Math.Sqrt(1.5 / ((levels * levels) - 1));
        Levels = [.. Enumerable.Range(0, levels).Select(label => (float)(Amplitude(label, BitsPerAxis) * Unit))];
        Points =
        [
            .. Enumerable.Range(0, 1 << bitsPerSymbol).Select(label =>
                new Complex(Amplitude(AxisLabel(label >> 1), BitsPerAxis), Amplitude(AxisLabel(label), BitsPerAxis)) * Unit),
        ];
    }

    public static IReadOnlyList<Constellation> All { get; } =
    [
        new(Modulation.Qpsk, "qpsk", 2),
        new(Modulation.Qam16, "16qam", 4),
        new(Modulation.Qam64, "64qam", 6),
        new(Modulation.Qam256, "256qam", 8),
    ];

    public Modulation Modulation { get; }

    /// <summary>The name in scenarios and results.</summary>
    public string Name { get; }

    public int BitsPerSymbol { get; }

    public int BitsPerAxis => BitsPerSymbol / 2;

    /// <summary>The smallest amplitude on an axis. The others are its odd multiples.</summary>
    public double Unit { get; }

    /// <summary>An axis's amplitudes by that axis's bits, the first bit highest.</summary>
    public float[] Levels { get; }

    /// <summary>The points by label, the first bit highest.</summary>
    public Complex[] Points { get; }

    /// <summary>The same in single precision.</summary>
    public Vector2[] SinglePoints =>
        field ??= Array.ConvertAll(Points, point => new Vector2((float)point.Real, (float)point.Imaginary));

    public static Constellation Of(Modulation modulation) =>
        All.FirstOrDefault(constellation => constellation.Modulation == modulation)
        ?? throw new ArgumentOutOfRangeException(nameof(modulation), modulation, "There is no such modulation.");

    /// <summary>Looks up the point of each label.</summary>
    [MethodImpl(Lanes.Loop)]
    public void Map(ReadOnlySpan<RealLanes> labels, Span<ComplexLanes> symbols)
    {
        var values = MemoryMarshal.Cast<RealLanes, float>(labels);
        var points = SinglePoints;
        for (var user = 0; user < symbols.Length; user++)
        {
            for (var lane = 0; lane < Lanes.Count; lane++)
            {
                symbols[user][lane] = points[float.ConvertToIntegerNative<int>(values[(user * Lanes.Count) + lane])];
            }
        }
    }

    private static int Amplitude(int label, int bits)
    {
        var top = 1 << (bits - 1);
        var sign = (label & top) == 0 ? 1 : -1;
        return bits == 1 ? sign : sign * (top - Amplitude(label, bits - 1));
    }

    private int AxisLabel(int label) => Enumerable.Range(0, BitsPerAxis).Sum(bit => ((label >> (2 * bit)) & 1) << bit);
}
