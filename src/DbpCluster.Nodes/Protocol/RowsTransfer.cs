using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Nodes.Protocol;

/// <summary>A cluster's rows of a channel file, to and from messages. Neither end ever holds a second copy of them.</summary>
internal sealed class RowsTransfer
{
    private const int FewestBytes = 100_000;

    private float[] _values = [];

    public static IEnumerable<(IChunkedMessage Message, byte[] Body)> Pack(ChannelRows rows, int firstAntenna, int antennas)
    {
        var (chunked, body) =
            (new StoredRows(rows.Users, rows.Amplitudes.Length, firstAntenna, antennas, rows.Rms, 0), new List<byte>());
        foreach (var piece in rows.Pieces(firstAntenna, antennas))
        {
            if (body.Count >= FewestBytes)
            {
                yield return (chunked, body.ToArray());
                chunked = chunked with { Start = chunked.Start + (body.Count / sizeof(float)) };
                body.Clear();
            }

            body.AddRange(MemoryMarshal.AsBytes(piece.Span));
        }

        body.AddRange(MemoryMarshal.AsBytes<float>(rows.Band?.Correlation));
        yield return (chunked with { Subcarriers = rows.Band?.Subcarriers ?? 0 }, body.ToArray());
    }

    /// <summary>Takes the next chunked message, and returns the rows if it was their last.</summary>
    public ChannelRows? Unpack(StoredRows chunked, byte[] body)
    {
        _values = chunked.Start == 0 ? new float[chunked.Columns * ((2L * chunked.Antennas) + 1)] : _values;
        var piece = MemoryMarshal.Cast<byte, float>(body);
        var missing = _values.Length - chunked.Start;
        var band = chunked.Subcarriers > 0 ? new StoredBand(chunked.Subcarriers, piece[missing..].ToArray()) : null;
        piece = band is null ? piece : piece[..missing];
        piece.CopyTo(_values.AsSpan(chunked.Start));
        return piece.Length == missing
            ? HeldRows.Over(_values, chunked.Users, chunked.Columns, chunked.FirstAntenna, chunked.Rms) with { Band = band }
            : null;
    }
}
