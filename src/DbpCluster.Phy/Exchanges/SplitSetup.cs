using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Exchanges;

/// <summary>What the clusters receive beside their data, and where the front end runs that works on it.</summary>
/// <remarks>By default each cluster's own front end has given it H and y, as the library's caller does.</remarks>
internal sealed record SplitSetup
{
    /// <summary>The frame, if it is a slot of a carrier.</summary>
    public FrameGrid? Slot { get; init; }

    /// <summary>Whether the clusters only receive, and fusion estimates H and whitens.</summary>
    public bool IsAtFusion { get; init; }

    /// <summary>With block fading, P. Null where H is given, or comes from <see cref="HasPilotSymbols"/>.</summary>
    public int? Pilots { get; init; }

    public bool HasPilotSymbols { get; init; }

    /// <summary>The samples of interference and noise alone. Null where their covariance is given.</summary>
    public SampleWindows? Residuals { get; init; }

    /// <summary>The most directions of interference that are taken from those.</summary>
    public int Directions { get; init; }

    /// <summary>Whether the clusters find those directions together.</summary>
    public bool IsJoint { get; init; }

    /// <summary>N, over which joint directions spread.</summary>
    public int ArrayAntennas { get; init; }

    /// <summary>M. Null is the lesser of the streams and a cluster's antennas.</summary>
    public int? Beams { get; init; }

    /// <summary>What beams are chosen from. A window has one set of them. With null, that is each block's H.</summary>
    public SampleWindows? Sounding { get; init; }

    /// <summary>The frames from one sounding to the next, at least 1.</summary>
    public double SoundingPeriod { get; init; } = 1;

    /// <summary>Makes the front end that fills fusion's observation of the whole array.</summary>
    public Func<FusionSite, Observation, ICentralFrontEnd> CreateFrontEnd { get; init; } = (site, whole) =>
        new Joiner(site, whole);

    /// <summary>Makes what rounds an array in place as the links do, for one thread at a time.</summary>
    public Func<LaneLayout, Action<LaneArray>> CreateRounding { get; init; } = _ => _ => { };

    /// <summary>Makes what the links do to each message, for an exchange whose nodes are all in one process.</summary>
    public Func<Topology, LaneLayout, Carrier>? CreateCarrier { get; init; }

    /// <summary>Whether the residuals are a message of their own. Pilot symbols are taken to hold theirs.</summary>
    public bool SendsResiduals => IsAtFusion && Residuals is not null && !HasPilotSymbols;

    /// <summary>Whether each pilot meets the interferers' channel of its own resource element, and not that of a block.</summary>
    /// <remarks>A given G is a block's, and would say too little of that.</remarks>
    public bool InterferesWithPilotSymbols => HasPilotSymbols && Residuals is not null;

    /// <summary>What so many antennas or beams have received: y, then H or the pilots, and then any residuals.</summary>
    public Field[] Received(int rows, int streams) =>
    [
        Field.Complex(rows),
        IsAtFusion && HasPilotSymbols
            ? Field.Complex(rows, NrCarrier.PilotSymbols.Length * Slot!.Subcarriers) with { PerFrame = true }
            : Observation.ChannelField(rows, IsAtFusion ? Pilots ?? streams : streams),
        .. SendsResiduals ? [Residuals!.FieldOf(rows)] : Array.Empty<Field>(),
    ];

    public int BeamsAt(ClusterView cluster) => Beams ?? Math.Min(cluster.Streams, cluster.Antennas);

    /// <summary>Where H and y need no front end, it puts the clusters' rows one above the other.</summary>
    private sealed class Joiner(FusionSite site, Observation whole) : ICentralFrontEnd
    {
        public void Take(int cluster, MessageArray[] received) =>
            whole.Take(site.FirstAntennas[cluster], (LaneArray)received[0], (LaneArray)received[1]);

        public void Sound(int cluster, LaneArray sounding) => throw new NotSupportedException();

        public void Run(IReadOnlyList<Beamformer>? beams)
        {
        }
    }
}
