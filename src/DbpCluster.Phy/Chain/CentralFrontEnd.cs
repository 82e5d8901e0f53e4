using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Phy.Chain;

/// <summary>The front end at fusion: that of one cluster with all antennas. It is for one thread at a time.</summary>
/// <remarks>
/// The sites of a network have statistics of their own, and a lost cluster leaves a gap. So it works on sections of the array.
/// Whatever the radio tells a front end, or keeps apart from the pilots, is made here from the seed, as it is in a cluster.
/// </remarks>
internal sealed class CentralFrontEnd : ICentralFrontEnd
{
    private readonly RadioChain _chain;
    private readonly FusionSite _site;
    private readonly Observation _whole;
    private readonly WindowSampler _sampler;

    // Each cluster's.
    private readonly Section[] _sections;

    public CentralFrontEnd(RadioChain chain, FusionSite site, Observation whole)
    {
        (_chain, _site, _whole, _sampler) = (chain, site, whole, new(chain.Radio));
        List<List<Edge>> runs = [];
        foreach (var edge in site.Topology.Edges)
        {
            if (site.Serving is null && runs is [.., [.., { View: var last }] run]
                && last.FirstAntenna + last.Antennas == edge.View.FirstAntenna)
            {
                run.Add(edge);
            }
            else
            {
                runs.Add([edge]);
            }
        }

        _sections = [.. runs.SelectMany(run => Enumerable.Repeat(new Section(chain, run, whole), run.Count))];
    }

    private SplitSetup Split => _chain.Radio.Split;

    public void Take(int cluster, MessageArray[] received)
    {
        var (section, view) = (_sections[cluster], _site.Topology.Edges[cluster].View);
        var (reception, first) = (section.Reception, view.FirstAntenna - section.View.FirstAntenna);
        ((LaneArray)received[0]).CopyInto(reception.Samples, first);
        if (received is [_, _, LaneArray residuals])
        {
            residuals.CopyInto(reception.AllResiduals, first * residuals.Field.Series);
        }

        if (received[1] is not LaneArray pilots)
        {
            reception.SlotPilots ??= new(new(0, section.View.Antennas), view.Streams, _chain.Radio.Grid.Subcarriers);
            reception.SlotPilots.Copy((FrameValues)received[1], first, toMessage: false);
            return;
        }

        var streams = GroupOf(view, 0).Drop.Streams;
        int[] columns = [.. streams.Select((stream, k) => Split.Pilots is null ? k : stream.Pilot)];
        for (var group = 0; group < _site.Layout.Groups; group++)
        {
            Span<ComplexLanes> from = pilots.Complexes(group),
            to = reception.Channel.Complexes(group)[(first * columns.Length)..];
            for (int start = 0, at = 0; start < from.Length; start += pilots.Field.Series)
            {
                foreach (var column in columns)
                {
                    to[at++] = from[start + column];
                }
            }
        }
    }

    public void Sound(int cluster, LaneArray sounding)
    {
        for (var group = 0; group < _site.Layout.Groups; group++)
        {
            _sampler.Sounding(GroupOf(_site.Topology.Edges[cluster].View, group), sounding.Complexes(group));
        }
    }

    public void Run(IReadOnlyList<Beamformer>? beams)
    {
        foreach (var section in _sections.Distinct())
        {
            var reception = section.Reception;
            reception.Beams = beams is null ? null : section.Clusters.Sum(edge => beams[edge.Cluster].Count);
            for (var index = 0; index < _site.Layout.Groups; index++)
            {
                var group = GroupOf(section.View, reception.Group = index);
                section.Radio.Describe(group);
                if (Split is { Residuals: not null, SendsResiduals: false })
                {
                    _sampler.Residuals(group, reception.Residuals);
                }

                section.FrontEnd.Estimate(group);
                if (beams is not null)
                {
                    section.Project(beams, index);
                }

                section.FrontEnd.Whiten(group);
            }

            if (reception.Samples != _whole.Received)
            {
                _whole.Take(_site.FirstAntennas[section.Clusters[0].Cluster], reception.Samples, reception.Channel);
            }
        }
    }

    private BlockGroup GroupOf(ClusterView view, int index) => _chain.GroupOf(_site.Place, view, _site.Layout, index);

    /// <summary>Some clusters whose antennas follow each other.</summary>
    private sealed class Section
    {
        public Section(RadioChain chain, List<Edge> clusters, Observation whole)
        {
            (Clusters, View) = (clusters, clusters[0].View with { Antennas = clusters.Sum(edge => edge.View.Antennas) });
            var output = View.Antennas == whole.Antennas ? whole : new(whole.Layout, View.Antennas, View.Streams);
            (Reception, FrontEnd) = chain.CreateFrontEnd(output, View);
            Radio = new(chain.Radio, Reception, whole.Layout, transmits: false);
        }

        public List<Edge> Clusters { get; }

        public ClusterView View { get; }

        public Reception Reception { get; }

        public IClusterFrontEnd FrontEnd { get; }

        public ClusterRadio Radio { get; }

        /// <summary>Leaves of a group's H, and of all that disturbs it, the part that its own beams hear.</summary>
        public void Project(IReadOnlyList<Beamformer> beams, int group)
        {
            Project(beams, group, Reception.Channel.Complexes(group));
            Project(beams, group, Reception.Interferers);
            Project(beams, group, Reception.Residuals);
            for (var stream = 0; stream < View.Streams; stream++)
            {
                Project(beams, group, Reception.OnPilotOf(stream));
            }
        }

        private void Project(IReadOnlyList<Beamformer> beams, int group, Span<ComplexLanes> matrix)
        {
            var columns = matrix.Length / View.Antennas;
            foreach (var (cluster, _, own) in Clusters)
            {
                beams[cluster]
                    .Project(group, matrix.Slice((own.FirstAntenna - View.FirstAntenna) * columns, own.Antennas * columns));
            }
        }
    }
}
