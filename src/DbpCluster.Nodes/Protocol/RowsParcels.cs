using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Nodes.Protocol;

/// <summary>A cluster's rows of a channel file, to and from parcels. Neither end ever holds a second copy of them.</summary>
internal sealed class RowsParcels
{
    private const int FewestBytes = 100_000;

    private float[] _values = [];

    public static IEnumerable<(IParcel Parcel, byte[] Body)> Pack(ChannelRows rows, int firstAntenna, int antennas)
    {
        var (parcel, body) =
            (new StoredRows(rows.Users, rows.Amplitudes.Length, firstAntenna, antennas, rows.Rms, 0), new List<byte>());
        foreach (var piece in rows.Pieces(firstAntenna, antennas))
        {
            if (body.Count >= FewestBytes)
            {
                yield return (parcel, body.ToArray());
                parcel = parcel with { Start = parcel.Start + (body.Count / sizeof(float)) };
                body.Clear();
            }

            body.AddRange(MemoryMarshal.AsBytes(piece.Span));
        }

        body.AddRange(MemoryMarshal.AsBytes<float>(rows.Band?.Correlation));
        yield return (parcel with { Subcarriers = rows.Band?.Subcarriers ?? 0 }, body.ToArray());
    }

    /// <summary>Takes the next parcel, and returns the rows if it was their last.</summary>
    public ChannelRows? Unpack(StoredRows parcel, byte[] body)
    {
        _values = parcel.Start == 0 ? new float[parcel.Columns * ((2L * parcel.Antennas) + 1)] : _values;
        var piece = MemoryMarshal.Cast<byte, float>(body);
        var missing = _values.Length - parcel.Start;
        var band = parcel.Subcarriers > 0 ? new StoredBand(parcel.Subcarriers, piece[missing..].ToArray()) : null;
        piece = band is null ? piece : piece[..missing];
        piece.CopyTo(_values.AsSpan(parcel.Start));
        return piece.Length == missing
            ? HeldRows.Over(_values, parcel.Users, parcel.Columns, parcel.FirstAntenna, parcel.Rms) with { Band = band }
            : null;
    }
}
