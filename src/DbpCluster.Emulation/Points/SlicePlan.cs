using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Emulation.Points;

/// <summary>The unit of work: some consecutive vectors of one frame. Whole coherence blocks, or a part of one.</summary>
internal readonly record struct Slice(int FirstVector, int Vectors);

/// <summary>Cuts a frame into slices that keep messages and memory small.</summary>
/// <remarks>The cuts follow from the scenario alone. Otherwise quantization would make the counts depend on the machine.</remarks>
internal sealed class SlicePlan
{
    private const double RealsPerMessage = 128 * 1024;
    private const double RealsInMemory = 4 * 1024 * 1024;
    private const double RealsInNetwork = 4 * RealsInMemory;
    private const int FewestVectors = 8;
    private const int MostVectors = 1024;

    public SlicePlan(Scenario scenario, Topology topology, SignalChain chain)
    {
        var (grid, exchange, clusters) = (scenario.Grid, chain.Exchange, topology.Edges.Select(edge => edge.View).ToList());

        // The first message and the last, which are the largest.
        int[] ends = chain.HasAir ? [0, chain.Steps.AirStep] : chain.Steps.Rounds > 1 ? [0, chain.Steps.Phases.Count - 1] : [0];
        IEnumerable<Field> Sent(ClusterView cluster) => ends.SelectMany(step => chain.Steps[step].Fields(cluster));
        var message = clusters.Max(cluster =>
            grid.RealsPerVector(chain.HasAir ? chain.Steps[0].Fields(cluster) : Sent(cluster)));
        var memory = clusters.Sum(cluster => grid.RealsPerVector(
        [
            Field.Complex(cluster.Antennas), Observation.ChannelField(cluster.Antennas, cluster.Streams), .. Sent(cluster),
            .. exchange.Kept(cluster), Observation.ChannelField(cluster.Antennas, scenario.Interferers),
        ]));
        var vectors = (int)Math.Clamp(Math.Min(RealsPerMessage / message, RealsInMemory / memory), FewestVectors, MostVectors);
        if (scenario.IsNetwork)
        {
            // Each part of a block draws and estimates H again, which with few antennas costs more than many vectors do.
            vectors = Math.Max(vectors, (int)Math.Min(scenario.Coherence, RealsInNetwork / memory));
        }

        if (Sent(clusters[0]).Any(field => field.PerBlock))
        {
            // What goes once per block goes again with each part of a block, so only the size of y may part one.
            vectors = Math.Max(vectors, Math.Min(scenario.Coherence, (int)(RealsInMemory / scenario.Antennas)));
        }

        // A field per frame needs all of it, a field per window needs whole windows, and O-RAN's blocks need whole PRBs.
        var fields = exchange.Sequence.Phases.SelectMany(phase => phase.Fields(clusters[0])).ToList();
        var sharing = fields.Select(field => (long)field.SharedBy)
            .Append(exchange.IsByPrb ? BlocksInWholePrbs(grid) : 1).Aggregate(Euclid.LeastCommonMultiple);
        var isOneSlice = fields.Exists(field => field.PerFrame) || (exchange.IsByPrb && grid.HasSeveralShortBlocks);
        int? unit = isOneSlice ? grid.Vectors
            : sharing > 1 ? (int)Math.Min(sharing * grid.Coherence, grid.Vectors)
            : null;

        // A part of a frame may end in one short block, but not in several. A plug-in's blocks of a batch have one length.
        var whole = !isOneSlice && (exchange.IsOpenEnded || grid.BlocksInTime > 1) ? grid.InWholeBlocks : grid.Vectors;
        Slices =
        [
            .. Cut(whole, grid.Coherence, vectors, unit),
            .. from block in Enumerable.Range(0, whole < grid.Vectors ? grid.BlocksInTime : 0)
               from slice in Cut(grid.ShortBlock, grid.Coherence, vectors)
               select slice with { FirstVector = whole + (block * grid.ShortBlock) + slice.FirstVector },
        ];
        BytesInMemory = (long)(memory * Math.Max(Slices[0].Vectors, FewestVectors) * sizeof(float));
    }

    public IReadOnlyList<Slice> Slices { get; }

    /// <summary>A slice that is quick to run.</summary>
    public int WarmUpVectors => Math.Min(Slices[0].Vectors, FewestVectors);

    /// <summary>About what one slice in flight holds, over all nodes.</summary>
    public long BytesInMemory { get; }

    /// <summary>The fewest blocks that end with a PRB, in all symbols.</summary>
    private static long BlocksInWholePrbs(FrameGrid grid) =>
        Euclid.LeastCommonMultiple(
            grid.BlockSubcarriers, NrCarrier.SubcarriersPerPrb) / grid.BlockSubcarriers * grid.BlocksInTime;

    private static IEnumerable<Slice> Cut(int frame, int coherence, int most, int? needed = null)
    {
        // A multiple of eight blocks, or of eight vectors within one, fills the SIMD lanes.
        int[] units = needed is { } least
            ? [frame, (int)Math.Min(Euclid.LeastCommonMultiple(least, FewestVectors * coherence), frame), least]
            : [frame, FewestVectors * coherence, coherence, FewestVectors];
        var unit = units.FirstOrDefault(candidate => candidate > 0 && candidate <= most, units[^1]);
        var length = Math.Max(most / unit, 1) * unit;
        for (int first = 0, end; first < frame; first = end)
        {
            end = Math.Min(Math.Min(first + length, frame), length < coherence ? ((first / coherence) + 1) * coherence : frame);
            yield return new Slice(first, end - first);
        }
    }
}
