using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The front end of a cluster that has columns of a panel. It estimates and whitens in their modes.</summary>
/// <remarks>The results are taken back to the antennas. So where H has no error, it comes out as it went in.</remarks>
internal sealed class PanelFrontEnd : IClusterFrontEnd
{
    private readonly FrontEndPlan _plan;
    private readonly Reception _reception;
    private readonly ModeBasis _basis;
    private readonly Mode[] _modes;
    private readonly Whitener _whitener;
    private readonly InterferenceEstimator? _interference;
    private readonly DisturbedPilots? _disturbedPilots;

    public PanelFrontEnd(FrontEndPlan plan, Reception reception, (ModeBasis Basis, Mode[] Modes) cluster)
    {
        var (antennas, settings, strongest) =
            (cluster.Modes.Length, plan.Settings, cluster.Modes.MaxBy(mode => mode.Power)!);
        (_plan, _reception, (_basis, _modes), _whitener) = (plan, reception, cluster, new(antennas, plan.Directions));
        _interference = plan.CreateInterferenceEstimator(Array.ConvertAll(_modes, mode => mode.Power));
        if (!settings.IsIdeal && strongest.Filters is { } filters)
        {
            float[] amplitudes = [.. _modes.Select(mode => (float)Math.Sqrt(NoiseGainOf(mode) / NoiseGainOf(strongest)))];
            _disturbedPilots = new(plan, new SlotEstimator(filters, plan.Drift), strongest.Levels, amplitudes, _interference);
        }

        static double NoiseGainOf(Mode mode) => Math.Max(mode.Filters!.For(null).Sum(stream => stream.In(0).Filter.Energy), Tiny);
    }

    public void Estimate(in BlockGroup group)
    {
        if (_reception.SlotPilots is { } pilots)
        {
            pilots.InModes.Estimate(group, _basis, _modes, _reception.Channel.Complexes(group.Index));
            _basis.Apply(_reception.Channel.Complexes(group.Index), isByAntenna: true, toModes: false);
        }
    }

    [MethodImpl(Kernel)]
    public void Whiten(in BlockGroup group)
    {
        var channel = _reception.Channel.Complexes(group.Index);
        var samples = _reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
        _basis.Apply(channel, isByAntenna: true, toModes: true);
        _basis.Apply(samples, isByAntenna: false, toModes: true);
        TakeNoiseToModes(group);
        _plan.Whiten(_whitener, _reception, channel, samples);
        _basis.Apply(channel, isByAntenna: true, toModes: false);
        _basis.Apply(samples, isByAntenna: false, toModes: false);
        _basis.Apply(_plan.Split.IsJoint ? _reception.Interferers : [], isByAntenna: true, toModes: false);
    }

    /// <summary>Leaves D and G of all noise in the reception.</summary>
    [MethodImpl(Kernel)]
    private void TakeNoiseToModes(in BlockGroup group)
    {
        var diagonal = _reception.WhiteNoise;
        if (_plan.Settings.IsIdeal)
        {
            diagonal.Clear();
        }

        _basis.Average(diagonal);
        _interference?.Apply(_reception);
        _basis.Apply(_reception.Interferers, isByAntenna: true, toModes: true);
        for (var stream = 0; _disturbedPilots is not null && stream < group.Cluster.Streams; stream++)
        {
            _basis.Apply(_reception.OnPilotOf(stream), isByAntenna: false, toModes: true);
        }

        _disturbedPilots?.Apply(group, _reception);
        for (var mode = 0; mode < diagonal.Length; mode++)
        {
            diagonal[mode] += Of(_modes[mode].Noise);
        }
    }
}
