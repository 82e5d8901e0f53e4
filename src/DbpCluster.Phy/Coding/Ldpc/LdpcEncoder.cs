using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>Completes a codeword of a <see cref="LiftedGraph"/>: TS 38.212 5.3.2. Bits are held one to a byte.</summary>
internal static class LdpcEncoder
{
    /// <summary>Writes the parity behind the information columns.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void AddParity(LiftedGraph graph, Span<byte> codeword)
    {
        var (z, firstParity) = (graph.Z, graph.InformationColumns);
        codeword[(firstParity * z)..].Clear();

        // In the sum of the core rows all parity cancels but the first column's, at the one shift that is not there twice.
        Span<byte> sum = stackalloc byte[z];
        var loneShift = 0;
        foreach (var row in graph.Rows.AsSpan(0, LiftedGraph.CoreRows))
        {
            foreach (var (column, shift) in row)
            {
                loneShift ^= column == firstParity ? shift : 0;
                if (column < firstParity)
                {
                    AddRotated(codeword.Slice(column * z, z), shift, sum);
                }
            }
        }

        AddRotated(sum, (z - loneShift) % z, codeword.Slice(firstParity * z, z));

        // Every row but the core's last then ends in the one column that is still unknown, with no shift.
        for (var row = 0; row < graph.Rows.Length; row++)
        {
            var edges = graph.Rows[row];
            foreach (var (column, shift) in row == LiftedGraph.CoreRows - 1 ? [] : edges.AsSpan(0, edges.Length - 1))
            {
                AddRotated(codeword.Slice(column * z, z), shift, codeword.Slice(edges[^1].Column * z, z));
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void AddRotated(ReadOnlySpan<byte> bits, int shift, Span<byte> sums)
    {
        Add(bits[shift..], sums);
        Add(bits[..shift], sums[(bits.Length - shift)..]);
    }

    [MethodImpl(Lanes.Loop)]
    private static void Add(ReadOnlySpan<byte> bits, Span<byte> sums)
    {
        var i = 0;
        for (; i + Vector<byte>.Count <= bits.Length; i += Vector<byte>.Count)
        {
            (new Vector<byte>(bits[i..]) ^ new Vector<byte>(sums[i..])).CopyTo(sums[i..]);
        }

        for (; i + sizeof(long) <= bits.Length; i += sizeof(long))
        {
            MemoryMarshal.Write(sums[i..], MemoryMarshal.Read<long>(bits[i..]) ^ MemoryMarshal.Read<long>(sums[i..]));
        }

        for (; i < bits.Length; i++)
        {
            sums[i] ^= bits[i];
        }
    }
}
