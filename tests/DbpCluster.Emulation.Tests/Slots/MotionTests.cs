using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>Each user's own speed, and the sounding that lies before a downlink's slot.</summary>
public class MotionTests
{
    private const int Streams = 24, Slots = 150;
    private const double WavelengthsPerKm = 3.5e9 / 299_792_458 * 1000;

    private static readonly int[] Speeds = [0, 15, 400];

    [Theory]
    [InlineData("tdl", 0, 9)]
    [InlineData("tdl", 5, 0)]
    [InlineData("cdl, profile: B", 0, 9)]
    [InlineData("cdl, profile: B", 5, 0)]
    public void Each_user_has_jakess_correlation_at_its_own_speed(string keys, int ageMs, int symbols)
    {
        var model = new SeenSlot($$"""
            {antennas: 1, users: 12, layers: 2, carrier: {prbs: 1}, direction: downlink, csi_age: {{ageMs}}ms,
             channel: {model: {{keys}}, speed_kmh: [{{string.Join(", ", Speeds)}}]} }
            """).Channel;
        var (now, sounded) = (model.CreateSlot(new(0, 1), Streams), model.CreateSlot(new(0, 1), Streams, isSounding: true));
        var (later, earlier, sums) = (new ComplexLanes[Streams], new ComplexLanes[Streams], new double[Speeds.Length]);

        for (var frame = 0; frame < Slots; frame++)
        {
            now.Draw(seed: 1, frame);
            sounded.Draw(seed: 1, frame);
            now.Mean(0, 1, [symbols], later);
            sounded.Mean(0, 1, [0], earlier);
            for (var stream = 0; stream < Streams; stream++)
            {
                sums[stream / 2 % Speeds.Length] += later[stream].Dot(earlier[stream])[0] * Speeds.Length / (Streams * Slots);
            }
        }

        // CDL's rays arrive off the horizon, which lowers their Doppler shift by the sine of the zenith angle.
        var rays = StandardTable.Read("cdl").Where(row => row.Text("model") == "B").Select(row =>
            (Power: Math.Pow(10, row.Number("power_db") / 10),
                Sine: keys == "tdl" ? 1 : double.SinPi(row.Number("zoa_deg") / 180))).ToList();
        var hours = ((ageMs * 1e-3) + (symbols * 0.5e-3 / 14)) / 3600;
        Assert.All(Speeds, (speed, at) => Assert.Equal(
            rays.Sum(ray => ray.Power * SpecialFunctions.BesselJ(0, 2 * Math.PI * speed * hours * WavelengthsPerKm * ray.Sine))
                / rays.Sum(ray => ray.Power),
            sums[at], 4 / Math.Sqrt(Streams * Slots / Speeds.Length)));
    }

    [Fact]
    public void A_user_who_stands_still_beside_a_fast_one_has_no_gain_error_of_note()
    {
        var slot = new SeenSlot(
            "{antennas: 16, users: 2, layers: 2, carrier: {prbs: 1}, channel: {model: cdl, profile: D, speed_kmh: [0, 100]}}");

        var parts = DriftParts.Of(slot.Channel, slot.Scenario.Grid, antennas: 16, streams: 4);

        // A line of sight turns by ω a symbol, with E[ω²] half of the largest shift's square. The data symbols' variance is
        // 16.25.
        var turn = Math.Pow(2 * Math.PI * 100 / 3600 * WavelengthsPerKm * 0.5e-3 / 14, 2) / 2 * 16.25;
        Assert.All(parts[2..], fast => Assert.Equal(1, fast.GainError / turn, 0.2));
        Assert.All(parts[..2], still => Assert.InRange(still.GainError, 0, turn / 100));
    }
}
