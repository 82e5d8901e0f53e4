using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Nodes.Protocol;

/// <summary>A cluster's rows of a channel file, to and from a parcel.</summary>
internal static class RowsParcel
{
    public static (StoredRows Parcel, byte[] Body) Pack(ChannelRows rows) => (
        new StoredRows(rows.Users, rows.Amplitudes.Length, rows.FirstAntenna, rows.Rms),
        [.. MemoryMarshal.AsBytes(rows.Amplitudes.Span), .. MemoryMarshal.AsBytes(rows.Entries.Span)]);

    public static ChannelRows Unpack(StoredRows parcel, byte[] body)
    {
        var values = MemoryMarshal.Cast<byte, float>(body).ToArray().AsMemory();
        return new ChannelRows(parcel.Users, parcel.FirstAntenna, parcel.Rms, values[..parcel.Columns], values[parcel.Columns..]);
    }
}
