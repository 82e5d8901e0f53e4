using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Reporting.Page;

/// <summary>An interconnect log of any length, reduced in one pass to a bounded number of time slots per link.</summary>
internal sealed class LinkRateHistory
{
    private const int MostSlots = 160;

    // A running node writes every second, so a longer silence is the time between a run and its resumption.
    private const double LongestSilence = 30;

    // Between two points the links are idle for a moment, which in a chart would look like an outage.
    private const double LongestChangeOfPoint = 0.5;

    private Dictionary<(string Link, LinkDirection Direction, int Slot), (double Seconds, double Megabits)> _sums = [];
    private DateTimeOffset? _latest;

    /// <summary>Empty where the folder has no log.</summary>
    public LinkRateHistory(StoredRun run)
    {
        using var log = File.Exists(run.LogPath) ? new InterconnectLog(run.LogPath) : null;
        var links = Enumerable.Range(0, run.Sweep.MostClusters).Select(Phy.Drops.Partition.NameOf).ToHashSet();
        foreach (var entry in log?.ReadNew() ?? [])
        {
            Advance(entry.Time, (entry as LinkInterval)?.Seconds ?? 0);
            if (entry is NodeEvent { Change: not NodeChange.Joined } node)
            {
                Changes.Add((Seconds, node));
            }
            else if (entry is LinkInterval { Seconds: > 0 } interval && links.Contains(interval.Link)
                && (interval.Receiver is not null || interval.Seconds > LongestChangeOfPoint))
            {
                var slot = (int)(Math.Max(Seconds - (interval.Seconds / 2), 0) / SlotSeconds);
                Add((interval.Link, interval.Direction, slot), (interval.Seconds, interval.MbitPerSecond * interval.Seconds));
                HasWireBytes |= interval.WireBytes is not null;
            }
        }

        DamagedLines = log?.DamagedLines ?? 0;
    }

    /// <summary>The time that a slot covers. It doubles whenever the log outgrows the slots.</summary>
    public double SlotSeconds { get; private set; } = 0.25;

    /// <summary>The log's length, without the time between a run and its resumption.</summary>
    public double Seconds { get; private set; }

    /// <summary>Nodes that were lost or replaced.</summary>
    public List<(double At, NodeEvent Event)> Changes { get; } = [];

    public long DamagedLines { get; }

    public bool HasWireBytes { get; }

    public bool HasTraffic => _sums.Count > 0;

    /// <summary>Each link's mean rate in each slot that it has lines for, by the middle of the slot.</summary>
    public List<(string Link, double At, double MbitPerSecond)> Rates(LinkDirection direction) =>
    [
        .. from sum in _sums
           where sum.Key.Direction == direction
           select (sum.Key.Link, (sum.Key.Slot + 0.5) * SlotSeconds, sum.Value.Megabits / sum.Value.Seconds),
    ];

    private void Add((string, LinkDirection, int) key, (double Seconds, double Megabits) more)
    {
        var (seconds, megabits) = _sums.GetValueOrDefault(key);
        _sums[key] = (seconds + more.Seconds, megabits + more.Megabits);
    }

    private void Advance(DateTimeOffset time, double intervalSeconds)
    {
        var step = (time - _latest)?.TotalSeconds ?? intervalSeconds;
        step = Math.Abs(step - intervalSeconds) > LongestSilence ? intervalSeconds : step;
        if (step >= 0)
        {
            (_latest, Seconds) = (time, Seconds + step);
        }

        for (; Seconds >= MostSlots * SlotSeconds; SlotSeconds *= 2)
        {
            (var finer, _sums) = (_sums, []);
            foreach (var (key, sum) in finer)
            {
                Add(key with { Slot = key.Slot / 2 }, sum);
            }
        }
    }
}
