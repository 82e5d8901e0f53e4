using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Channels;

/// <summary>Everything that a channel model is built from.</summary>
/// <param name="Options">The model's options, with its defaults filled in.</param>
/// <param name="Grid">The frame.</param>
/// <param name="Stored">The rows of a channel from a file.</param>
/// <param name="Antennas">Those of the whole array.</param>
/// <param name="Carrier">The carrier, if the frame is a slot.</param>
/// <param name="Network">The sites and the users, if the scenario is a cell-free network.</param>
internal sealed record ChannelSetup(
    Settings Options, FrameGrid Grid, ChannelRows? Stored, int Antennas, NrCarrier? Carrier = null, Network? Network = null)
{
    /// <summary>Each user's antennas. Its columns of H lie side by side.</summary>
    public int Layers { get; init; } = 1;

    /// <summary>So many seconds before they use H, the clusters have learnt it.</summary>
    public double CsiAge { get; init; }
}

/// <summary>A channel model's entry in the catalogue.</summary>
internal sealed class ChannelKind(string name, Func<ChannelSetup, ChannelModel> create, params (Option, object?)[] options)
    : Entry(name, options)
{
    public bool Fades { get; init; } = true;

    /// <summary>How often this model's frames have changed on their own. See <see cref="StreamVersion"/>.</summary>
    public int Revisions { get; init; }

    /// <summary>The version of the frames that a seed gives. Counts of two versions are never added.</summary>
    public int StreamVersion => CounterRandom.Version + Revisions;

    /// <summary>Whether, with these options, it differs from subcarrier to subcarrier, and so needs a carrier.</summary>
    public Func<Settings, bool> IsSelective { get; init; } = _ => false;

    /// <summary>The one number of users that it can have, if it is limited to one.</summary>
    public int? OnlyUsers { get; init; }

    /// <summary>
    /// The share of the antennas that count as independent, given the options and the users. It is 0 where that is unknown, and
    /// null for a model whose entries are all independent. The interval of an error rate is wider with fewer.
    /// </summary>
    public Func<Settings, int, double>? Independence { get; init; }

    public ChannelModel Create(ChannelSetup setup) => create(setup);
}
