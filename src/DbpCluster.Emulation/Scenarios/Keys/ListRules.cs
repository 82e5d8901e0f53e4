using DbpCluster.Arrays;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>The clusters as typed, before the antennas are known: a count, or else sizes.</summary>
internal sealed record ClusterLayout(int? Count, IReadOnlyList<int> Sizes)
{
    /// <summary>A count wherever one gives this partition, so that it still fits when the antennas are changed.</summary>
    public static ClusterLayout Of(Partition clusters) =>
        clusters.Equals(Partition.Even(clusters.Antennas, clusters.Count)) ? new(clusters.Count, []) : new(null, clusters.Sizes);

    public Partition On(int antennas) => Count is { } count ? Partition.Even(antennas, count) : Partition.Of(antennas, Sizes);

    public override string ToString() => Count is null ? string.Join('+', Sizes) : $"{Count}";
}

/// <summary>The rules for values that can be lists: clusters, SNR points and axes.</summary>
internal static class ListRules
{
    public const int MostSnrPoints = 1000;

    private static readonly Rule<long> ClusterCount = Rules.Whole(1, Partition.MostClusters);
    private static readonly Rule<long> ClusterSize = Rules.Whole(1, SystemLimits.Antennas);
    private static readonly Rule<double> Snr = Rules.Number(-100, 300);
    private static readonly Key<double> From = new("from", Snr, "The first point.");
    private static readonly Key<double> To = new("to", Snr, "No point lies beyond this one.");
    private static readonly Key<double> Step = new("step", Rules.Number(-400, 400), "From one point to the next. Default: 1.");
    private static readonly string[] AxisNames = [ChannelArray.Sample, ChannelArray.Antenna, ChannelArray.User, AxisView.Part];

    public static Rule<ClusterLayout> Clusters { get; } = new(
        (value, name) => Items(value, ',', '+') is var sizes && (value is YamlList || sizes.Count > 1)
            ? new(null, [.. sizes.Select(size => (int)ClusterSize.Read(size, $"a size in {name}"))])
            : new((int)ClusterCount.Read(value, $"{name}, a count or sizes such as [80, 20, 20],"), []),
        layout => layout.Count is null ? YamlSyntax.List(layout.Sizes.Select(size => $"{size}")) : $"{layout}",
        () => ScenarioSchema.AnyOf(ClusterCount.Schema(), ScenarioSchema.List(ClusterSize.Schema(), Partition.MostClusters)));

    public static Rule<IReadOnlyList<double>> SnrPoints { get; } = new(
        ReadSnrPoints,
        points => YamlSyntax.List(points.Select(Snr.Write)),
        () => ScenarioSchema.AnyOf(
            Snr.Schema(), ScenarioSchema.List(Snr.Schema(), MostSnrPoints), ScenarioSchema.Object([From, To, Step], From, To)));

    public static Rule<IReadOnlyList<string>> Axes { get; } = new(
        ReadAxes, YamlSyntax.List, () => ScenarioSchema.List(Rules.Choice(AxisNames, name => name).Schema(), Limits.Rank));

    /// <summary>A list's items, also where it is typed without brackets.</summary>
    private static IReadOnlyList<YamlValue> Items(YamlValue value, params char[] separators) => value is YamlScalar scalar
        ? [.. scalar.Text.Split(separators, StringSplitOptions.TrimEntries).Select(item => scalar with { Text = item })]
        : value.AsItems();

    private static IReadOnlyList<string> ReadAxes(YamlValue value, string name)
    {
        string[] typed = [.. Items(value, ',').Select(axis => Rules.Text(100).Read(axis, $"an axis in {name}"))];
        try
        {
            return AxisOrder.Checked(typed, ChannelFile.Rule(name));
        }
        catch (BadFileException error)
        {
            throw value.Place.Refusal(error.Message);
        }
    }

    private static List<double> ReadSnrPoints(YamlValue value, string name)
    {
        const string Forms = "a number, a list such as [-2, 0, 1.5], or a range such as {from: -2, to: 1, step: 0.5}";
        if (value is YamlScalar { Text: var text } && Quantities.Number(text) is null)
        {
            var advice = text.Contains(',') ? " A comma could be a decimal comma or part a list, so write a point or brackets." : "";
            throw Key.Mismatch(value, name, Forms, advice);
        }

        var points = value is YamlMap
            ? ReadRange(new Section(new SectionKey(name, "", [From, To, Step]), value), name)
            : [.. value.AsItems().Select(point => Snr.Read(point, value is YamlList ? $"a point of {name}" : name))];
        if (points.Count is 0 or > MostSnrPoints)
        {
            throw value.Place.Refusal($"{name} has {points.Count} points, but must have from 1 to {MostSnrPoints}.");
        }

        HashSet<double> seen = [];
        var repeated = points.FindIndex(point => !seen.Add(point));
        return repeated < 0 ? points : throw value.Place.Refusal(
            $"{name} has the point {points[repeated]} twice. Give each once, and write a fraction with a decimal point.");
    }

    // In decimal arithmetic, where three steps of 0.1 are 0.3.
    private static List<double> ReadRange(Section range, string name)
    {
        Place?[] places = [range.PlaceOf(Step), range.PlaceOf(To), range.PlaceOf(From)];
        if (!range.Has(From) || !range.Has(To))
        {
            throw range.Conflict($"{name} as a range needs both from and to, as in {{from: -2, to: 1, step: 0.5}}.", places);
        }

        var (from, to, step) = ((decimal)range.Get(From, 0), (decimal)range.Get(To, 0), (decimal)range.Get(Step, 1));
        if (step == 0 || (to - from) * Math.Sign(step) < 0)
        {
            var sign = to < from ? "below" : "above";
            throw range.Conflict($"{name} never gets from {from} to {to} in steps of {step}. The step must be {sign} 0.", places);
        }

        return Math.Abs(to - from) >= Math.Abs(step) * MostSnrPoints
            ? throw range.Conflict(
                $"{name} from {from} to {to} in steps of {step} passes the limit of {MostSnrPoints} points.", places)
            : [.. Enumerable.Range(0, (int)((to - from) / step) + 1).Select(index => Quantities.Nearest(from + (index * step)))];
    }
}
