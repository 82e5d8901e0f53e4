using DbpCluster.Arrays;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Channels.Stored;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>One channel file, for all of a sweep's curves that name it.</summary>
internal sealed class SweptChannelFile
{
    private readonly string _path;
    private readonly Dictionary<ChannelRows, string> _hashes = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, (CurveId Curve, string Order)> _firstReadings = [];
    private Exception? _refusal;

    /// <exception cref="BadFileException">It suits none of the curves, or is read in two orders.</exception>
    public SweptChannelFile(string path, IEnumerable<Curve> curves)
    {
        _path = path;
        foreach (var ofArray in curves.GroupBy(curve => curve.Scenario.ChannelOptions.Get(StoredChannel.Variable)))
        {
            using var reader = new ChannelReader(ofArray.First().Scenario);
            foreach (var alike in ofArray.GroupBy(curve => (
                SourceOf(curve.Scenario), curve.Scenario.Antennas, curve.Scenario.Users, curve.Scenario.Layers,
                curve.Scenario.Interferers, curve.Scenario.IsSelective ? curve.Scenario.Grid.Subcarriers : 0)))
            {
                Read(reader, [.. alike]);
            }
        }

        if (Channels.Count == 0)
        {
            throw _refusal!;
        }
    }

    /// <summary>Readings that give the same values share them.</summary>
    public Dictionary<CurveId, (ChannelRows Rows, string Hash)> Channels { get; } = [];

    public List<SkippedCurve> Unsuited { get; } = [];

    public List<string> Cautions { get; } = [];

    /// <summary>Equal for scenarios that name one array of the file, with the same axes or with none.</summary>
    private static object SourceOf(Scenario scenario) =>
        (scenario.ChannelOptions.Get(StoredChannel.Variable), string.Join(',', StoredChannel.AxesOf(scenario) ?? []));

    private void Read(ChannelReader reader, List<Curve> curves)
    {
        LoadedChannel channel;
        try
        {
            channel = reader.Read(curves[0].Scenario);
        }
        catch (Exception error) when (error.IsBadInput())
        {
            _refusal ??= error;
            var reason = (error as BadFileException)?.Problem ?? error.Message;
            Unsuited.AddRange(curves.Select(curve => new SkippedCurve(curve.Id, reason)));
            return;
        }

        RequireOneOrder(curves[0], channel.Order);
        var hash = _hashes[channel.Rows] =
            _hashes.GetValueOrDefault(channel.Rows) ?? StoredChannel.Hash(channel.Rows, curves[0].Scenario.Antennas);
        Cautions.AddRange(channel.Cautions);
        curves.ForEach(curve => Channels[curve.Id] = (channel.Rows, hash));
    }

    // Axes that are not given follow from the sizes, so a swept size could turn the array over in mid-sweep.
    private void RequireOneOrder(Curve curve, string order)
    {
        var source = SourceOf(curve.Scenario);
        if (!_firstReadings.TryAdd(source, (curve.Id, order)) && _firstReadings[source] is var first && first.Order != order)
        {
            throw new BadFileException(
                $"{_path} fits {first.Curve} with the axes {first.Order}, but {curve.Id} only as {order}. "
                + "Say which is right with channel.axes. Combinations that the file then does not suit are skipped.");
        }
    }
}
