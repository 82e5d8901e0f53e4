using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Phy.Channels.Stored;

/// <summary>Some antennas' rows of a stored channel, with what it takes to scale them as part of the whole array.</summary>
/// <remarks>
/// A column is one user in one sample, counted as [sample][subcarrier][user]. Each whole column is scaled to an RMS of 1.
/// </remarks>
/// <param name="Users">The users stored, which may be more than a scenario has. Each layer counts as one.</param>
/// <param name="Rms">The root mean square of the whole stored array.</param>
/// <param name="Amplitudes">Each whole column's RMS over <paramref name="Rms"/>.</param>
internal abstract record ChannelRows(int Users, double Rms, ReadOnlyMemory<float> Amplitudes)
{
    private const int PieceValues = 1 << 16;

    private readonly ConcurrentDictionary<int, UserPowers> _powers = [];
    private readonly ConcurrentDictionary<(int First, int Antennas, int Subcarriers), Lazy<UserPowers?>> _ofClusters = [];

    /// <summary>Null for a channel with no subcarriers.</summary>
    public StoredBand? Band { get; init; }

    public int Samples => Amplitudes.Length / Users / (Band?.Subcarriers ?? 1);

    /// <summary>The users' powers over the first so many subcarriers. They are worked out once, for all points.</summary>
    public UserPowers PowersOver(int subcarriers) => _powers.GetOrAdd(subcarriers, _ => new(this, Amplitudes, subcarriers));

    /// <summary>The users' powers at one cluster's antennas, or null if they are the whole array's but for fading.</summary>
    /// <remarks>Antennas in one place all have the same mean powers, and the whole array measures those best.</remarks>
    public UserPowers? OwnPowersOf(ClusterView cluster, int arrayAntennas, int subcarriers) => _ofClusters.GetOrAdd(
        (cluster.FirstAntenna, cluster.Antennas, subcarriers),
        static (key, array) => new(() => array.Rows.Measure(key.First, key.Antennas, array.Antennas, key.Subcarriers)),
        (Rows: this, Antennas: arrayAntennas)).Value;

    /// <summary>Copies a column from that antenna of the whole array on, as [antenna][re, im].</summary>
    public abstract void CopyColumn(int column, int firstAntenna, Span<float> destination);

    /// <summary>Copies a row from that column on, as [column][re, im].</summary>
    public abstract void CopyRow(int antenna, int firstColumn, Span<float> destination);

    /// <summary>The amplitudes and then these rows, in small pieces. Each piece holds until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<float>> Pieces(int firstAntenna, int antennas)
    {
        for (var start = 0; start < Amplitudes.Length; start += PieceValues)
        {
            yield return Amplitudes.Slice(start, Math.Min(PieceValues, Amplitudes.Length - start));
        }

        var buffer = new float[2 * Math.Min(PieceValues, Amplitudes.Length)];
        for (var antenna = firstAntenna; antenna < firstAntenna + antennas; antenna++)
        {
            for (var column = 0; column < Amplitudes.Length; column += PieceValues)
            {
                var piece = buffer.AsMemory(0, 2 * Math.Min(PieceValues, Amplitudes.Length - column));
                CopyRow(antenna, column, piece.Span);
                yield return piece;
            }
        }
    }

    private UserPowers? Measure(int firstAntenna, int antennas, int arrayAntennas, int subcarriers)
    {
        var own = antennas < arrayAntennas ? new UserPowers(this, AmplitudesAt(firstAntenna, antennas), subcarriers) : null;
        return own is not null && own.DiffersFrom(PowersOver(subcarriers), antennas, arrayAntennas) ? own : null;
    }

    /// <summary>As <see cref="Amplitudes"/>, but over these antennas alone.</summary>
    private float[] AmplitudesAt(int firstAntenna, int antennas)
    {
        var (energies, row) = (new float[Amplitudes.Length], new Vector2[Amplitudes.Length]);
        for (var antenna = firstAntenna; antenna < firstAntenna + antennas; antenna++)
        {
            CopyRow(antenna, 0, MemoryMarshal.Cast<Vector2, float>(row.AsSpan()));
            for (var column = 0; column < row.Length; column++)
            {
                energies[column] += row[column].LengthSquared();
            }
        }

        return [.. energies.Select((energy, column) => Amplitudes.Span[column] * MathF.Sqrt(energy / antennas))];
    }
}

/// <summary>Rows that are held scaled, in single precision.</summary>
/// <param name="Users">The users stored.</param>
/// <param name="FirstAntenna">The first row's index in the whole array.</param>
/// <param name="Rms">The root mean square of the whole stored array.</param>
/// <param name="Amplitudes">Each whole column's RMS over <paramref name="Rms"/>.</param>
/// <param name="Entries">As [antenna][column][re, im].</param>
internal sealed record HeldRows(
    int Users, int FirstAntenna, double Rms, ReadOnlyMemory<float> Amplitudes, ReadOnlyMemory<float> Entries)
    : ChannelRows(Users, Rms, Amplitudes)
{
    /// <summary>Over all the values of <see cref="ChannelRows.Pieces"/>, one after the other.</summary>
    public static HeldRows Over(ReadOnlyMemory<float> values, int users, int columns, int firstAntenna, double rms) =>
        new(users, firstAntenna, rms, values[..columns], values[columns..]);

    public override void CopyColumn(int column, int firstAntenna, Span<float> destination)
    {
        var entries = Entries.Span;
        for (int i = 0, at = Start(firstAntenna, column); i < destination.Length; i += 2, at += 2 * Amplitudes.Length)
        {
            (destination[i], destination[i + 1]) = (entries[at], entries[at + 1]);
        }
    }

    public override void CopyRow(int antenna, int firstColumn, Span<float> destination) =>
        Entries.Span.Slice(Start(antenna, firstColumn), destination.Length).CopyTo(destination);

    private int Start(int antenna, int column) => 2 * (((antenna - FirstAntenna) * Amplitudes.Length) + column);
}
