using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks the keys of a cell-free network and of pilot reuse against the rest of a scenario.</summary>
internal sealed class NetworkChecks(Section top, Scenario scenario)
{
    // So many entries take 256 MB, and some seconds to work out.
    private const long MostCovarianceEntries = 1 << 24;

    private readonly Section _channel = top.Open(ScenarioKeys.Channel);

    private Place? Model => _channel.PlaceOf(ChannelKeys.Model);

    /// <summary>Before the frame is checked.</summary>
    public void CheckSystem()
    {
        if (!scenario.IsNetwork)
        {
            Refuse(
                ScenarioKeys.PowerDbm,
                $"power_dbm is for the model cell-free, but channel.model is {scenario.Channel}. Give snr_db.");
            return;
        }

        Refuse(
            ScenarioKeys.SnrDb,
            "the model cell-free has no snr_db, since each user has another SNR at each site. Give the users' power instead, "
            + "as in power_dbm: [5, 20]. On the command line, --set snr_db=null removes the key.");
        Refuse(ScenarioKeys.Carrier, "the model cell-free is flat, so it cannot go with a carrier. Leave carrier out.");
        Refuse(
            scenario.IsDownlink ? ScenarioKeys.Direction : null,
            "the model cell-free has only an uplink, so it cannot go with direction: downlink.");
        Refuse(
            scenario.Interferers > 0 ? ScenarioKeys.Interference : null,
            "the model cell-free cannot go with interference, since the interferers have no place in it. "
            + "Leave interference out.");
        CheckPlaces(CellFreeKeys.Positions, ScenarioKeys.Users, scenario.Users, top.PlaceOf(ScenarioKeys.Users));
    }

    /// <param name="receiver">It has been read.</param>
    /// <param name="keys">As it was typed.</param>
    public void CheckReceiver(Receiver receiver, Section keys)
    {
        var clusters = scenario.ClustersOf(receiver);
        Place?[] sizes =
            [keys.PlaceOf(ReceiverKeys.Clusters) ?? top.PlaceOf(ScenarioKeys.Clusters), top.PlaceOf(ScenarioKeys.Antennas)];
        if (scenario.IsNetwork)
        {
            CheckPlaces(CellFreeKeys.Sites, ScenarioKeys.Clusters, clusters.Count, sizes[0]);
        }
        else if (receiver.Detector.Exchange == ExchangeChoice.Lsfd || receiver.Serving != Serving.All)
        {
            var key = receiver.Serving == Serving.All ? (ValueKey)ReceiverKeys.Exchange : ReceiverKeys.Serving;
            throw top.Conflict(
                $"{key.Name}: {key.Write(receiver.Find(key, scenario)!)} needs the model cell-free, "
                + "whose clusters each hear other users best, "
                + $"but channel.model is {scenario.Channel}.",
                keys.PlaceOf(key), Model);
        }

        clusters = receiver.Detector.SendsReception && !scenario.IsNetwork ? Partition.Even(scenario.Antennas, 1) : clusters;
        var sharesPilots =
            scenario.Channel == CorrelatedChannel.Kind && scenario.Csi == Csi.Pilots && scenario.Pilots < scenario.Users;
        if ((scenario.IsNetwork || sharesPilots) && clusters.CovarianceEntries(scenario.Users) > MostCovarianceEntries)
        {
            throw top.Conflict(
                $"with the model {scenario.Channel}{(sharesPilots ? " and shared pilots" : "")}, "
                + "each cluster has a covariance for each user. "
                + $"Those would have {clusters.CovarianceEntries(scenario.Users):N0} entries, but the limit is "
                + $"{MostCovarianceEntries:N0}. Give more clusters, with fewer antennas each."
                + (receiver.Detector.SendsReception
                    && sharesPilots ? " With samples, the whole array is one: use whitened." : ""),
                [.. sizes, top.PlaceOf(ScenarioKeys.Users), top.PlaceOf(ScenarioKeys.Pilots), Model]);
        }
    }

    private void Refuse(Key? key, string message)
    {
        if (top.PlaceOf(key) is { } place)
        {
            throw top.Conflict(message, place, Model);
        }
    }

    private void CheckPlaces(RuleOption option, Key counted, int count, Place? countPlace)
    {
        var (places, side) = ((Places)scenario.ChannelOptions.Get(option), scenario.ChannelOptions.Get(CellFreeKeys.Side));
        var (key, rows) = (ChannelKeys.Prefix + option.Name, (int)Math.Sqrt(count));
        var own = _channel.PlaceOf(_channel.Key.Find(option.Name));
        var needed = $"{counted.Name} is {count}{(countPlace is null ? " by default" : "")}";
        if (places == Places.Grid && rows * rows != count)
        {
            throw top.Conflict(
                $"{key} is grid, which needs a square number, but {needed}. "
                + $"Give {rows * rows} or {(rows + 1) * (rows + 1)}, or set {key} to random or to a CSV file.",
                own, countPlace, Model);
        }

        if (places.Listed.Count is > 0 and var listed && listed < count)
        {
            throw top.Conflict(
                $"{key}: {places} has {listed} {(listed == 1 ? "row" : "rows")}, but {needed}. Add rows, or lower {counted.Name}.",
                own, countPlace, Model);
        }

        foreach (var (row, (x, y)) in places.Listed.Take(count).Select(place => (place.Real, place.Imaginary)).Index())
        {
            if (Math.Min(x, y) < 0 || Math.Max(x, y) > side)
            {
                throw top.Conflict(
                    $"{key}: place {row + 1} of {places}, at x = {x} and y = {y}, lies outside the square. "
                    + $"Both must be from 0 to channel.side_m, which is {side}.",
                    own, countPlace, _channel.PlaceOf(_channel.Key.Find(CellFreeKeys.Side.Name)), Model);
            }
        }
    }
}
