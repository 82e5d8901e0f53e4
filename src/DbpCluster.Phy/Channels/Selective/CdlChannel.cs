using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The clustered delay lines of TR 38.901 7.7.1, on a half-wavelength line of isotropic, vertical elements.</summary>
/// <remarks>
/// A tap is the standard's cluster of 20 rays. The tables are for a downlink, so departure is the base station's end. Each user
/// is turned within the sector, and walks in a direction of its own.
/// </remarks>
internal sealed class CdlChannel(ChannelSetup setup) : DelayLineChannel(setup, Table)
{
    public static readonly RealOption Sector =
        new("sector", 0, 180, "Of the model cdl: each user's azimuths are turned by up to so many degrees either way.");

    private static readonly List<StandardTable.Row> Table = StandardTable.Read("cdl");
    private static readonly List<StandardTable.Row> Spreads = StandardTable.Read("cdl-spreads");
    private static readonly double[] Offsets = [.. StandardTable.Read("cdl-ray-offsets").Select(ray => ray.Number("offset"))];

    private readonly double _sector = setup.Options.Get(Sector);

    public static ChannelKind Kind { get; } = new(
        "cdl", setup => new CdlChannel(setup), ProfileOption.Is(Profile.C), DelaySpread.Is(300e-9), SpeedKmh.Is(0), Sector.Is(60))
    {
        IsSelective = _ => true,

        // Two users may lie in one direction.
        Independence = (_, _) => 0,
    };

    private Rays[] Clusters => field ??= [.. Taps.Select((_, tap) => new Rays(
        AnglesOf(tap, "aod", "asd"), Sines(AnglesOf(tap, "zod", "zsd")),
        AnglesOf(tap, "aoa", "asa"), Sines(AnglesOf(tap, "zoa", "zsa"))))];

    public override SlotChannel CreateSlot(AntennaLanes antennas, int users) => new Slot(this, antennas, users);

    // Averaged over the direction of travel, each ray has Jakes's correlation.
    protected override Complex TapCorrelation(int tap, int symbols) =>
        Clusters[tap].ArrivalSines.Average(sine => SpecialFunctions.BesselJ(0, 2 * Math.PI * Doppler * sine * symbols));

    private static double[] Sines(double[] degrees) => Array.ConvertAll(degrees, angle => double.SinPi(angle / 180));

    private double[] AnglesOf(int tap, string angle, string spread)
    {
        var width = Spreads.First(row => row.Text("model") == Taps[tap].Text("model")).Number($"c_{spread}_deg");
        return Array.ConvertAll(IsLineOfSight(tap) ? [0] : Offsets, offset => Taps[tap].Number($"{angle}_deg") + (width * offset));
    }

    /// <summary>A cluster's azimuths in degrees, and the sines of its zenith angles, at each end.</summary>
    private sealed record Rays(double[] Departures, double[] DepartureSines, double[] Arrivals, double[] ArrivalSines);

    private sealed class Slot(CdlChannel model, AntennaLanes antennas, int users) : DelayLineSlot(model, antennas, users)
    {
        // As [register][ray], then [instant][ray], then [register].
        private readonly LaneBuffer<ComplexLanes> _steering = new(antennas.Registers * Offsets.Length);
        private readonly LaneBuffer<ComplexLanes> _rayGains = new(NrCarrier.SlotSymbols * Offsets.Length);
        private readonly LaneBuffer<ComplexLanes> _sums = new(antennas.Registers);

        public override void Draw(long seed, long frame)
        {
            for (var user = 0; user < Users; user++)
            {
                var (turn, heading) = CounterRandom.For(seed, frame, Purpose.Angle).Uniforms(user, 0);
                for (var tap = 0; tap < Taps; tap++)
                {
                    var random = CounterRandom.For(seed, frame, Purpose.Rays);
                    DrawRays(random, (user * Taps) + tap, tap, ((2 * turn) - 1) * model._sector, 360 * heading);
                    AddRays(user, tap);
                }
            }
        }

        /// <summary>Steps 2 and 4 of 7.7.1: pairs a cluster's angles at random, and gives each ray a phase.</summary>
        [MethodImpl(Lanes.Kernel)]
        private void DrawRays(CounterRandom random, int index, int tap, double turn, double heading)
        {
            var (cluster, rays) = (model.Clusters[tap], model.Clusters[tap].Departures.Length);
            Span<double> departureSines = [.. cluster.DepartureSines], arrivals = [.. cluster.Arrivals];
            Span<double> arrivalSines = [.. cluster.ArrivalSines];
            random.Shuffle(departureSines, index, firstPosition: rays);
            if (model.Moves)
            {
                random.Shuffle(arrivals, index, firstPosition: 2 * rays);
                random.Shuffle(arrivalSines, index, firstPosition: 3 * rays);
            }

            for (var ray = 0; ray < rays; ray++)
            {
                var turnsPerAntenna = (float)(departureSines[ray] * double.SinPi((cluster.Departures[ray] + turn) / 180) / 2);
                for (var register = 0; register < Antennas.Registers; register++)
                {
                    _steering.Span[(register * rays) + ray] =
                        Lanes.Phasor(Vector.ConvertToSingle(Vector.AsVectorInt32(Antennas.In(register))) * turnsPerAntenna);
                }

                var gain = Math.Sqrt(model.Powers[tap] / rays) * Turn(random.Uniforms(index, ray).First);
                var step = model.Moves ? Turn(model.Doppler * arrivalSines[ray] * double.CosPi((arrivals[ray] - heading) / 180)) : 1;
                for (var instant = 0; instant < Instants; instant++, gain *= step)
                {
                    _rayGains.Span[(instant * rays) + ray] = new(Single(gain));
                }
            }
        }

        [MethodImpl(Lanes.Kernel)]
        private void AddRays(int user, int tap)
        {
            var rays = model.Clusters[tap].Departures.Length;
            for (var instant = 0; instant < Instants; instant++)
            {
                LaneMatrix.Times(_steering.Span, _rayGains.Span.Slice(instant * rays, rays), _sums.Span);
                for (var register = 0; register < Antennas.Registers; register++)
                {
                    Gain(instant, register, user, tap) = _sums.Span[register];
                }
            }
        }
    }
}
