using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>One slot's draw of a <see cref="CdlChannel"/>: TR 38.901 7.7.1, with equations (7.5-22) and (7.5-29).</summary>
/// <param name="model">The channel.</param>
/// <param name="antennas">The rows of H.</param>
/// <param name="streams">Its columns.</param>
/// <param name="age">It is drawn as it was so many symbols earlier.</param>
internal sealed class CdlSlot(CdlChannel model, AntennaLanes antennas, int streams, double age)
    : DelayLineSlot(model, antennas, streams)
{
    // A cluster's 20 rays, filled up to whole registers of any width.
    private const int Room = 32;

    // A tap's uniform values: a phase for each ray, then three shuffles, and then the three other phases of its polarization.
    private const int Shuffles = Room, OtherPhases = 4 * Room, UniformsOfTap = 7 * Room;

    private readonly Elements[] _elements =
        [.. Enumerable.Range(0, antennas.Registers).Select(register => Elements.Of(model.Panel, antennas.In(register)))];

    // The array's response to each ray as [register][ray], and the same with the polarization of one of the user's antennas.
    private readonly LaneBuffer<ComplexLanes> _steering = new(antennas.Registers * Room);
    private readonly LaneBuffer<ComplexLanes> _polarized = new(antennas.Registers * Room);

    // As [instant][ray].
    private readonly Vector2[] _rayGains = new Vector2[NrCarrier.SlotSymbols * Room];

    // Each ray's phase from one of the user's pairs of antennas to the next, in turns.
    private readonly float[] _perPair = new float[Room];

    // Otherwise both ends are vertical, and every ray's Fᵀ·M·F is 1.
    private bool IsPolarized => model.Layers > 1 || model.Panel.Polarizations > 1;

    [MethodImpl(Kernel)]
    public override void Draw(long seed, long frame)
    {
        var (ofUsers, ofRays) = (CounterRandom.For(seed, frame, Purpose.Angle), CounterRandom.For(seed, frame, Purpose.Rays));
        Span<float> bearings = stackalloc float[2], uniforms = stackalloc float[IsPolarized ? UniformsOfTap : OtherPhases];
        for (int user = 0, first = 0; first < Streams; user++, first += model.Layers)
        {
            ofUsers.Uniforms(user, bearings);
            var way = new Way(((2 * bearings[0]) - 1) * model.LargestTurn, bearings[1], (float)model.DopplerOf(first));
            var horizontalGains = model.HorizontalGains(way.Turn);
            var total = model.PowersAt(horizontalGains).Sum(Enumerable.Sum);
            for (var tap = 0; tap < Taps; tap++)
            {
                ofRays.Uniforms((user * Taps) + tap, uniforms);
                MakeRays(model.Clusters[tap], uniforms, way, model.TablePowers[tap] / total, horizontalGains[tap]);
                for (var layer = 0; layer < Math.Min(model.Layers, Streams - first); layer++)
                {
                    AddRays(IsPolarized ? Polarize(model.Clusters[tap], uniforms[OtherPhases..], layer) : _steering.Span,
                        first + layer, tap);
                }
            }
        }
    }

    /// <summary>Fisher and Yates's shuffle of 0, 1, 2 and so on, which takes one uniform value for each.</summary>
    [MethodImpl(Kernel)]
    private static void Shuffle(ReadOnlySpan<float> uniforms, Span<int> order)
    {
        for (var i = 0; i < order.Length; i++)
        {
            var other = (int)((double)uniforms[i] * (i + 1));
            order[i] = order[other];
            order[other] = i;
        }
    }

    /// <summary>Writes the values in that order.</summary>
    [MethodImpl(Loop)]
    private static void Gather(float[] values, ReadOnlySpan<int> order, Span<float> gathered)
    {
        for (var ray = 0; ray < order.Length; ray++)
        {
            gathered[ray] = values[order[ray]];
        }
    }

    /// <summary>
    /// Pairs a cluster's angles at random, and gives each ray its gain at each instant, and its steering vector.
    /// </summary>
    [MethodImpl(Kernel)]
    private void MakeRays(CdlChannel.Rays cluster, ReadOnlySpan<float> uniforms, Way way, double power, double[] horizontalGains)
    {
        var rays = cluster.Departures.Length;
        Span<int> zod = stackalloc int[rays], aoa = stackalloc int[rays], zoa = stackalloc int[rays];
        Shuffle(uniforms[Shuffles..], zod);
        Shuffle(uniforms[(Shuffles + Room)..], aoa);
        Shuffle(uniforms[(Shuffles + (2 * Room))..], zoa);
        Span<float> departures = stackalloc float[Room], amplitudes = stackalloc float[Room];
        Span<float> sines = stackalloc float[Room], cosines = stackalloc float[Room];
        Span<float> azimuths = stackalloc float[Room], arrivalSines = stackalloc float[Room];
        cluster.Departures.CopyTo(departures);
        Gather(cluster.DepartureSines, zod, sines);
        Gather(cluster.DepartureCosines, zod, cosines);
        Gather(cluster.Arrivals, aoa, azimuths);
        Gather(cluster.ArrivalSines, zoa, arrivalSines);
        for (var ray = 0; ray < rays; ray++)
        {
            amplitudes[ray] =
                (float)Math.Sqrt(power / rays * ElementPattern.Gain(cluster.VerticalGains[zod[ray]], horizontalGains[ray]));
        }

        // In this loop the lanes hold rays. The last register comes first, since its spare lanes run into the next instant.
        for (var first = (rays - 1) / Count * Count; first >= 0; first -= Count)
        {
            var (lanes, spacing) = (Math.Min(Count, rays - first), model.Panel.Spacing);
            var perColumn = new RealLanes(sines[first..])
                * Phasor(new RealLanes(departures[first..]) + Of(way.Turn)).Im * (float)spacing.Horizontal;
            var perRow = new RealLanes(cosines[first..]) * (float)spacing.Vertical;
            Steer(perColumn, perRow, lanes, _steering.Span[first..], rays);

            RealLanes arrivals = new(azimuths[first..]), arrivalSine = new(arrivalSines[first..]);
            (arrivalSine * Phasor(arrivals).Im / 2).CopyTo(_perPair, first);
            var perSymbol = arrivalSine * Phasor(arrivals - Of(way.Heading)).Re * way.Doppler;
            var (phases, amplitude) = (new RealLanes(uniforms[first..]), new RealLanes(amplitudes[first..]));
            for (var instant = 0; instant < Instants; instant++)
            {
                var gain = Phasor(MultiplyAdd(perSymbol, Of((float)(instant - age)), phases)) * amplitude;
                gain.CopyTo(_rayGains.AsSpan((instant * rays) + first));
            }
        }
    }

    /// <summary>From each ray's phases in a lane, makes its steering vector, whose lanes are antennas.</summary>
    [MethodImpl(Kernel)]
    private void Steer(RealLanes perColumn, RealLanes perRow, int rays, Span<ComplexLanes> steering, int stride)
    {
        for (var register = 0; register < _elements.Length; register++)
        {
            var elements = _elements[register];
            for (var ray = 0; ray < rays; ray++)
            {
                steering[(register * stride) + ray] = Phasor((elements.Columns * perColumn[ray]) + (elements.Rows * perRow[ray]));
            }
        }
    }

    /// <summary>
    /// Multiplies each steering vector by Fᵀ·M·F of the two ends' fields, and by the phase at the user's antenna.
    /// </summary>
    /// <remarks>
    /// The ray's gain holds the phase of M's first entry. So the other three phases are drawn relative to that one.
    /// </remarks>
    [MethodImpl(Kernel)]
    private Span<ComplexLanes> Polarize(CdlChannel.Rays cluster, ReadOnlySpan<float> uniforms, int layer)
    {
        var (rays, (theta, phi)) = (cluster.Departures.Length, AntennaPanel.FieldOf(layer, isCrossed: model.Layers > 1));
        Span<ComplexLanes> steering = _steering.Span, polarized = _polarized.Span;
        for (var first = 0; first < rays; first += Count)
        {
            var one = new ComplexLanes(RealLanes.One, default);
            var phiToPhi = cluster.IsLineOfSight ? one * Of(-1) : Phasor(new(uniforms[first..]));
            var alongTheta = (one * Of(theta)).Plus(Phasor(new(uniforms[(Room + first)..])), Of(cluster.Leakage * phi));
            var alongPhi = (phiToPhi * Of(phi)).Plus(Phasor(new(uniforms[((2 * Room) + first)..])), Of(cluster.Leakage * theta));
            var atPair = layer < 2 ? one : Phasor(new(_perPair, first));
            (alongTheta, alongPhi) = (alongTheta * atPair, alongPhi * atPair);
            for (var register = 0; register < _elements.Length; register++)
            {
                var elements = _elements[register];
                for (int lane = 0, at = (register * rays) + first; lane < Math.Min(Count, rays - first); lane++, at++)
                {
                    var field = (new ComplexLanes(alongTheta[lane]) * elements.Theta).Plus(new(alongPhi[lane]), elements.Phi);
                    polarized[at] = steering[at] * field;
                }
            }
        }

        return polarized;
    }

    [MethodImpl(Kernel)]
    private void AddRays(ReadOnlySpan<ComplexLanes> responses, int stream, int tap)
    {
        var rays = model.Clusters[tap].Departures.Length;
        for (var register = 0; register < Antennas.Registers; register++)
        {
            SetGains(register, stream, tap, responses.Slice(register * rays, rays), _rayGains);
        }
    }

    /// <summary>A user's azimuth and its heading, in turns, and its largest Doppler shift.</summary>
    private readonly record struct Way(float Turn, float Heading, float Doppler);

    /// <summary>One antenna of the panel in each lane: its place, and its field along θ and φ.</summary>
    private sealed record Elements(RealLanes Columns, RealLanes Rows, RealLanes Theta, RealLanes Phi)
    {
        public static Elements Of(AntennaPanel panel, Vector<uint> antennas)
        {
            RealLanes Each(Func<int, float> valueOf) =>
                new([.. Enumerable.Range(0, Count).Select(at => valueOf((int)antennas[at]))]);
            var isCrossed = panel.Polarizations > 1;
            return new(
                Each(antenna => panel.PlaceOf(antenna).Column), Each(antenna => panel.PlaceOf(antenna).Row),
                Each(antenna => AntennaPanel.FieldOf(antenna, isCrossed).Theta),
                Each(antenna => AntennaPanel.FieldOf(antenna, isCrossed).Phi));
        }
    }
}
