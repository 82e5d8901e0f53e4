using DbpCluster.Arrays;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>A sweep made ready to run: its channel files are read and checked.</summary>
internal sealed class Campaign
{
    private readonly Dictionary<CurveId, (ChannelRows Rows, string Hash)> _channels;

    private Campaign(Sweep sweep, Dictionary<CurveId, (ChannelRows, string)> channels, IReadOnlyList<string> cautions) =>
        (Sweep, _channels, Cautions, NodesNeeded) = (sweep, channels, cautions, sweep.NodesNeeded);

    public Sweep Sweep { get; }

    /// <summary>Sentences on what makes the results doubtful, known before any frame is run.</summary>
    public IReadOnlyList<string> Cautions { get; }

    /// <summary>The curves that a channel file does not suit. The scenario alone does not tell those.</summary>
    public IReadOnlyList<SkippedCurve> Unsuited { get; private init; } = [];

    public int NodesNeeded { get; }

    public bool HasStoredChannel => _channels.Count > 0;

    /// <exception cref="BadFileException">A channel file suits none of its curves, or is read in two orders.</exception>
    public static Campaign Load(Sweep sweep)
    {
        Dictionary<CurveId, (ChannelRows, string)> channels = [];
        var (cautions, unsuited) = (new List<string>(), new List<SkippedCurve>());
        foreach (var file in sweep.Curves.Where(curve => curve.Scenario.Files.Any())
            .GroupBy(curve => curve.Scenario.Files.First()))
        {
            // Readings that give the same values share them.
            Dictionary<string, ChannelRows> held = [];
            Dictionary<object, (CurveId Curve, string Order)> firstReadings = [];
            Exception? refusal = null;
            foreach (var reading in file.GroupBy(
                curve => (Source: StoredChannel.SourceOf(curve.Scenario), curve.Scenario.Antennas, curve.Scenario.Users)))
            {
                var first = reading.First();
                (ChannelRows Rows, string Order, List<string> Cautions) channel;
                try
                {
                    channel = StoredChannel.Load(first.Scenario);
                }
                catch (Exception error) when (error.IsBadInput())
                {
                    refusal ??= error;
                    var reason = (error as BadFileException)?.Problem ?? error.Message;
                    unsuited.AddRange(reading.Select(curve => new SkippedCurve(curve.Id, reason)));
                    continue;
                }

                // Axes that are not given follow from the sizes, so a swept size could turn the array over in mid-sweep.
                firstReadings.TryAdd(reading.Key.Source, (first.Id, channel.Order));
                if (firstReadings[reading.Key.Source] is var (other, order) && order != channel.Order)
                {
                    throw new BadFileException(
                        $"{file.Key} fits {other} with the axes {order}, but {first.Id} only as {channel.Order}. "
                        + "Say which is right with channel.axes. Combinations that the file then does not suit are skipped.");
                }

                var hash = StoredChannel.Hash(channel.Rows, first.Scenario.Antennas);
                held.TryAdd(hash, channel.Rows);
                cautions.AddRange(channel.Cautions);
                reading.ToList().ForEach(curve => channels[curve.Id] = (held[hash], hash));
            }

            if (held.Count == 0)
            {
                throw refusal!;
            }
        }

        sweep = sweep.Skipping(unsuited);
        cautions.AddRange(sweep.Curves.SelectMany(curve => Experiment.CautionsOf(curve.Scenario)));
        return new(sweep, channels, [.. cautions.Distinct()]) { Unsuited = unsuited };
    }

    /// <summary>One scenario whose channel is at hand. Nothing is read or hashed.</summary>
    public static Campaign Of(Experiment experiment)
    {
        var sweep = Sweep.Of(experiment.Scenario);
        var channels = sweep.Curves.Where(_ => experiment.Stored is not null)
            .ToDictionary(curve => curve.Id, _ => (experiment.Stored!, ""));
        return new(sweep, channels, experiment.Cautions);
    }

    public Experiment ExperimentOf(Curve curve) => new(curve.Scenario, _channels.GetValueOrDefault(curve.Id).Rows);

    /// <summary>Identifies the values of the curve's channel file. Null for other channels.</summary>
    public string? ChannelHashOf(Curve curve) => _channels.GetValueOrDefault(curve.Id).Hash is [_, ..] hash ? hash : null;
}
