using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>What fusion's sides of a plug-in's detector and precoder share.</summary>
internal abstract class PluginAtFusion(PluginSetup plugin, FusionSite site) : PluginSide(plugin, site.Layout, Topology.Fusion)
{
    /// <summary>A plug-in that needs more has most likely forgotten to stop.</summary>
    public const int MostRounds = 10_000;

    protected override BatchPlace Place => site.Place;

    protected override LaneArray[]? Feedback => site.Feedback;

    /// <summary>Calls the plug-in with what has come, and in round 0 with these further arrays to keep.</summary>
    protected PipeMessage Ask(params BlockArray[] given)
    {
        var links = site.Topology.Edges;
        var request = new PipeMessage(PipeMessage.Round) { Messages = Adds && Up.Count > 0 ? [SumOfUp()] : Up };
        return Call(Round > 0 ? request : Beginning(
            request, site.Noise.Reals(0)[0][0], [.. links.Select(edge => edge.View.Antennas)],
            [Served(site.Serving, [.. links.Select(edge => edge.Cluster)]), .. given]));
    }

    /// <summary>The message that begins a further round, unless there have been too many.</summary>
    protected BlockArray[] FurtherRound(PipeMessage answer, string lack, string ending) => Round + 1 < MostRounds
        ? MessageOf(answer)
        : throw Failure(
            $"{lack} after {MostRounds:N0} rounds, which is the limit. "
            + $"A message begins a further round, and only {ending} the batch.");
}
