using System.Numerics;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Phy.Chain;

/// <summary>Stages 1 to 3 at one SNR: the way from the users' symbols and pilots to each cluster's H and y.</summary>
/// <remarks>A downlink uses it too, since its clusters learn H from uplink pilots.</remarks>
internal sealed class RadioChain
{
    private readonly DropSource _drops;
    private readonly FrontEndPlan _frontEnd;
    private readonly double[] _variations;

    /// <param name="model">Where H comes from.</param>
    /// <param name="drops">The streams and their powers.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="seed">The scenario's seed.</param>
    /// <param name="frontEnd">Interference and converters. Null is none and ideal ones.</param>
    /// <param name="panel">What the clusters know of their columns. With null, they take their antennas as independent.</param>
    public RadioChain(
        ChannelModel model, DropSource drops, FrameGrid grid, bool pilots, long seed, FrontEndSettings? frontEnd = null,
        PanelStatistics? panel = null)
    {
        (_drops, _frontEnd) = (drops, new(drops, model as ISlotStatistics, grid, pilots, frontEnd ?? new(), panel));
        Radio = new(model, grid, drops.NominalLevels, _frontEnd.Drift, pilots, _frontEnd.Settings, seed);
        var ageing = drops.NominalLevels.Powers.Select((power, stream) => power * model.AgeingOf(stream)).Sum();
        NoiseVariance = _frontEnd.NoiseVariance + (float)ageing;
        _variations = [.. drops.Streams.Select((_, stream) => panel?.Variation[stream].Diagonal().Average(one => one.Real)
            ?? _frontEnd.Drift.VariationOf(stream))];
    }

    public SimulatedRadio Radio { get; }

    /// <summary>The N0 to detect or precode with, at the scale of the observations. It includes the errors of H.</summary>
    public float NoiseVariance { get; }

    /// <summary>
    /// The noise at one of a user's antennas while the array sends this power: thermal, and from the variation of H.
    /// </summary>
    public float NoiseAtUser(int stream, PowerLevels levels, float power) =>
        _frontEnd.Drift.ThermalNoise(levels) + (float)(_variations[stream] * levels.Powers[stream] * power);

    /// <summary>The radio and the front end that fill this observation, of the antennas from that one on.</summary>
    public AtCluster Into(Observation cluster, int firstAntenna, bool transmits = false) =>
        new(this, cluster, new(firstAntenna, cluster.Antennas, cluster.Streams), transmits);

    /// <summary>The same for each cluster of an exchange that runs in one process.</summary>
    public AtCluster[] Into(IEnumerable<Observation> clusters, Topology topology) =>
        [.. clusters.Zip(topology.Edges, (cluster, edge) => Into(cluster, edge.View.FirstAntenna))];

    /// <summary>One group of a batch, with its frame's drop.</summary>
    public BlockGroup GroupOf(BatchPlace place, ClusterView cluster, LaneLayout layout, int index) =>
        _frontEnd.WithLevels(BlockGroup.Of(_drops[place.Frame], cluster, Radio.Grid, layout, index, place.FirstVector));

    /// <summary>It is for one thread at a time.</summary>
    internal sealed class AtCluster
    {
        // A cluster's own draws are numbered as blocks far beyond any frame, so they have nothing of its true channels.
        private const uint FirstOwnBlock = 1u << 30;

        private readonly RadioChain _chain;
        private readonly Observation _output;
        private readonly ClusterView _view;
        private readonly ClusterRadio _radio;
        private readonly IClusterFrontEnd _frontEnd;
        private AtCluster? _ofOwnDraws;

        public AtCluster(RadioChain chain, Observation output, ClusterView view, bool transmits)
        {
            var reception = new Reception(output, chain.Radio.Settings, chain.Radio.HasPilots);
            (_chain, _output, _view) = (chain, output, view);
            _radio = new(chain.Radio, reception, output.Layout, transmits);
            _frontEnd = chain._frontEnd.CreateFrontEnd(reception, view);
            output.DrawOwn = DrawOwn;
        }

        public LaneArray TrueChannel => _radio.TrueChannel;

        /// <summary>Fills the observation for a batch of symbols x. With none, the cluster only learns its H.</summary>
        public void Observe(BatchPlace place, LaneArray? symbols)
        {
            _output.Place = place;
            _output.Noise.All.Fill(Lanes.Of(_chain.NoiseVariance));

            // Group by group, so that the front end finds the radio's output in the cache.
            for (var index = 0; index < _output.Layout.Groups; index++)
            {
                var group = _chain.GroupOf(place, _view, _output.Layout, index);
                using var lent = _radio.Receive(group, symbols);
                if (symbols is null)
                {
                    _frontEnd.Estimate(group);
                }
                else
                {
                    _frontEnd.EstimateAndWhiten(group);
                }
            }
        }

        private Observation DrawOwn(int draw)
        {
            var own = _ofOwnDraws ??=
                new(_chain, new(new(Lanes.Count, 1), _view.Antennas, _view.Streams), _view, transmits: false);
            var group = _chain.GroupOf(_output.Place with { FirstVector = 0 }, _view, _output.Layout, 0) with
            {
                Layout = own._output.Layout,
                Blocks = Vector<uint>.Indices + new Vector<uint>(FirstOwnBlock + (uint)draw),
            };
            using var lent = own._radio.Receive(group, symbols: null);
            own._frontEnd.EstimateAndWhiten(group);
            return own._output;
        }
    }
}
