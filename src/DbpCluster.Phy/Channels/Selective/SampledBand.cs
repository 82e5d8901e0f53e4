using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>A stored channel with subcarriers. Each slot is one draw of the walk.</summary>
internal sealed class SampledBand(SampleWalk walk) : SelectiveChannel
{
    // The profiles of TR 38.901 have about this between two pilots where their delays begin to alias.
    private const double LeastPilotCorrelation = 0.8;

    public override double Rms => walk.Rms;

    public override double LargestDoppler => 0;

    public override Complex Correlation(int subcarriers, int symbols)
    {
        var lag = walk.Stored.Band!.Correlation.AsSpan(2 * Math.Abs(subcarriers));
        return new(lag[0], subcarriers < 0 ? -lag[1] : lag[1]);
    }

    public override bool IsResolvedBy(int comb) =>
        comb == 1 || Correlation(Math.Min(comb, walk.Subcarriers - 1), 0).Magnitude >= LeastPilotCorrelation;

    public override bool HasGainsAt(ClusterView cluster) => walk.HasGainsAt(cluster);

    public override double[] GainsAt(ClusterView cluster, long seed, long frame, int block) =>
        walk.GainsAt(cluster, seed, frame, 0);

    public override (ChannelModel Model, long Seed) OfInterferers(int streams, long seed) =>
        (new SampledBand(walk.Beside(streams)), seed);

    public override SlotChannel CreateSlot(AntennaLanes antennas, int streams, bool isSounding = false) =>
        new Slot(walk, walk.Stored, antennas, streams);

    private sealed class Slot(SampleWalk walk, ChannelRows stored, AntennaLanes antennas, int users) : SlotChannel
    {
        private readonly StoredStream[] _users = new StoredStream[users];
        private readonly Vector2[] _entries = new Vector2[antennas.Count];

        public override void Draw(long seed, long frame) => walk.Choose(seed, frame, 0, _users);

        public override void Mean(int firstSubcarrier, int subcarriers, ReadOnlySpan<int> symbols, Span<ComplexLanes> rows)
        {
            rows.Clear();
            for (var subcarrier = firstSubcarrier; subcarrier < firstSubcarrier + subcarriers; subcarrier++)
            {
                for (var user = 0; user < users; user++)
                {
                    Add(subcarrier, user, 1f / subcarriers, rows[user..], stride: users);
                }
            }
        }

        public override void WriteStrip(int firstSubcarrier, int symbol, Span<ComplexLanes> rows, int stride)
        {
            for (var at = 0; at < Strip; at++)
            {
                Mean(firstSubcarrier + at, 1, [symbol], rows.Slice(at * stride, antennas.Registers * users));
            }
        }

        public override void Column(int subcarrier, int symbol, int stream, Span<ComplexLanes> column)
        {
            column.Clear();
            Add(subcarrier, stream, 1, column, stride: 1);
        }

        [MethodImpl(Lanes.Kernel)]
        private void Add(int subcarrier, int user, float share, Span<ComplexLanes> registers, int stride)
        {
            var column = (((_users[user].Sample * stored.Band!.Subcarriers) + subcarrier) * stored.Users) + _users[user].Column;
            var scale = (float)(stored.Amplitudes.Span[column] * Math.Sqrt(_users[user].Gain) * share);
            stored.CopyColumn(column, antennas.First, MemoryMarshal.Cast<Vector2, float>(_entries.AsSpan()));
            for (var antenna = 0; antenna < _entries.Length; antenna++)
            {
                registers[antenna / Lanes.Count * stride][antenna % Lanes.Count] += _entries[antenna] * scale;
            }
        }
    }
}
