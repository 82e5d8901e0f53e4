using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Phy.Chain;

/// <summary>A cluster's radio and its front end, which fill its observation. It is for one thread at a time.</summary>
internal sealed class ClusterInput : IClusterInput
{
    // A cluster's own draws are numbered as blocks far beyond any frame, so they have nothing of its true channels.
    private const uint FirstOwnBlock = 1u << 30;

    private readonly RadioChain _chain;
    private readonly Observation _output;
    private readonly ClusterView _view;
    private readonly ClusterRadio _radio;
    private readonly WindowSampler _sampler;
    private readonly Reception _reception;
    private readonly IClusterFrontEnd _frontEnd;
    private readonly MessageArray _pilots;
    private ClusterInput? _ofOwnDraws;

    public ClusterInput(RadioChain chain, Observation output, ClusterView view, bool transmits)
    {
        (_chain, _output, _view, _sampler) = (chain, output, view, new(chain.Radio));
        (_reception, _frontEnd) = chain.CreateFrontEnd(output, view);
        _radio = new(chain.Radio, _reception, output.Layout, transmits);
        _pilots = Split.IsAtFusion && chain.Radio.HasPilots
            ? MessageArray.Of(output.Layout, Split.Received(view.Antennas, view.Streams)[1])
            : output.Channel;
        output.Input = this;
    }

    public LaneArray TrueChannel => _radio.TrueChannel;

    public MessageArray[] Received => Split.SendsResiduals ? [_output.Received, _pilots, Residuals] : [_output.Received, _pilots];

    public LaneArray Residuals => _reception.AllResiduals;

    private SplitSetup Split => _chain.Radio.Split;

    /// <summary>Fills the observation for a batch of symbols x. With none, the cluster only learns its H.</summary>
    /// <remarks>The exchange completes it where the covariance is joint, and fusion does where it has the front end.</remarks>
    public void Observe(BatchPlace place, LaneArray? symbols)
    {
        _output.Place = place;
        _output.Noise.All.Fill(Lanes.Of(_chain.NoiseVariance));

        // Group by group, so that the front end finds the radio's output in the cache.
        for (var index = 0; index < _output.Layout.Groups; index++)
        {
            var group = MoveTo(index);
            using var lent = _radio.Receive(group, symbols);
            if (Split.Residuals is not null && (Split.SendsResiduals || !Split.IsAtFusion))
            {
                _sampler.Residuals(group, _reception.Residuals);
            }

            if (Split.IsAtFusion)
            {
                KeepPilots(group);
                continue;
            }

            _frontEnd.Estimate(group);
            if (symbols is not null && !Split.IsJoint)
            {
                _frontEnd.Whiten(group);
            }
        }
    }

    public LaneArray Whiten(LaneArray directions)
    {
        _reception.JointDirections = directions;
        for (var index = 0; index < _output.Layout.Groups; index++)
        {
            _frontEnd.Whiten(MoveTo(index));
        }

        return _reception.AllInterferers;
    }

    public void Sound(LaneArray sounding)
    {
        for (var index = 0; index < _output.Layout.Groups; index++)
        {
            _sampler.Sounding(MoveTo(index), sounding.Complexes(index));
        }
    }

    public Observation DrawOwn(int draw)
    {
        var own = _ofOwnDraws ??= new(_chain, new(new(Lanes.Count, 1), _view.Antennas, _view.Streams), _view, transmits: false);
        var group = _chain.GroupOf(_output.Place with { FirstVector = 0 }, _view, _output.Layout, 0) with
        {
            Layout = own._output.Layout,
            Blocks = Vector<uint>.Indices + new Vector<uint>(FirstOwnBlock + (uint)draw),
        };
        using var lent = own._radio.Receive(group, symbols: null);
        own._frontEnd.Estimate(group);
        own._frontEnd.Whiten(group);
        return own._output;
    }

    private BlockGroup MoveTo(int index) => _chain.GroupOf(_output.Place, _view, _output.Layout, _reception.Group = index);

    /// <summary>Writes a group's pilots as they cross a link: each once, however many streams share it.</summary>
    private void KeepPilots(in BlockGroup group)
    {
        if (_pilots is FrameValues symbols && group.Index == 0)
        {
            _reception.SlotPilots!.Copy(symbols, firstAntenna: 0, toMessage: true);
        }
        else if (Split.Pilots is { } pilots)
        {
            var streams = group.Drop.Streams;
            Span<ComplexLanes> heard = _output.Channel.Complexes(group.Index), kept = ((LaneArray)_pilots).Complexes(group.Index);
            for (var at = 0; at < heard.Length; at++)
            {
                kept[(at / streams.Count * pilots) + streams[at % streams.Count].Pilot] = heard[at];
            }
        }
    }
}
