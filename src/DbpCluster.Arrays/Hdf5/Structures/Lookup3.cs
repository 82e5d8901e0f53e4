using System.Buffers.Binary;
using System.Numerics;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>Jenkins's lookup3 hash, which is the checksum of HDF5's newer structures.</summary>
internal static class Lookup3
{
    private const int BlockBytes = 12;

    private static ReadOnlySpan<int> MixingTurns => [4, 6, 8, 16, 19, 4];

    private static ReadOnlySpan<int> FinalTurns => [14, 11, 25, 16, 4, 14, 24];

    public static uint Hash(ReadOnlySpan<byte> bytes)
    {
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (; bytes.Length > BlockBytes; bytes = bytes[BlockBytes..])
        {
            Add(bytes, state);
            for (var step = 0; step < MixingTurns.Length; step++)
            {
                var (word, next, last) = (step % 3, (step + 1) % 3, (step + 2) % 3);
                state[word] = (state[word] - state[last]) ^ BitOperations.RotateLeft(state[last], MixingTurns[step]);
                state[last] += state[next];
            }
        }

        Span<byte> rest = stackalloc byte[BlockBytes];
        bytes.CopyTo(rest);
        Add(rest, state);
        for (var step = 0; step < FinalTurns.Length && !bytes.IsEmpty; step++)
        {
            var (word, last) = ((step + 2) % 3, (step + 1) % 3);
            state[word] = (state[word] ^ state[last]) - BitOperations.RotateLeft(state[last], FinalTurns[step]);
        }

        return state[2];
    }

    private static void Add(ReadOnlySpan<byte> block, Span<uint> state)
    {
        for (var word = 0; word < state.Length; word++)
        {
            state[word] += BinaryPrimitives.ReadUInt32LittleEndian(block[(4 * word)..]);
        }
    }
}
