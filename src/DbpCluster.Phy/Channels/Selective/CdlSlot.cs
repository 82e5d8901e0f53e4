using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>One slot's draw of a <see cref="CdlChannel"/>: steps 2 and 4 of TR 38.901 7.7.1.</summary>
internal sealed class CdlSlot(CdlChannel model, AntennaLanes antennas, int users) : DelayLineSlot(model, antennas, users)
{
    // A cluster's 20 rays, filled up to whole registers of any width.
    private const int Room = 32;

    // As [register][ray], then [instant][ray], then [register].
    private readonly LaneBuffer<ComplexLanes> _steering = new(antennas.Registers * Room);
    private readonly LaneBuffer<ComplexLanes> _rayGains = new(NrCarrier.SlotSymbols * Room);
    private readonly LaneBuffer<ComplexLanes> _sums = new(antennas.Registers);

    public override void Draw(long seed, long frame)
    {
        var (ofUsers, ofRays) = (CounterRandom.For(seed, frame, Purpose.Angle), CounterRandom.For(seed, frame, Purpose.Rays));
        Span<float> bearings = stackalloc float[2], uniforms = stackalloc float[4 * Room];
        for (var user = 0; user < Users; user++)
        {
            ofUsers.Uniforms(user, bearings);
            for (var tap = 0; tap < Taps; tap++)
            {
                ofRays.Uniforms((user * Taps) + tap, uniforms);
                MakeRays(tap, uniforms, turn: ((2 * bearings[0]) - 1) * model.LargestTurn, heading: bearings[1]);
                AddRays(user, tap);
            }
        }
    }

    /// <summary>Fisher and Yates's shuffle, which takes one uniform value for each.</summary>
    [MethodImpl(Kernel)]
    private static void Shuffle(float[] values, ReadOnlySpan<float> uniforms, Span<float> shuffled)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var other = (int)((double)uniforms[i] * (i + 1));
            shuffled[i] = shuffled[other];
            shuffled[other] = values[i];
        }
    }

    /// <summary>
    /// Pairs a cluster's angles at random, and gives each ray its phase, its Doppler shift and its steering vector.
    /// </summary>
    [MethodImpl(Kernel)]
    private void MakeRays(int tap, ReadOnlySpan<float> uniforms, float turn, float heading)
    {
        var (cluster, rays) = (model.Clusters[tap], model.Clusters[tap].Departures.Length);
        Span<float> departures = stackalloc float[Room], departureSines = stackalloc float[Room];
        Span<float> arrivals = stackalloc float[Room], arrivalSines = stackalloc float[Room];
        cluster.Departures.CopyTo(departures);
        Shuffle(cluster.DepartureSines, uniforms[Room..], departureSines);
        Shuffle(cluster.Arrivals, uniforms[(2 * Room)..], arrivals);
        Shuffle(cluster.ArrivalSines, uniforms[(3 * Room)..], arrivalSines);
        Span<ComplexLanes> steering = _steering.Span, gains = _rayGains.Span;

        // In this loop the lanes hold rays.
        for (var first = 0; first < rays; first += Count)
        {
            var perAntenna =
                new RealLanes(departureSines[first..]) * Phasor(new RealLanes(departures[first..]) + Of(turn)).Im / 2;
            var perSymbol = new RealLanes(arrivalSines[first..]) * Phasor(new RealLanes(arrivals[first..]) - Of(heading)).Re
                * (float)model.Doppler;
            var (lanes, amplitude) = (Math.Min(Count, rays - first), Of((float)Math.Sqrt(model.Powers[tap] / rays)));
            for (var instant = 0; instant < Instants; instant++)
            {
                var gain = Phasor(MultiplyAdd(perSymbol, Of(instant), new RealLanes(uniforms[first..]))) * amplitude;
                for (var lane = 0; lane < lanes; lane++)
                {
                    gains[(instant * rays) + first + lane] = new(gain[lane]);
                }
            }

            for (var register = 0; register < Antennas.Registers; register++)
            {
                var places = Vector.ConvertToSingle(Vector.AsVectorInt32(Antennas.In(register)));
                for (var lane = 0; lane < lanes; lane++)
                {
                    steering[(register * rays) + first + lane] = Phasor(places * perAntenna[lane]);
                }
            }
        }
    }

    [MethodImpl(Kernel)]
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
