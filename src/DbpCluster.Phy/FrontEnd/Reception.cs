using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What reaches one cluster from its antennas: the radio's output and the front end's input.</summary>
/// <remarks>
/// To save a copy, <see cref="Samples"/> and <see cref="Channel"/> are the arrays that the front end turns into the detector's
/// y and H. The other members hold one <see cref="BlockGroup"/> at a time.
/// </remarks>
internal sealed class Reception(Observation output, FrontEndSettings settings, bool pilots)
{
    private readonly LaneBuffer<ComplexLanes> _interferers = new(output.Antennas * settings.Interferers);
    private readonly LaneBuffer<RealLanes> _whiteNoise = new(output.Antennas);
    private readonly LaneBuffer<ComplexLanes> _onPilots = new(pilots && !settings.IsIdeal ? output.Antennas * output.Streams : 0);

    /// <summary>y.</summary>
    public LaneArray Samples => output.Received;

    /// <summary>With flat pilots, each stream's pilot after despreading: H plus noise. With perfect CSI, H itself.</summary>
    /// <remarks>With <see cref="SlotPilots"/>, the radio does not write it.</remarks>
    public LaneArray Channel => output.Channel;

    /// <summary>With pilots on a selective channel, what was heard of them. It is lent for this group only.</summary>
    public SlotPilots? SlotPilots { get; set; }

    /// <summary>G, as [antenna][interferer]. The cluster is told that interference and distortion have the
    /// covariance D + G·Gᴴ.</summary>
    public Span<ComplexLanes> Interferers => _interferers.Span;

    /// <summary>D, by antenna.</summary>
    public Span<RealLanes> WhiteNoise => _whiteNoise.Span;

    /// <summary>The interference and distortion that one stream's pilot met, by antenna.</summary>
    /// <remarks>An estimate is linear in its pilots, so this part is carried apart and added after the estimator.</remarks>
    public Span<ComplexLanes> OnPilotOf(int stream) => _onPilots.Span.Slice(stream * output.Antennas, output.Antennas);
}
