using DbpCluster.Emulation.Values;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys under <c>link</c>.</summary>
internal static class LinkKeys
{
    public static readonly KeyTable Table = new();

    public static readonly Key<double> Rate =
        Table.Add(new Key<double>("link.rate", Rules.Rate(1e3, 1e14), "Bits per second, such as 200Mbit. Default: no limit.")
        { Effect = Effect.Figures });

    public static readonly Key<TimeSpan> Delay =
        Table.Add(new Key<TimeSpan>(
            "link.delay", Rules.Time(TimeSpan.FromSeconds(60)), TimeSpan.Zero, "The one-way delay, such as 2ms.")
        { Effect = Effect.Figures });
}
