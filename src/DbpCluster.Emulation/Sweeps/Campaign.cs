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

    /// <exception cref="Arrays.BadFileException">A channel file suits none of the curves that name it.</exception>
    public static Campaign Load(Sweep sweep)
    {
        Dictionary<CurveId, (ChannelRows, string)> channels = [];
        var (cautions, unsuited) = (new List<string>(), new List<SkippedCurve>());
        foreach (var file in sweep.Curves.Where(curve => curve.Scenario.Files.Any())
            .GroupBy(curve => curve.Scenario.Files.First()))
        {
            // Readings that give the same values share them.
            Dictionary<string, ChannelRows> held = [];
            Exception? refusal = null;
            foreach (var reading in file.GroupBy(curve => StoredChannel.ReadingOf(curve.Scenario)))
            {
                try
                {
                    var scenario = reading.First().Scenario;
                    var (rows, doubts) = StoredChannel.Load(scenario);
                    var hash = StoredChannel.Hash(rows, scenario.Antennas);
                    held.TryAdd(hash, rows);
                    cautions.AddRange(doubts);
                    reading.ToList().ForEach(curve => channels[curve.Id] = (held[hash], hash));
                }
                catch (Exception error) when (error.IsBadInput())
                {
                    refusal ??= error;
                    unsuited.AddRange(reading.Select(curve => new SkippedCurve(curve.Id, error.Message)));
                }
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
