using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>A stored channel with subcarriers. Each slot takes the next sample, and K different users of it at random.</summary>
/// <param name="stored">Its rows.</param>
/// <param name="normalization">Its scale is set over all emulated subcarriers together, so that they still fade.</param>
/// <param name="subcarriers">The first so many are emulated.</param>
/// <param name="served">For interferers: the users of the cell, who are not taken again.</param>
internal sealed class SampledBand(ChannelRows stored, Normalization normalization, int subcarriers, int served = 0)
    : SelectiveChannel
{
    // The profiles of TR 38.901 have about this between two pilots where their delays begin to alias.
    private const double LeastPilotCorrelation = 0.8;

    public override double Rms => normalization == Normalization.None ? stored.Rms : 1;

    public override bool Moves => false;

    public override Complex Correlation(int subcarriers, int symbols)
    {
        var lag = stored.Band!.Correlation.AsSpan(2 * Math.Abs(subcarriers));
        return new(lag[0], subcarriers < 0 ? -lag[1] : lag[1]);
    }

    public override bool IsResolvedBy(int comb) =>
        comb == 1 || Correlation(Math.Min(comb, subcarriers - 1), 0).Magnitude >= LeastPilotCorrelation;

    public override (ChannelModel Model, long Seed) OfInterferers(int users, long seed) =>
        (new SampledBand(stored, normalization, subcarriers, users), seed);

    public override SlotChannel CreateSlot(AntennaLanes antennas, int users) =>
        new Slot(stored, normalization, subcarriers, antennas, users, served);

    private sealed class Slot(
        ChannelRows stored, Normalization normalization, int band, AntennaLanes antennas, int users, int served) : SlotChannel
    {
        // Each user's column on subcarrier 0, and what its amplitudes are multiplied by.
        private readonly int[] _columns = new int[users];
        private readonly float[] _scales = new float[users];
        private readonly Vector2[] _entries = new Vector2[antennas.Count];

        public override void Draw(long seed, long frame)
        {
            var random = CounterRandom.For(seed, frame, Purpose.UserChoice);
            SampledChannel.ChooseUsers(random, stored.Users, served, block: 0, _columns);
            var powers = new double[users];
            for (var k = 0; k < users; k++)
            {
                _columns[k] += (int)(frame % stored.Samples) * stored.Band!.Subcarriers * stored.Users;
                powers[k] = Enumerable.Range(0, band)
                    .Average(subcarrier => Math.Pow(stored.Amplitudes.Span[_columns[k] + (subcarrier * stored.Users)], 2));
            }

            var mean = powers.Average();
            for (var k = 0; k < users; k++)
            {
                var power = normalization switch { Normalization.User => powers[k], Normalization.Matrix => mean, _ => 1 };
                _scales[k] = power > 1e-70 ? (float)(1 / Math.Sqrt(power)) : 0;
            }
        }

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

        public override void Column(int subcarrier, int symbol, int user, Span<ComplexLanes> column)
        {
            column.Clear();
            Add(subcarrier, user, 1, column, stride: 1);
        }

        [MethodImpl(Lanes.Kernel)]
        private void Add(int subcarrier, int user, float share, Span<ComplexLanes> registers, int stride)
        {
            var column = _columns[user] + (subcarrier * stored.Users);
            var scale = stored.Amplitudes.Span[column] * _scales[user] * share;
            stored.CopyColumn(column, antennas.First, MemoryMarshal.Cast<Vector2, float>(_entries.AsSpan()));
            for (var antenna = 0; antenna < _entries.Length; antenna++)
            {
                registers[antenna / Lanes.Count * stride][antenna % Lanes.Count] += _entries[antenna] * scale;
            }
        }
    }
}
