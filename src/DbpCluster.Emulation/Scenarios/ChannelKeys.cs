using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys under <c>channel</c>. A model declares those that are its own.</summary>
internal static class ChannelKeys
{
    public const string Section = "channel";
    public const string Prefix = Section + ".";

    public static readonly KeyTable Table = new();

    public static readonly Key<ChannelKind> Model = Table.Add(
        new Key<ChannelKind>("channel.model", Rules.Choice(Catalogue.Channels), Catalogue.Channels.Default, "Where H comes from.")
        { Column = "channel" });

    public static readonly Key<int> Coherence = Table.Add(new Key<int>(
        "channel.coherence", Rules.Count(1, 1_000_000_000), "Symbol vectors for which H stays fixed, never beyond a frame.")
    {
        Column = "coherence",
        Default = scenario => scenario.HasCarrier ? scenario.Coherence : scenario.IsNetwork ? CellFreeKeys.UsualCoherence : 16,
        InEffect = scenario => scenario.Coherence,
        Follows = scenario => scenario.HasCarrier,
    });

    public static readonly Key<double> PowerSpreadDb = Table.Add(new Key<double>(
        "channel.power_spread_db", Rules.Number(0, 100), 0, "The users' powers are spaced evenly in dB over this range."));

    public static readonly IReadOnlyList<ValueKey> ModelOptions = Table.AddAll(
        Catalogue.Channels.Options.Select(
            option => OptionKeys.Of(option, Model, scenario => scenario.Channel.Defaults.Find(option.Name))));
}
