using DbpCluster.Arrays;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy.Channels;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>One channel file, read once for each way in which a sweep's curves ask for it.</summary>
internal sealed class SweptChannelFile
{
    private readonly string _path;
    private readonly Dictionary<string, ChannelRows> _rowsByHash = [];
    private readonly Dictionary<object, (CurveId Curve, string Order)> _firstReadings = [];
    private Exception? _refusal;

    /// <exception cref="BadFileException">It suits none of the curves, or is read in two orders.</exception>
    public SweptChannelFile(string path, IEnumerable<Curve> curves)
    {
        _path = path;
        foreach (var alike in curves.GroupBy(curve => (
            StoredChannel.SourceOf(curve.Scenario), curve.Scenario.Antennas, curve.Scenario.Users, curve.Scenario.Interferers,
            curve.Scenario.IsSelective ? curve.Scenario.Grid.Subcarriers : 0)))
        {
            Read([.. alike]);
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

    private void Read(List<Curve> curves)
    {
        (ChannelRows Rows, string Order, List<string> Cautions) channel;
        try
        {
            channel = StoredChannel.Load(curves[0].Scenario);
        }
        catch (Exception error) when (error.IsBadInput())
        {
            _refusal ??= error;
            var reason = (error as BadFileException)?.Problem ?? error.Message;
            Unsuited.AddRange(curves.Select(curve => new SkippedCurve(curve.Id, reason)));
            return;
        }

        RequireOneOrder(curves[0], channel.Order);
        var hash = StoredChannel.Hash(channel.Rows, curves[0].Scenario.Antennas);
        _rowsByHash.TryAdd(hash, channel.Rows);
        Cautions.AddRange(channel.Cautions);
        curves.ForEach(curve => Channels[curve.Id] = (_rowsByHash[hash], hash));
    }

    // Axes that are not given follow from the sizes, so a swept size could turn the array over in mid-sweep.
    private void RequireOneOrder(Curve curve, string order)
    {
        var source = StoredChannel.SourceOf(curve.Scenario);
        if (!_firstReadings.TryAdd(source, (curve.Id, order)) && _firstReadings[source] is var first && first.Order != order)
        {
            throw new BadFileException(
                $"{_path} fits {first.Curve} with the axes {first.Order}, but {curve.Id} only as {order}. "
                + "Say which is right with channel.axes. Combinations that the file then does not suit are skipped.");
        }
    }
}
