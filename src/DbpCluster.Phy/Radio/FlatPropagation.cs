using System.Buffers;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Radio;

/// <summary>Block fading: y = Hx + n with one H for each coherence block, equation (2) of Zhang et al. 2022.</summary>
internal sealed class FlatPropagation(FlatChannel model, PowerLevels levels, bool pilots, long seed) : Propagation
{
    private const int RowsAtOnce = 20;

    [MethodImpl(Kernel)]
    public override IDisposable? Receive(in BlockGroup group, LaneArray? symbols, Reception reception, LaneArray? trueChannel)
    {
        var draw = new ChannelDraw(seed, group.Drop.Frame, group.Blocks, group.Cluster.FirstAntenna, levels.Powers.Length);
        var channel = reception.Channel.Complexes(group.Index);
        model.Draw(draw, channel);
        LaneMatrix.ScaleColumns(channel, levels.Amplitudes);
        if (trueChannel is not null)
        {
            channel.CopyTo(trueChannel.Complexes(group.Index));
        }

        if (symbols is not null)
        {
            SendData(group, channel, symbols, reception.Samples);
        }

        if (pilots)
        {
            SendPilots(draw, group.Drop, channel);
        }

        return null;
    }

    [MethodImpl(Kernel)]
    public override void Sample(
        in BlockGroup group, SampleWindows windows, ReadOnlySpan<ComplexLanes> symbols, Span<ComplexLanes> heard)
    {
        var (senders, antennas) = (levels.Powers.Length, group.Cluster.Antennas);
        var rented = ArrayPool<ComplexLanes>.Shared.Rent(antennas * senders);
        var channel = rented.AsSpan(0, antennas * senders);
        model.Draw(new(seed, group.Drop.Frame, group.Blocks, group.Cluster.FirstAntenna, senders), channel);
        LaneMatrix.ScaleColumns(channel, levels.Amplitudes);
        for (var n = 0; n < antennas; n++)
        {
            LaneMatrix.Times(symbols, channel.Slice(n * senders, senders), heard.Slice(n * windows.Samples, windows.Samples));
        }

        ArrayPool<ComplexLanes>.Shared.Return(rented);
    }

    [MethodImpl(Kernel)]
    public override void AddNoise(in BlockGroup group, LaneArray heard)
    {
        var random = CounterRandom.For(seed, group.Drop.Frame, Purpose.Noise);
        Span<ComplexLanes> normals = stackalloc ComplexLanes[heard.Field.Series];
        for (var tile = group.FirstTile; tile < group.EndTile; tile++)
        {
            random.Normals(group.Cluster.FirstAntenna, group.VectorsOf(tile), normals);
            LaneMatrix.AddScaled(normals, Of(levels.NoiseAmplitude), heard.Complexes(tile));
        }
    }

    [MethodImpl(Kernel)]
    private void SendData(in BlockGroup group, ReadOnlySpan<ComplexLanes> channel, LaneArray symbols, LaneArray samples)
    {
        var (antennas, random) = (group.Cluster.Antennas, CounterRandom.For(seed, group.Drop.Frame, Purpose.Noise));
        Span<ComplexLanes> normals = stackalloc ComplexLanes[RowsAtOnce];

        // All tiles visit a few rows of H while those are in the first-level cache.
        for (var first = 0; first < antennas; first += RowsAtOnce)
        {
            for (var tile = group.FirstTile; tile < group.EndTile; tile++)
            {
                var received = samples.Complexes(tile).Slice(first, Math.Min(RowsAtOnce, antennas - first));
                LaneMatrix.Times(channel[(first * levels.Powers.Length)..], symbols.Complexes(tile), received);
                if (levels.Noise > 0)
                {
                    random.Normals(group.Cluster.FirstAntenna + first, group.VectorsOf(tile), normals[..received.Length]);
                    LaneMatrix.AddScaled(normals, Of(levels.NoiseAmplitude), received);
                }
            }
        }
    }

    /// <summary>Turns each column of H into its despread pilot: the sum of the columns that share the pilot, and noise.</summary>
    /// <remarks>Despreading is a unitary map, so the noise is drawn where it lands.</remarks>
    [MethodImpl(Kernel)]
    private void SendPilots(in ChannelDraw draw, Drop drop, Span<ComplexLanes> channel)
    {
        var (random, amplitude) = (draw.Random(Purpose.PilotNoise), Of(levels.NoiseAmplitude / MathF.Sqrt(drop.Pilots)));
        Span<ComplexLanes> noise = stackalloc ComplexLanes[drop.Pilots], sums = stackalloc ComplexLanes[drop.Pilots];
        var streams = drop.Streams;
        Span<int> pilotOf = stackalloc int[streams.Count];
        for (var k = 0; k < pilotOf.Length; k++)
        {
            pilotOf[k] = streams[k].Pilot;
        }

        for (var antenna = 0; antenna * pilotOf.Length < channel.Length; antenna++)
        {
            var row = channel.Slice(antenna * pilotOf.Length, pilotOf.Length);
            random.Normals((draw.FirstAntenna + antenna) * noise.Length, draw.Blocks, noise);
            sums.Clear();
            for (var k = 0; k < row.Length; k++)
            {
                sums[pilotOf[k]] += row[k];
            }

            for (var k = 0; k < row.Length; k++)
            {
                row[k] = sums[pilotOf[k]].Plus(noise[pilotOf[k]], amplitude);
            }
        }
    }
}
