using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Radio;

/// <summary>What a cluster's samples and pilots meet beyond thermal noise: interferers and coarse converters.</summary>
internal sealed class Impairments
{
    private readonly SimulatedRadio _radio;
    private readonly int _interferers;
    private readonly UniformQuantizer? _quantizer;
    private readonly LaneArray _symbols;
    private readonly Reception _ofInterferers;
    private readonly LaneBuffer<ComplexLanes> _pilotSymbols;

    public Impairments(SimulatedRadio radio, LaneLayout layout, int antennas)
    {
        (_radio, _interferers) = (radio, radio.Settings.Interferers);
        _quantizer = radio.Settings.AdcBits is { } bits ? UniformQuantizer.Of(bits) : null;
        (_symbols, _pilotSymbols) = (new(layout, Field.Complex(_interferers)), new(_interferers));
        _ofInterferers = new(new Observation(layout, _interferers > 0 ? antennas : 0, _interferers), new(), pilots: false, new());
    }

    /// <summary>Disturbs a group's pilots, and gives the reception what the receiver is told of the covariance.</summary>
    /// <param name="group">The blocks.</param>
    /// <param name="reception">What the users' signals have left.</param>
    /// <param name="trueChannel">The users' H, which only converters need.</param>
    /// <param name="hasData">Whether to disturb the samples too.</param>
    public void Apply(in BlockGroup group, Reception reception, LaneArray trueChannel, bool hasData)
    {
        if (_radio.Interferers is { } interferers)
        {
            Interfere(interferers.Channel, group, hasData ? reception.Samples : null);
        }

        var variation = Of(_radio.Interferers?.VariationAt(group.Cluster, group.Drop.Frame) ?? 0);
        reception.WhiteNoise.Fill(variation);
        if (_quantizer is not null)
        {
            Convert(_quantizer, group, reception, trueChannel.Complexes(group.Index), hasData);
        }

        if (_radio.Split.Residuals is null)
        {
            RowOfG(group, 0).CopyTo(reception.Interferers);
        }
        else
        {
            foreach (ref var variance in reception.WhiteNoise)
            {
                variance -= variation;
            }
        }

        if (_radio.HasPilots)
        {
            DisturbPilots(group, reception);
        }
    }

    /// <summary>The interferers' true channel, from this antenna's row on.</summary>
    private Span<ComplexLanes> RowOfG(in BlockGroup group, int antenna) =>
        _ofInterferers.Channel.Complexes(group.Index)[(antenna * _interferers)..];

    /// <summary>The interferers' Gaussian symbols take the same way as the users', through a channel of their own.</summary>
    [MethodImpl(Kernel)]
    private void Interfere(Propagation propagation, in BlockGroup group, LaneArray? samples)
    {
        var random = _radio.Random(group, Purpose.Interferers);
        Span<uint> elements = stackalloc uint[Count];
        for (var tile = group.FirstTile; samples is not null && tile < group.EndTile; tile++)
        {
            var vectors = group.VectorsOf(tile);
            for (var lane = 0; lane < elements.Length; lane++)
            {
                elements[lane] = (uint)_radio.Grid.Elements[vectors[lane]];
            }

            random.Normals(0, new Vector<uint>(elements), _symbols.Complexes(tile));
        }

        propagation.Receive(group, samples is null ? null : _symbols, _ofInterferers, trueChannel: null)?.Dispose();
        for (var tile = group.FirstTile; samples is not null && tile < group.EndTile; tile++)
        {
            Add(_ofInterferers.Samples.Reals(tile), samples.Reals(tile));
        }
    }

    /// <summary>Quantizes each antenna's samples with the step for its power in the block, and adds the error to D.</summary>
    [MethodImpl(Kernel)]
    private void Convert(
        UniformQuantizer quantizer, in BlockGroup group, Reception reception, ReadOnlySpan<ComplexLanes> channel, bool hasData)
    {
        var streams = group.Cluster.Streams;
        var noise = group.Levels is null ? Of(NoiseAtAntenna(_radio.Levels)) : group.PerLane(NoiseAtAntenna);
        var samples = reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
        var diagonal = reception.WhiteNoise;
        for (var n = 0; n < diagonal.Length; n++)
        {
            var power = LaneMatrix.Energy(channel.Slice(n * streams, streams))
                + LaneMatrix.Energy(RowOfG(group, n)[.._interferers]) + diagonal[n] + noise;
            quantizer.Convert(hasData ? samples[n..] : [], diagonal.Length, power);
            diagonal[n] += power * (float)quantizer.Distortion;
        }
    }

    private float NoiseAtAntenna(PowerLevels levels) =>
        _radio.Drift.ThermalNoise(levels) + _radio.Drift.VariationAt(levels);

    /// <summary>Each pilot meets Gaussian noise of the covariance D + G·Gᴴ. All clusters hear the same interferers.</summary>
    /// <remarks>Where the interference is in the pilot symbols already, only D is left.</remarks>
    [MethodImpl(Kernel)]
    private void DisturbPilots(in BlockGroup group, Reception reception)
    {
        var (white, symbols) = (_radio.Random(group, Purpose.PilotDistortion), _radio.Random(group, Purpose.PilotInterference));
        var streams = group.Drop.Streams;
        for (var stream = 0; stream < streams.Count; stream++)
        {
            var pilot = streams[stream].Pilot;
            var met = reception.OnPilotOf(stream);
            white.Normals((pilot * SystemLimits.Antennas) + group.Cluster.FirstAntenna, group.Blocks, met);
            var sent = _radio.Split.InterferesWithPilotSymbols ? [] : _pilotSymbols.Span;
            symbols.Normals(pilot * _interferers, group.Blocks, sent);
            for (var n = 0; n < met.Length; n++)
            {
                met[n] = LaneMatrix.Dot(sent, RowOfG(group, n))
                    .Plus(met[n], Vector.SquareRoot(reception.WhiteNoise[n]));
            }
        }
    }
}
