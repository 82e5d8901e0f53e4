using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Air;

/// <summary>Fusion's part in the <see cref="PilotAir"/>: it sets the array's power, and finds the gains G = HᵀW.</summary>
/// <remarks>
/// Where x is Ws, that is all. A precoder that rounds, clips or normalizes its x treats pilots and data unlike. So power, gains
/// and interference are each corrected by what the data really did. For a linear precoder these corrections vanish.
/// </remarks>
/// <param name="exchange">The precoder.</param>
/// <param name="symbols">s.</param>
/// <param name="site">Fusion's.</param>
/// <param name="users">Those who listen.</param>
internal sealed class PilotsToUsers(PilotedPrecoding exchange, LaneArray symbols, FusionSite site, UserTerminals users)
    : IFusionSide
{
    private readonly int _streams = exchange.Setup.Streams;
    private readonly LaneLayout _layout = site.Layout;
    private readonly PrecodedPilots _pilots = new(exchange, site);
    private readonly LaneArray _heard = new(site.Layout, symbols.Field);
    private readonly LaneArray _samples = new(site.Layout, Field.Complex(site.Antennas));
    private readonly LaneArray _channel = new(site.Layout, Observation.ChannelField(site.Antennas, exchange.Setup.Streams));
    private readonly LaneArray _gains =
        new(site.Layout, Field.Complex(exchange.Setup.Streams, exchange.Setup.Streams).OncePerBlock());

    // Hᵀx for each block's mean H, and Gs, which the pilots predict for that. The users count the variation of H by themselves.
    private readonly LaneArray _delivered = new(site.Layout, symbols.Field);
    private readonly LaneArray _predicted = new(site.Layout, symbols.Field);
    private readonly LaneBuffer<ComplexLanes> _linear = new(site.Antennas);
    private readonly LaneBuffer<ComplexLanes> _column = new(exchange.Setup.Streams);
    private readonly LaneBuffer<RealLanes> _distortion = new(exchange.Setup.Streams);
    private readonly BlockSums[] _sums = new BlockSums[site.Layout.Blocks];

    public Beliefs Result { get; } = new(site.Layout, exchange.Setup.Streams);

    public void Accept(Phase phase, int source, MessageArray[] message)
    {
        _heard.Add((LaneArray)message[0], isFirst: source == 0);
        ((LaneArray)message[1]).CopyInto(_samples, site.FirstAntennas[source]);
        _pilots.Take(source, (LaneArray)message[2]);
        ((LaneArray)message[^1]).CopyInto(_channel, site.FirstAntennas[source] * _streams);
    }

    public MessageArray[] Answer(int round) => throw new NotSupportedException();

    public void End(int round)
    {
        var weights = _pilots.Precode();
        Array.Clear(_sums);
        for (var group = 0; group < _layout.Groups; group++)
        {
            Predict(group, weights.Complexes(group));
        }

        for (var group = 0; group < _layout.Groups; group++)
        {
            Scale(group, LaneMatrix.Energy(weights.Complexes(group)));
        }

        for (var stream = 0; stream < _streams; stream++)
        {
            CorrectInterference(stream);
        }

        for (var group = 0; group < _layout.Groups; group++)
        {
            users.Receive(group, _heard, _gains.Complexes(group), _distortion.Span, Result);
        }

        Result.DiscardUnusable();
    }

    /// <summary>Finds G, and compares what it predicts with what the data did.</summary>
    [MethodImpl(Kernel)]
    private void Predict(int group, ReadOnlySpan<ComplexLanes> weights)
    {
        Span<ComplexLanes> channel = _channel.Complexes(group), gains = _gains.Complexes(group);
        for (var j = 0; j < _streams; j++)
        {
            LaneMatrix.TransposeTimes(channel, weights.Slice(j * site.Antennas, site.Antennas), _column.Span);
            for (var k = 0; k < _streams; k++)
            {
                gains[(k * _streams) + j] = _column.Span[k];
            }
        }

        for (var tile = group * _layout.Depth; tile < (group + 1) * _layout.Depth; tile++)
        {
            Span<ComplexLanes> delivered = _delivered.Complexes(tile), predicted = _predicted.Complexes(tile);
            LaneMatrix.TransposeTimes(weights, symbols.Complexes(tile), _linear.Span);
            LaneMatrix.TransposeTimes(channel, _samples.Complexes(tile), delivered);
            LaneMatrix.Times(gains, symbols.Complexes(tile), predicted);
            var (sent, linear) = (LaneMatrix.Energy(_samples.Complexes(tile)), LaneMatrix.Energy(_linear.Span));
            var (match, expected) = (LaneMatrix.InnerProduct(predicted, delivered).Re, LaneMatrix.Energy(predicted));
            for (var lane = 0; lane < Count; lane++)
            {
                if (_layout.VectorsOf(tile)[lane] != LaneLayout.Empty)
                {
                    ref var sums = ref _sums[_layout.BlocksOf(group)[lane]];
                    sums = new(
                        sums.Sent + sent[lane], sums.Linear + linear[lane], sums.Match + match[lane],
                        sums.Expected + expected[lane]);
                }
            }
        }
    }

    /// <summary>Scales x so that ‖W‖² is the array's power, and G by least squares to what the users then get.</summary>
    [MethodImpl(Kernel)]
    private void Scale(int group, RealLanes power)
    {
        RealLanes ofSamples = default, ofGains = default;
        for (var lane = 0; lane < Count && _layout.BlocksOf(group)[lane] is not LaneLayout.Empty and var block; lane++)
        {
            if (_sums[block] is { Sent: > 0, Expected: > 0 } sums)
            {
                var scale = Math.Sqrt(exchange.PowerOf(site.Antennas) / (double)power[lane] * sums.Linear / sums.Sent);
                ofSamples = ofSamples.WithElement(lane, (float)scale);
                ofGains = ofGains.WithElement(lane, (float)(scale * sums.Match / sums.Expected));
            }
        }

        var first = group * _layout.Depth;
        LaneMatrix.Scale(_heard.Complexes(first, _layout.Depth), ofSamples);
        LaneMatrix.Scale(_delivered.Complexes(first, _layout.Depth), ofSamples);
        LaneMatrix.Scale(_predicted.Complexes(first, _layout.Depth), ofGains);
        LaneMatrix.Scale(_gains.Complexes(group), ofGains);
    }

    /// <summary>
    /// Fits the interference that a user's antenna expects to what it gets in the batch. The rest is distortion.
    /// </summary>
    /// <remarks>Pilots that were rounded show interference that is not there, and hide the rounding of the data.</remarks>
    [MethodImpl(Kernel)]
    private void CorrectInterference(int stream)
    {
        var (layers, first) = (users.Layers, stream / users.Layers * users.Layers);
        double all = 0, match = 0, predicted = 0;
        for (var tile = 0; tile < _layout.Tiles; tile++)
        {
            var row = _gains.Complexes(_layout.GroupOf(tile))[(stream * _streams)..];
            var own = LaneMatrix.Dot(row.Slice(first, layers), symbols.Complexes(tile)[first..]);
            var (got, expected) = (_delivered.Complexes(tile)[stream] - own, _predicted.Complexes(tile)[stream] - own);
            var isUsed = Vector.AsVectorSingle(Vector.IsPositive(new Vector<int>(_layout.VectorsOf(tile))));
            all += Vector.Sum(got.Energy & isUsed);
            match += Vector.Sum(got.Dot(expected) & isUsed);
            predicted += Vector.Sum(expected.Energy & isUsed);
        }

        var factor = predicted > 0 ? match / predicted : 0;
        _distortion.Span[stream] = Of((float)(Math.Max(all - (factor * match), 0) / _layout.Vectors));
        for (var group = 0; group < _layout.Groups; group++)
        {
            var row = _gains.Complexes(group).Slice(stream * _streams, _streams);
            LaneMatrix.Scale(row[..first], Of((float)factor));
            LaneMatrix.Scale(row[(first + layers)..], Of((float)factor));
        }
    }

    /// <summary>Over a block's vectors: ‖x‖², ‖Ws‖², the real part of (Gs)ᴴHᵀx, and ‖Gs‖².</summary>
    private readonly record struct BlockSums(double Sent, double Linear, double Match, double Expected);
}
