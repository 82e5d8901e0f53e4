using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>Undoes a <see cref="TransportBlock"/>'s steps, for one user after the other.</summary>
/// <remarks>It checks no CRC: the emulator knows what was sent, and a block with any wrong bit is lost.</remarks>
internal sealed class TransportDecoder(TransportBlock block, int sentBits, int iterations) : IDecoder
{
    private readonly LdpcDecoder _decoder = new(block.Graph, iterations);
    private readonly byte[] _scrambling = new byte[sentBits];
    private readonly float[] _codeword = new float[block.Graph.Columns * block.Z];
    private readonly byte[] _decided = new byte[block.Bits + block.BlockCrc.Length];

    [MethodImpl(Kernel)]
    public void Decode(Span<RealLanes> llrs, Span<byte> bits, int firstUser, int users)
    {
        var share = _decided.Length / block.CodeBlocks;
        for (var lane = 0; lane < users; lane++)
        {
            Array.Clear(_scrambling);
            Scrambler.Apply(Scrambler.SeedOf(firstUser + lane), _scrambling);
            for (int codeBlock = 0, at = 0; codeBlock < block.CodeBlocks; at += block.SentBitsOf(codeBlock++))
            {
                var own = MemoryMarshal.Cast<RealLanes, int>(llrs[at..])[lane..];
                Recover(own, _scrambling.AsSpan(at), block.PlacesOf(codeBlock));
                _decoder.Decode(_codeword, _decided.AsSpan(codeBlock * share, share));
            }

            _decided.AsSpan(0, block.Bits).CopyTo(bits[(lane * block.Bits)..]);
        }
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
}
