using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>What a stream of random values is for. The numbers are part of what a seed means.</summary>
internal enum Purpose
{
    Bits = 1,
    Channel = 2,
    Noise = 3,
    PilotNoise = 4,
    Angle = 5,
    UserChoice = 6,
    Interleaver = 7,
}

/// <summary>Random values as a function of (seed, frame, purpose, index, position), so any node can make any of them.</summary>
/// <remarks>
/// Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC 2011). Unlike Philox it needs no wide
/// multiplication, which <see cref="Vector{T}"/> lacks.
/// </remarks>
internal readonly struct CounterRandom(uint key0, uint key1)
{
    private const uint Parity = 0x1BD11BDA;

    public static CounterRandom For(long seed, long frame, Purpose purpose)
    {
        var (a, b) = new CounterRandom((uint)seed, (uint)(seed >> 32)).Words((uint)purpose, 0);
        (a, b) = new CounterRandom(a, b).Words((uint)frame, (uint)(frame >> 32));
        return new CounterRandom(a, b);
    }

    /// <summary>Two independent 32-bit words.</summary>
    [MethodImpl(Kernel)]
    public (uint, uint) Words(uint index, uint position)
    {
        var (a, b) = Words(new Vector<uint>(index), new Vector<uint>(position));
        return (a[0], b[0]);
    }

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1.</summary>
    public int Below(int count, int index, int position)
    {
        var (a, b) = Words((uint)index, (uint)position);
        return (int)Math.BigMul(((ulong)a << 32) | b, (ulong)count, out _);
    }

    [MethodImpl(Inline)]
    public (Vector<uint>, Vector<uint>) Words(Vector<uint> index, Vector<uint> position)
    {
        var key2 = key0 ^ key1 ^ Parity;
        var a = index + new Vector<uint>(key0);
        var b = position + new Vector<uint>(key1);
        Mix(ref a, ref b, 13, 15, 26, 6, key1, key2 + 1);
        Mix(ref a, ref b, 17, 29, 16, 24, key2, key0 + 2);
        Mix(ref a, ref b, 13, 15, 26, 6, key0, key1 + 3);
        Mix(ref a, ref b, 17, 29, 16, 24, key1, key2 + 4);
        Mix(ref a, ref b, 13, 15, 26, 6, key2, key0 + 5);
        return (a, b);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public RealLanes Uniform(int index, Vector<uint> position) => Fraction(Words(new Vector<uint>((uint)index), position).Item1);

    /// <summary>Fills <paramref name="values"/> with CN(0, 1) for the indices from <paramref name="firstIndex"/> on.</summary>
    /// <remarks>Box–Muller on 31 bits, which reaches 6.6 standard deviations. Two short loops overlap better than one.</remarks>
    [MethodImpl(Kernel)]
    public void Normals(int firstIndex, Vector<uint> position, Span<ComplexLanes> values)
    {
        var random = this;
        for (var i = 0; i < values.Length; i++)
        {
            var (a, b) = random.Words(new Vector<uint>((uint)(firstIndex + i)), position);
            var open = (Vector.ConvertToSingle(Vector.AsVectorInt32(a >>> 1)) + Of(0.5f)) * Of(1f / 2147483648f);
            values[i] = new ComplexLanes(open, Fraction(b));
        }

        foreach (ref var value in values)
        {
            value = Phasor(value.Im) * Vector.SquareRoot(Vector.Abs(Log(value.Re)));
        }
    }

    [MethodImpl(Inline)]
    private static RealLanes Fraction(Vector<uint> word) =>
        Vector.ConvertToSingle(Vector.AsVectorInt32(word >>> 8)) * Of(1f / 16777216f);

    [MethodImpl(Inline)]
    private static void Mix(ref Vector<uint> a, ref Vector<uint> b, int r0, int r1, int r2, int r3, uint keyA, uint keyB)
    {
        a += b;
        b = ((b << r0) | (b >>> (32 - r0))) ^ a;
        a += b;
        b = ((b << r1) | (b >>> (32 - r1))) ^ a;
        a += b;
        b = ((b << r2) | (b >>> (32 - r2))) ^ a;
        a += b;
        b = ((b << r3) | (b >>> (32 - r3))) ^ a;
        a += new Vector<uint>(keyA);
        b += new Vector<uint>(keyB);
    }
}
