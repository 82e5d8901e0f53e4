using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Reporting.Page;

/// <summary>A link's traffic from one time to another, in seconds since the log began.</summary>
internal readonly record struct RateSample(double Start, double End, double Seconds, double Megabits)
{
    public double MbitPerSecond => Megabits / Seconds;

    public RateSample Plus(RateSample other) => Seconds == 0 ? other : other.Seconds == 0 ? this
        : new(Math.Min(Start, other.Start), Math.Max(End, other.End), Seconds + other.Seconds, Megabits + other.Megabits);
}

/// <summary>An interconnect log of any length, reduced in one pass to a fixed number of samples per link.</summary>
internal sealed class LinkRateHistory
{
    public const int Slots = 160;

    // A running node writes every second, so a longer silence is the time between a run and its resumption.
    private const double LongestSilence = 30;

    // Between two points the links are idle for a moment, which in a chart would look like an outage.
    private const double LongestChangeOfPoint = 0.5;

    private readonly Dictionary<(string Link, LinkDirection Direction), RateSample[]> _links = [];
    private DateTimeOffset? _latest;
    private bool _working;

    /// <summary>The time that a sample covers. It doubles whenever the log outgrows the slots.</summary>
    public double SlotSeconds { get; private set; } = 0.25;

    /// <summary>The log's length without its pauses.</summary>
    public double Seconds { get; private set; }

    /// <summary>Nodes that came or went. Those that joined before the first frame are left out.</summary>
    public List<(double At, NodeEntry Entry)> Changes { get; } = [];

    /// <summary>Where a silence was cut out.</summary>
    public List<double> Pauses { get; } = [];

    public long DamagedLines { get; private set; }

    public bool HasWireBytes { get; private set; }

    public bool HasTraffic => _links.Count > 0;

    public bool IsEmpty => !HasTraffic && Changes.Count == 0;

    /// <summary>Empty where the folder has no log.</summary>
    public static LinkRateHistory Of(StoredRun run)
    {
        var history = new LinkRateHistory();
        if (File.Exists(run.LogPath))
        {
            using var log = new InterconnectLog(run.LogPath);
            var links = Enumerable.Range(0, run.Sweep.NodesNeeded).Select(Phy.Drops.Partition.NameOf).ToHashSet();
            foreach (var entry in log.ReadNew())
            {
                history.Add(entry, links);
            }

            history.DamagedLines = log.DamagedLines;
        }

        return history;
    }

    /// <summary>Each cluster's link with its slots, in the clusters' order. A slot without traffic has no seconds.</summary>
    public IReadOnlyList<(string Link, RateSample[] Slots)> Links(LinkDirection direction) =>
    [
        .. _links.Where(link => link.Key.Direction == direction).Select(link => (link.Key.Link, link.Value))
            .OrderBy(link => link.Link.Length).ThenBy(link => link.Link, StringComparer.Ordinal),
    ];

    private void Add(LogEntry entry, HashSet<string> links)
    {
        Advance(entry.Time, (entry as LinkEntry)?.Interval.Seconds ?? 0);
        if (entry is NodeEntry node && (_working || node.Change.Change != NodeChange.Joined))
        {
            Changes.Add((Seconds, node));
        }
        else if (entry is LinkEntry { Interval: { Seconds: > 0, Direction: LinkDirection.Up or LinkDirection.Down } interval }
            && links.Contains(interval.Link)
            && (interval.Receiver is not null || interval.Seconds > LongestChangeOfPoint))
        {
            _working |= interval.Receiver is not null;
            HasWireBytes |= interval.WireBytes is not null;
            if (!_links.TryGetValue((interval.Link, interval.Direction), out var slots))
            {
                _links[(interval.Link, interval.Direction)] = slots = new RateSample[Slots];
            }

            var start = Math.Max(Seconds - interval.Seconds, 0);
            ref var slot = ref slots[(int)((start + Seconds) / 2 / SlotSeconds)];
            slot = slot.Plus(new RateSample(start, Seconds, interval.Seconds, interval.MbitPerSecond * interval.Seconds));
        }
    }

    private void Advance(DateTimeOffset time, double intervalSeconds)
    {
        var step = _latest is { } latest ? (time - latest).TotalSeconds : intervalSeconds;
        if (step - intervalSeconds > LongestSilence || step < -LongestSilence)
        {
            Pauses.Add(Seconds);
            (step, _working) = (intervalSeconds, false);
        }

        if (step >= 0)
        {
            (_latest, Seconds) = (time, Seconds + step);
        }

        for (; Seconds >= Slots * SlotSeconds; SlotSeconds *= 2)
        {
            foreach (var slots in _links.Values)
            {
                for (var slot = 0; slot < Slots; slot++)
                {
                    slots[slot] = slot < Slots / 2 ? slots[2 * slot].Plus(slots[(2 * slot) + 1]) : default;
                }
            }
        }
    }
}
