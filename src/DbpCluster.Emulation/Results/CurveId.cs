using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace DbpCluster.Emulation.Results;

/// <summary>Names a curve within its run.</summary>
internal sealed record CurveId(string Receiver, Coordinates Sweep)
{
    /// <summary>The number of its point at an SNR. It follows from those alone, so it stays the same when a run grows.</summary>
    /// <remarks>
    /// 48 bits of a hash: few enough for a spreadsheet, and two of 100,000 points share one in 1 run of 50,000.
    /// </remarks>
    public long IdAt(double snrDb) => (long)(BinaryPrimitives.ReadUInt64BigEndian(
        SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Receiver}\n{Sweep}\n{snrDb:R}")))) >> 16);

    /// <summary>As a reader sees it: <c>gmp (clusters=4, coherence=16)</c>.</summary>
    public override string ToString() => Sweep.IsEmpty ? Receiver : $"{Receiver} ({Sweep})";
}
