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
/// Unit vectors give W. Where the data's x is not Ws after all, as after a quantizer, pilots that are like data give its linear
/// part instead, and the users take the rest as distortion.
/// </remarks>
/// <param name="exchange">The precoder.</param>
/// <param name="symbols">s.</param>
/// <param name="site">Fusion's.</param>
/// <param name="users">Those who listen.</param>
internal sealed class PilotsToUsers(PilotedPrecoding exchange, LaneArray symbols, FusionSite site, UserTerminals users)
    : IFusionSide
{
    // The share of x's energy that single precision may leave unexplained.
    private const double MostRounding = 1e-5;

    private readonly int _streams = exchange.Setup.Streams;
    private readonly LaneLayout _layout = site.Layout;
    private readonly PrecodedPilots _unitVectors = PrecodedPilots.UnitVectors(exchange, site);
    private readonly LaneArray[] _held =
        [.. site.Topology.Edges.Select(
            link => new LaneArray(site.Layout, Observation.ChannelField(link.View.Antennas, link.View.Streams)))];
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
    private PrecodedPilots? _likeData;
    private double[]? _factors;

    public Beliefs Result { get; } = new(site.Layout, exchange.Setup.Streams);

    public void Accept(Phase phase, int source, MessageArray[] message)
    {
        _heard.Add((LaneArray)message[0], isFirst: source == 0);
        ((LaneArray)message[1]).CopyInto(_samples, site.FirstAntennas[source]);
        ((LaneArray)message[2]).All.CopyTo(_held[source].All);
        ((LaneArray)message[^1]).CopyInto(_channel, site.FirstAntennas[source] * _streams);
    }

    public MessageArray[] Answer(int round) => throw new NotSupportedException();

    public void End(int round)
    {
        var pilots = _unitVectors;
        pilots.Precode(_held);
        if (!exchange.IsLinear && !IsProportional(pilots.Weights))
        {
            (pilots = _likeData ??= PrecodedPilots.LikeData(exchange, site)).Precode(_held);
        }

        for (var group = 0; group < _layout.Groups; group++)
        {
            Predict(group, pilots);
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

    /// <summary>Whether each block's x is a multiple of its Ws. If so, it sets those factors.</summary>
    /// <remarks>
    /// A precoder may normalize a block by its data, and that block's pilots would have shared the factor. But in a block of one
    /// vector, the factor would tell the users of its symbols.
    /// </remarks>
    [MethodImpl(Kernel)]
    private bool IsProportional(LaneArray weights)
    {
        var sums = new (double Sent, double Linear, double Match)[_layout.Blocks];
        for (var tile = 0; tile < _layout.Tiles; tile++)
        {
            var group = _layout.GroupOf(tile);
            Span<ComplexLanes> x = _samples.Complexes(tile), linear = _linear.Span;
            LaneMatrix.TransposeTimes(weights.Complexes(group), symbols.Complexes(tile), linear);
            var (sent, expected, match) =
                (LaneMatrix.Energy(x), LaneMatrix.Energy(linear), LaneMatrix.InnerProduct(linear, x).Re);
            for (var lane = 0; lane < Count; lane++)
            {
                if (_layout.VectorsOf(tile)[lane] != LaneLayout.Empty)
                {
                    ref var sum = ref sums[_layout.BlocksOf(group)[lane]];
                    sum = (sum.Sent + sent[lane], sum.Linear + expected[lane], sum.Match + match[lane]);
                }
            }
        }

        var factors = Array.ConvertAll(sums, sum => _layout.Coherence > 1 && sum.Match > 0 ? sum.Match / sum.Linear : 1);
        var fits = sums.Zip(factors, (sum, factor) =>
            sum.Sent - (2 * factor * sum.Match) + (factor * factor * sum.Linear) <= MostRounding * sum.Sent)
                .All(isClose => isClose);
        _factors = fits ? factors : null;
        return fits;
    }

    /// <summary>Finds G, and scales the samples and the gains to the array's power.</summary>
    [MethodImpl(Kernel)]
    private void Predict(int group, PrecodedPilots pilots)
    {
        RealLanes ofGains = default, ofSamples = default;
        for (var lane = 0; lane < Count && _layout.BlocksOf(group)[lane] is not LaneLayout.Empty and var block; lane++)
        {
            var scale = pilots.Powers[block] > 0 ? Math.Sqrt(exchange.PowerOf(site.Antennas) / pilots.Powers[block]) : 0;
            ofGains = ofGains.WithElement(lane, (float)scale);
            ofSamples = ofSamples.WithElement(lane, (float)(scale / (_factors?[block] ?? 1)));
        }

        Span<ComplexLanes> channel = _channel.Complexes(group), gains = _gains.Complexes(group);
        for (var j = 0; j < _streams; j++)
        {
            LaneMatrix.TransposeTimes(
                channel, pilots.Weights.Complexes(group).Slice(j * site.Antennas, site.Antennas), _column.Span);
            for (var k = 0; k < _streams; k++)
            {
                gains[(k * _streams) + j] = _column.Span[k] * ofGains;
            }
        }

        for (var tile = group * _layout.Depth; tile < (group + 1) * _layout.Depth; tile++)
        {
            LaneMatrix.Times(gains, symbols.Complexes(tile), _predicted.Complexes(tile));
            LaneMatrix.TransposeTimes(channel, _samples.Complexes(tile), _delivered.Complexes(tile));
            LaneMatrix.Scale(_delivered.Complexes(tile), ofSamples);
            LaneMatrix.Scale(_heard.Complexes(tile), ofSamples);
        }
    }

    /// <summary>
    /// Fits the interference that a user's antenna expects to what it gets in the batch. The rest is distortion.
    /// </summary>
    /// <remarks>Where the pilots were distorted too, they show some interference that is not there.</remarks>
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
}
