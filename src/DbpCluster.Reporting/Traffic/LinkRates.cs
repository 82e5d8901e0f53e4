using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Each link's rate over the last second or so, for someone who watches a run.</summary>
internal sealed class LinkRates
{
    /// <summary>Shorter intervals are added up, since one message in a millisecond says nothing about a rate.</summary>
    public const double ShortestSeconds = 0.9;

    /// <summary>The most links that lines which scroll by list one by one.</summary>
    public const int MostListed = 16;

    private readonly Dictionary<string, Rate> _megabits = [];
    private double _seconds;
    private List<Rate> _rates = [];
    private bool _onWire;

    /// <summary>Takes the lines of one interval. Returns whether the rates are new.</summary>
    public bool Add(IEnumerable<LinkInterval> interval)
    {
        var links =
            interval.Where(link => link is { Link: not LinkInterval.Spare, Direction: LinkDirection.Up or LinkDirection.Down })
            .ToList();
        _seconds += links.Max(link => (double?)link.Seconds) ?? 0;
        foreach (var link in links)
        {
            double Megabits(LinkDirection direction) =>
                link.Direction == direction ? (link.WireBytes ?? link.PayloadBytes) * 8 / 1e6 : 0;
            var name = LinkInterval.Label(link.Link, link.Replica);
            var sum = _megabits.GetValueOrDefault(name);
            _megabits[name] = new Rate(name, sum.Up + Megabits(LinkDirection.Up), sum.Down + Megabits(LinkDirection.Down));
            _onWire = link.WireBytes is not null;
        }

        if (_seconds < ShortestSeconds)
        {
            return false;
        }

        _rates = [.. _megabits.Values.OrderBy(sum => sum.Link, LinkGroups.NameOrder)
            .Select(sum => new Rate(sum.Link, sum.Up / _seconds, sum.Down / _seconds))];
        _megabits.Clear();
        _seconds = 0;
        return true;
    }

    /// <summary>One line per link. Of more than <paramref name="most"/> links: the busiest, the idlest and their sum.</summary>
    public IEnumerable<string> Lines(int most)
    {
        var shown = _rates;
        if (_rates.Count > most)
        {
            var byLoad = _rates.OrderByDescending(rate => Math.Max(rate.Up, rate.Down)).ToList();
            shown =
            [
                byLoad[0] with { Link = $"busiest, {byLoad[0].Link}" },
                byLoad[^1] with { Link = $"idlest, {byLoad[^1].Link}" },
                new($"all {_rates.Count} links", _rates.Sum(rate => rate.Up), _rates.Sum(rate => rate.Down)),
            ];
        }

        foreach (var rate in shown)
        {
            yield return $"{rate.Link.PadRight(shown.Max(other => other.Link.Length))} {Display.Amount(rate.Up),6} Mbit/s up "
                + $"{Display.Amount(rate.Down),6} down ({(_onWire ? "wire" : "payload")}, at the emulator's speed)";
        }
    }

    private readonly record struct Rate(string Link, double Up, double Down);
}
