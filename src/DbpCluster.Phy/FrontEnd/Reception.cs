using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What reaches one cluster from its antennas: the radio's output and the front end's input.</summary>
/// <remarks>
/// To save a copy, <see cref="Samples"/> and <see cref="Channel"/> are the arrays that the front end turns into the detector's
/// y and H. The spans are those of one <see cref="BlockGroup"/>.
/// </remarks>
internal sealed class Reception
{
    private readonly Observation _output;
    private readonly LaneArray _whiteNoise, _onPilots;
    private readonly bool _keepsGroups;

    public Reception(Observation output, FrontEndSettings settings, bool pilots, SplitSetup split)
    {
        (_output, _keepsGroups) = (output, split.IsJoint || split.SendsResiduals);
        var (layout, antennas) = (_keepsGroups ? output.Layout : new(1, 1), output.Antennas);
        AllInterferers =
            new(layout, Observation.ChannelField(antennas, split.Residuals is null ? settings.Interferers : split.Directions));
        AllResiduals = new(layout, split.Residuals?.FieldOf(antennas) ?? Field.Complex(0));
        _whiteNoise = new(layout, Field.NonNegative(antennas).OncePerBlock());
        _onPilots = new(layout, Observation.ChannelField(pilots && !settings.IsIdeal ? output.Streams : 0, antennas));
    }

    /// <summary>The group whose spans it gives. Unless they are needed later, all groups use the same memory in turn.</summary>
    public int Group { get; set => field = _keepsGroups ? value : 0; }

    /// <summary>y.</summary>
    public LaneArray Samples => _output.Received;

    /// <summary>With flat pilots, each stream's pilot after despreading: H plus noise. With perfect CSI, H itself.</summary>
    /// <remarks>With <see cref="SlotPilots"/>, the radio does not write it.</remarks>
    public LaneArray Channel => _output.Channel;

    /// <summary>With pilots on a selective channel, what was heard of them. The radio lends it for this group only.</summary>
    public SlotPilots? SlotPilots { get; set; }

    public LaneArray AllInterferers { get; }

    public LaneArray AllResiduals { get; }

    /// <summary>G, as [antenna][interferer]. Interference and distortion have the covariance D + G·Gᴴ.</summary>
    /// <remarks>Where there are <see cref="Residuals"/>, the radio writes only the converters' part of D, and no G.</remarks>
    public Span<ComplexLanes> Interferers => AllInterferers.Complexes(Group);

    /// <summary>D, by antenna.</summary>
    public Span<RealLanes> WhiteNoise => _whiteNoise.Reals(Group);

    /// <summary>Samples of interference and noise alone, as [antenna][sample]. They are scaled to noise of variance 1.</summary>
    public Span<ComplexLanes> Residuals => AllResiduals.Complexes(Group);

    /// <summary>With a joint covariance, what fusion has found in all clusters' residuals.</summary>
    public LaneArray? JointDirections { get; set; }

    /// <summary>Behind beams, how many there are. Otherwise null.</summary>
    public int? Beams { get; set; }

    /// <summary>The interference and distortion that one stream's pilot met, by antenna.</summary>
    /// <remarks>An estimate is linear in its pilots, so this part is carried apart and added after the estimator.</remarks>
    public Span<ComplexLanes> OnPilotOf(int stream) =>
        _onPilots.Field.Columns == 0 ? [] : _onPilots.Complexes(Group).Slice(stream * _output.Antennas, _output.Antennas);
}
