using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
    Rays = 8,
    Interferers = 9,
    PilotInterference = 10,
    PilotDistortion = 11,
    SampleOrder = 12,
    Plugin = 13,
    Sites = 14,
    Positions = 15,
    Shadowing = 16,
    Sounding = 17,
    ResidualInterference = 18,
    ResidualNoise = 19,
    SoundingNoise = 20,
    FirstDirections = 21,
}

/// <summary>Random values as a function of (seed, frame, purpose, index, position), so any node can make any of them.</summary>
/// <remarks>
/// Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC 2011). Unlike Philox it needs no wide
/// multiplication, which <see cref="Vector{T}"/> lacks.
/// </remarks>
internal readonly struct CounterRandom(uint key0, uint key1)
{
    /// <summary>Raise it with any change to the frames that a seed gives, so that stored points are not continued.</summary>
    public const int Version = 1;

    private const uint Parity = 0x1BD11BDA;

    public static CounterRandom For(long seed, long frame, Purpose purpose)
    {
        var (a, b) = new CounterRandom((uint)seed, (uint)(seed >> 32)).Words((uint)purpose, 0);
        (a, b) = new CounterRandom(a, b).Words((uint)frame, (uint)(frame >> 32));
        return new CounterRandom(a, b);
    }

    /// <summary>A second seed, whose streams are independent of the first one's.</summary>
    public static long SeedFrom(long seed, Purpose purpose) => For(seed, frame: -1, purpose).LongWord(0, 0);

    /// <summary>Two independent 32-bit words.</summary>
    [MethodImpl(Kernel)]
    public (uint, uint) Words(uint index, uint position)
    {
        var (a, b) = Words(new Vector<uint>(index), new Vector<uint>(position));
        return (a[0], b[0]);
    }

    /// <summary>Those two words as one of 64 bits.</summary>
    public long LongWord(int index, int position)
    {
        var (high, low) = Words((uint)index, (uint)position);
        return ((long)high << 32) | low;
    }

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1.</summary>
    public int Below(int count, int index, int position) =>
        (int)Math.BigMul((ulong)LongWord(index, position), (ulong)count, out _);

    /// <summary>Where a random permutation of 0 to <paramref name="count"/> − 1 takes this place. It needs no table.</summary>
    /// <remarks>
    /// A Feistel network permutes the numbers below a power of four, and is repeated until the result is in range: the
    /// cycle walking of Black and Rogaway, "Ciphers with arbitrary finite domains", 2002.
    /// </remarks>
    public int Permuted(int place, int count)
    {
        const int Rounds = 6;
        var bits = (BitOperations.Log2((uint)count - 1) / 2) + 1;
        var (mask, value) = ((1u << bits) - 1, (uint)place);
        do
        {
            var (left, right) = (value >> bits, value & mask);
            for (var round = 0u; round < Rounds; round++)
            {
                (left, right) = (right, (left + Words(round, right).Item1) & mask);
            }

            value = (left << bits) | right;
        }
        while (value >= count);
        return (int)value;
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

    /// <summary>One bit per byte: those of the words at the positions from 0 on, lowest first.</summary>
    [MethodImpl(Kernel)]
    public void Bits(int index, Span<byte> bits)
    {
        Span<ulong> spread = stackalloc ulong[8 * Count];
        for (var position = 0; 64 * position < bits.Length; position += Count)
        {
            var (low, high) = Words(new Vector<uint>((uint)index), Vector<uint>.Indices + new Vector<uint>((uint)position));
            for (var lane = 0; lane < Count; lane++)
            {
                var word = ((ulong)high[lane] << 32) | low[lane];
                for (var i = 0; i < 8; i++, word >>= 8)
                {
                    spread[(8 * lane) + i] = BitSpread.Of((byte)word);
                }
            }

            var rest = bits[(64 * position)..];
            MemoryMarshal.AsBytes(spread)[..Math.Min(rest.Length, 64 * Count)].CopyTo(rest);
        }
    }

    /// <summary>Uniform in [0, 1).</summary>
    public RealLanes Uniform(int index, Vector<uint> position) => Fraction(Words(new Vector<uint>((uint)index), position).Item1);

    /// <summary>The same at the positions from 0 on.</summary>
    [MethodImpl(Kernel)]
    public void Uniforms(int index, Span<float> values)
    {
        for (var first = 0; first < values.Length; first += Count)
        {
            var lanes =
                Fraction(Words(new Vector<uint>((uint)index), Vector<uint>.Indices + new Vector<uint>((uint)first)).Item1);
            if (!lanes.TryCopyTo(values[first..]))
            {
                MemoryMarshal.Cast<RealLanes, float>([lanes])[..(values.Length - first)].CopyTo(values[first..]);
            }
        }
    }

    /// <summary>Fills <paramref name="values"/> with CN(0, 1) for the indices from <paramref name="firstIndex"/> on.</summary>
    /// <remarks>Box–Muller on 31 bits, which reaches 6.6 standard deviations.</remarks>
    [MethodImpl(Kernel)]
    public void Normals(int firstIndex, Vector<uint> position, Span<ComplexLanes> values)
    {
        // A part of this size stays in the first-level cache from one loop to the next.
        const int Part = 64;
        for (var start = 0; start < values.Length; start += Part)
        {
            var part = values.Slice(start, Math.Min(Part, values.Length - start));
            FillWithWords((uint)(firstIndex + start), position, MemoryMarshal.Cast<ComplexLanes, Block>(part));
            Radii(part);
            Rotate(part);
        }
    }

    /// <summary>Turns each first word into √(−ln u), for a u within (0, 1).</summary>
    [MethodImpl(Loop)]
    private static void Radii(Span<ComplexLanes> values)
    {
        foreach (ref var value in values)
        {
            var open = (Vector.ConvertToSingle(Vector.AsVectorInt32(value.Re) >>> 1) + Of(0.5f)) * Of(1f / 2147483648f);
            value.Re = Vector.SquareRoot(Vector.Abs(Log(open)));
        }
    }

    /// <summary>Turns each radius by the angle that the second word gives.</summary>
    [MethodImpl(Loop)]
    private static void Rotate(Span<ComplexLanes> values)
    {
        foreach (ref var value in values)
        {
            value = Phasor(Fraction(Vector.AsVectorUInt32(value.Im))) * value.Re;
        }
    }

    [MethodImpl(Inline)]
    private static RealLanes Fraction(Vector<uint> word) =>
        Vector.ConvertToSingle(Vector.AsVectorInt32(word >>> 8)) * Of(1f / 16777216f);

    /// <summary>What <see cref="Words(Vector{uint}, Vector{uint})"/> gives for consecutive indices.</summary>
    /// <remarks>Each round waits for the one before. So the blocks take a few rounds in turn, which lets them overlap.</remarks>
    [MethodImpl(Loop)]
    private void FillWithWords(uint firstIndex, Vector<uint> position, Span<Block> blocks)
    {
        var key2 = key0 ^ key1 ^ Parity;
        Vector<uint> first = new(firstIndex + key0), second = position + new Vector<uint>(key1);
        foreach (ref var block in blocks)
        {
            (block.A, block.B) = (first, second);
            first += Vector<uint>.One;
        }

        MixAll(blocks, 13, 15, 26, 6, key1, key2 + 1);
        MixAll(blocks, 17, 29, 16, 24, key2, key0 + 2);
        MixAll(blocks, 13, 15, 26, 6, key0, key1 + 3);
        MixAll(blocks, 17, 29, 16, 24, key1, key2 + 4);
        MixAll(blocks, 13, 15, 26, 6, key2, key0 + 5);
    }

    [MethodImpl(Inline)]
    private static void MixAll(Span<Block> blocks, int r0, int r1, int r2, int r3, uint keyA, uint keyB)
    {
        Vector<uint> forA = new(keyA), forB = new(keyB);
        foreach (ref var block in blocks)
        {
            Vector<uint> a = block.A, b = block.B;
            Mix(ref a, ref b, r0, r1, r2, r3, 0, 0);
            (block.A, block.B) = (a + forA, b + forB);
        }
    }

    [MethodImpl(Inline)]
    private static void Mix(ref Vector<uint> a, ref Vector<uint> b, int r0, int r1, int r2, int r3, uint keyA, uint keyB)
    {
        a += b;
        b = RotateLeft(b, r0) ^ a;
        a += b;
        b = RotateLeft(b, r1) ^ a;
        a += b;
        b = RotateLeft(b, r2) ^ a;
        a += b;
        b = RotateLeft(b, r3) ^ a;
        a += new Vector<uint>(keyA);
        b += new Vector<uint>(keyB);
    }

    // AVX2 cannot rotate, but by whole bytes a shuffle does it in one step for three.
    [MethodImpl(Inline)]
    private static Vector<uint> RotateLeft(Vector<uint> words, int bits)
    {
        if (Count == 16 && Avx512F.IsSupported)
        {
            return Avx512F.RotateLeftVariable(words.AsVector512(), Vector512.Create((uint)bits)).AsVector();
        }

        if (Count != 8 || !Avx2.IsSupported || bits is not (16 or 24))
        {
            return (words << bits) | (words >>> (32 - bits));
        }

        var places = bits == 16
            ? Vector256.Create(0x0504070601000302, 0x0D0C0F0E09080B0A, 0x0504070601000302, 0x0D0C0F0E09080B0A)
            : Vector256.Create(0x0407060500030201, 0x0C0F0E0D080B0A09, 0x0407060500030201, 0x0C0F0E0D080B0A09);
        return Avx2.Shuffle(words.AsVector256().AsByte(), places.AsByte()).AsUInt32().AsVector();
    }

    /// <summary>Threefry's two words.</summary>
    private struct Block
    {
        public Vector<uint> A;
        public Vector<uint> B;
    }
}
