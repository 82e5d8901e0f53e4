using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>
/// Undoes a <see cref="TransportBlock"/>'s steps: code block by code block, and in each one user after the other.
/// </summary>
/// <remarks>The CRC only ends the passes. A block counts as lost if any bit differs from those sent.</remarks>
internal sealed class TransportDecoder(TransportBlock block, int sentBits, int iterations) : ISoftDecoder
{
    private readonly LdpcDecoder _decoder = new(block.Graph, iterations);
    private readonly float[] _codeword = new float[block.Graph.Columns * block.Z];

    // A code block's LLRs as [lane][bit sent], and each lane's transport block with its CRC.
    private readonly float[] _llrs = new float[Count * block.SentBitsOf(block.CodeBlocks - 1)];
    private readonly byte[][] _decided = new byte[Count][];

    // By the first user of the lanes: for each bit sent, a mask of the lanes in which scrambling flips it.
    private readonly Dictionary<int, ushort[]> _flips = [];

    public float LargestLlr => LdpcDecoder.Largest / LdpcDecoder.Scale;

    public void Decode(Span<RealLanes> llrs, Span<byte> bits, int firstUser, int users) =>
        Decide(llrs, [.. Enumerable.Range(0, users)], firstUser, bits, posteriors: []);

    public bool[] Decode(ReadOnlySpan<RealLanes> llrs, int[] lanes, int firstUser, Span<byte> bits, Span<RealLanes> posteriors)
    {
        Decide(llrs, lanes, firstUser, bits, posteriors);

        // LLRs of 0 decode to a block of zeros, whose CRC holds.
        return Array.ConvertAll(lanes, lane => _decided[lane].AsSpan().Contains((byte)1) && block.BlockCrc.Holds(_decided[lane]));
    }

    [MethodImpl(Kernel)]
    private void Decide(ReadOnlySpan<RealLanes> llrs, int[] lanes, int firstUser, Span<byte> bits, Span<RealLanes> posteriors)
    {
        var (withCrc, flips) = (block.Bits + block.BlockCrc.Length, _flips.GetValueOrDefault(firstUser) ?? FlipsFrom(firstUser));
        var share = withCrc / block.CodeBlocks;
        for (int codeBlock = 0, at = 0; codeBlock < block.CodeBlocks && lanes.Length > 0; at += block.SentBitsOf(codeBlock++))
        {
            var places = block.PlacesOf(codeBlock);
            Transposition.Copy(
                MemoryMarshal.Cast<RealLanes, float>(llrs[at..]), places.Length, Count, Count, _llrs, places.Length);
            foreach (var lane in lanes)
            {
                Recover(lane, flips.AsSpan(at), places);
                _decoder.Decode(_codeword, (_decided[lane] ??= new byte[withCrc]).AsSpan(codeBlock * share, share));
                if (!posteriors.IsEmpty)
                {
                    _decoder.ReadPosteriors(_codeword);
                    Rematch(MemoryMarshal.Cast<RealLanes, int>(posteriors[at..]), lane, flips.AsSpan(at), places);
                }
            }
        }

        foreach (var lane in lanes)
        {
            _decided[lane].AsSpan(0, block.Bits).CopyTo(bits[(lane * block.Bits)..]);
        }
    }

    [MethodImpl(Loop)]
    private ushort[] FlipsFrom(int firstUser)
    {
        var (flips, sequence) = (_flips[firstUser] = new ushort[sentBits], new byte[sentBits]);
        for (var lane = 0; lane < Count; lane++)
        {
            Array.Clear(sequence);
            Scrambler.Apply(Scrambler.SeedOf(firstUser + lane), sequence);
            for (var i = 0; i < flips.Length; i++)
            {
                flips[i] |= (ushort)(sequence[i] << lane);
            }
        }

        return flips;
    }

    /// <summary>Descrambles a code block's LLRs, and puts them in their places. Those of a repeated bit add.</summary>
    [MethodImpl(Loop)]
    private void Recover(int lane, ReadOnlySpan<ushort> flips, int[] places)
    {
        var codeword = _codeword.AsSpan();
        codeword.Clear();
        codeword.Slice(block.CodeBlockBits, block.FillerBits).Fill(LdpcDecoder.Largest);
        var llrs = MemoryMarshal.Cast<float, int>(_llrs).Slice(lane * places.Length, places.Length);
        flips = flips[..places.Length];
        for (var i = 0; i < places.Length; i++)
        {
            codeword[places[i]] += BitConverter.Int32BitsToSingle(llrs[i] ^ (flips[i] >> lane << 31));
        }
    }

    /// <summary>The way back: gives each bit sent the LLR of its place, scrambled.</summary>
    [MethodImpl(Loop)]
    private void Rematch(Span<int> llrs, int lane, ReadOnlySpan<ushort> flips, int[] places)
    {
        for (var i = 0; i < places.Length; i++)
        {
            llrs[(i * Count) + lane] = BitConverter.SingleToInt32Bits(_codeword[places[i]]) ^ (flips[i] >> lane << 31);
        }
    }
}
