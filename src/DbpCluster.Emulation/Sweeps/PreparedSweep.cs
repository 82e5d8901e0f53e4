using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>A sweep that is ready to run: its channel files are read and checked.</summary>
internal sealed class PreparedSweep
{
    private readonly Dictionary<CurveId, (ChannelRows Rows, string Hash)> _channels;

    private PreparedSweep(Sweep sweep, Dictionary<CurveId, (ChannelRows, string)> channels, IReadOnlyList<string> cautions) =>
        (Sweep, _channels, Cautions, MostClusters) = (sweep, channels, cautions, sweep.MostClusters);

    public Sweep Sweep { get; }

    /// <summary>Warnings about the results that are known before any frame is run.</summary>
    public IReadOnlyList<string> Cautions { get; }

    /// <summary>Sentences that say what was done with the input. They are not warnings.</summary>
    public IReadOnlyList<string> Notes => field ??=
        [.. Sweep.Curves.Where(curve => _channels.ContainsKey(curve.Id))
            .SelectMany(curve => ExperimentOf(curve).Notes).Distinct()];

    /// <summary>The curves that a channel file does not suit. This is not known from the scenario alone.</summary>
    public IReadOnlyList<SkippedCurve> Unsuited { get; private init; } = [];

    public int MostClusters { get; }

    public bool HasStoredChannel => _channels.Count > 0;

    /// <exception cref="Arrays.BadFileException">A channel file suits none of its curves, or is read in two orders.</exception>
    public static PreparedSweep Load(Sweep sweep)
    {
        var files = sweep.Curves.Where(curve => curve.Scenario.Files.Any()).GroupBy(curve => curve.Scenario.Files.First())
            .Select(file => new SweptChannelFile(file.Key, file)).ToList();
        var unsuited = files.SelectMany(file => file.Unsuited).ToList();
        sweep = sweep.Skipping(unsuited);
        var channels = files.SelectMany(file => file.Channels).ToDictionary();
        var cautions = files.SelectMany(file => file.Cautions)
            .Concat(sweep.Curves.SelectMany(
                curve => Experiment.CautionsOf(curve.Scenario, channels.GetValueOrDefault(curve.Id).Rows)))
            .Concat(IdleKeys.Of(sweep));
        return new(sweep, channels, [.. cautions.Distinct()]) { Unsuited = unsuited };
    }

    /// <summary>One scenario whose channel is at hand. Nothing is read or hashed.</summary>
    public static PreparedSweep Of(Experiment experiment)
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
