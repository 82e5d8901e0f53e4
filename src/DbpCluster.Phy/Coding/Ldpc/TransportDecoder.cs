using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>Undoes a <see cref="TransportBlock"/>'s steps, for one user after the other.</summary>
/// <remarks>The CRC only ends the passes. A block counts as lost if any bit differs from those sent.</remarks>
internal sealed class TransportDecoder(TransportBlock block, int sentBits, int iterations) : ISoftDecoder
{
    private readonly LdpcDecoder _decoder = new(block.Graph, iterations);
    private readonly byte[] _scrambling = new byte[sentBits];
    private readonly float[] _codeword = new float[block.Graph.Columns * block.Z];
    private readonly byte[] _decided = new byte[block.Bits + block.BlockCrc.Length];

    public float LargestLlr => LdpcDecoder.Largest / LdpcDecoder.Scale;

    public void Decode(Span<RealLanes> llrs, Span<byte> bits, int firstUser, int users)
    {
        for (var lane = 0; lane < users; lane++)
        {
            Decide(llrs, lane, firstUser + lane, bits[(lane * block.Bits)..], posteriors: []);
        }
    }

    public bool Decode(ReadOnlySpan<RealLanes> llrs, int lane, int user, Span<byte> bits, Span<RealLanes> posteriors)
    {
        Decide(llrs, lane, user, bits, posteriors);

        // LLRs of 0 decode to a block of zeros, whose CRC holds.
        return _decided.AsSpan().Contains((byte)1) && block.BlockCrc.Holds(_decided);
    }

    [MethodImpl(Kernel)]
    private void Decide(ReadOnlySpan<RealLanes> llrs, int lane, int user, Span<byte> bits, Span<RealLanes> posteriors)
    {
        var share = _decided.Length / block.CodeBlocks;
        Array.Clear(_scrambling);
        Scrambler.Apply(Scrambler.SeedOf(user), _scrambling);
        for (int codeBlock = 0, at = 0; codeBlock < block.CodeBlocks; at += block.SentBitsOf(codeBlock++))
        {
            Recover(MemoryMarshal.Cast<RealLanes, int>(llrs[at..])[lane..], _scrambling.AsSpan(at), block.PlacesOf(codeBlock));
            _decoder.Decode(_codeword, _decided.AsSpan(codeBlock * share, share));
            if (!posteriors.IsEmpty)
            {
                _decoder.ReadPosteriors(_codeword);
                var own = MemoryMarshal.Cast<RealLanes, int>(posteriors[at..])[lane..];
                Rematch(own, _scrambling.AsSpan(at), block.PlacesOf(codeBlock));
            }
        }

        _decided.AsSpan(0, block.Bits).CopyTo(bits);
    }

    /// <summary>Descrambles a code block's LLRs, and puts them in their places. Those of a repeated bit add.</summary>
    [MethodImpl(Loop)]
    private void Recover(ReadOnlySpan<int> llrs, ReadOnlySpan<byte> scrambling, int[] places)
    {
        var codeword = _codeword.AsSpan();
        codeword.Clear();
        codeword.Slice(block.CodeBlockBits, block.FillerBits).Fill(LdpcDecoder.Largest);
        for (var i = 0; i < places.Length; i++)
        {
            codeword[places[i]] += BitConverter.Int32BitsToSingle(llrs[i * Count] ^ (scrambling[i] << 31));
        }
    }

    /// <summary>The way back: gives each bit sent the LLR of its place, scrambled.</summary>
    [MethodImpl(Loop)]
    private void Rematch(Span<int> llrs, ReadOnlySpan<byte> scrambling, int[] places)
    {
        for (var i = 0; i < places.Length; i++)
        {
            llrs[i * Count] = BitConverter.SingleToInt32Bits(_codeword[places[i]]) ^ (scrambling[i] << 31);
        }
    }
}
