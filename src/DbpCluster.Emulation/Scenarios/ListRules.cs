using DbpCluster.Arrays;
using DbpCluster.Arrays.Axes;
using DbpCluster.Arrays.Channels;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The clusters as typed, before the antennas are known: a count, or else sizes.</summary>
internal sealed record ClusterLayout(int? Count, IReadOnlyList<int> Sizes)
{
    /// <summary>A count wherever one gives this partition, so that it still fits when the antennas are changed.</summary>
    public static ClusterLayout Of(Partition clusters) =>
        clusters.Equals(Partition.Even(clusters.Antennas, clusters.Count)) ? new(clusters.Count, []) : new(null, clusters.Sizes);

    public Partition On(int antennas) => Count is { } count ? Partition.Even(antennas, count) : Partition.Of(antennas, Sizes);

    public bool Equals(ClusterLayout? other) => other is not null && Count == other.Count && Sizes.SequenceEqual(other.Sizes);

    public override int GetHashCode() => HashCode.Combine(Count, Sizes.Count);

    public override string ToString() => Count is null ? string.Join('+', Sizes) : $"{Count}";
}

/// <summary>The rules for values that can be lists: clusters, SNR points, speeds and axes.</summary>
internal static class ListRules
{
    public const int MostSnrPoints = 1000;
    public const string Auto = "auto";

    private static readonly Rule<long> ClusterCount = Rules.Whole(1, Partition.MostClusters);
    private static readonly Rule<long> ClusterSize = Rules.Whole(1, SystemLimits.Antennas);
    private static readonly Rule<double> Snr = Rules.Number(-100, 300);
    private static readonly RangeRule SnrRange = new(Snr, Rules.Number(-400, 400), MostSnrPoints);
    private static readonly string[] AxisNames =
    [
        ChannelArray.Sample, ChannelArray.Antenna, ChannelArray.User, ChannelArray.Layer, ChannelArray.Subcarrier,
        ChannelArray.Path, AxisView.Part,
    ];

    public static Rule<ClusterLayout> Clusters { get; } = new(
        (value, name) => Items(value, ',', '+') is var sizes && (value is YamlList || sizes.Count > 1)
            ? new(null, [.. sizes.Select(size => (int)ClusterSize.Read(size, $"a size in {name}"))])
            : new((int)ClusterCount.Read(value, $"{name}, a count or sizes such as [80, 20, 20],"), []),
        layout => layout.Count is null ? YamlSyntax.List(layout.Sizes.Select(size => $"{size}")) : $"{layout}",
        () => SchemaParts.AnyOf(ClusterCount.Schema(), SchemaParts.List(ClusterSize.Schema(), Partition.MostClusters)));

    /// <summary>An empty list stands for <c>auto</c>.</summary>
    public static Rule<IReadOnlyList<double>> SnrPoints { get; } = new(
        ReadSnrPoints,
        points => points.Count == 0 ? Auto : YamlSyntax.List(points.Select(Snr.Write)),
        () => SchemaParts.AnyOf(
            Snr.Schema(), SchemaParts.List(Snr.Schema(), MostSnrPoints), SnrRange.Schema(), new() { ["const"] = Auto }));

    public static Rule<IReadOnlyList<string>> Axes { get; } = new(
        ReadAxes, YamlSyntax.List, () => SchemaParts.List(Rules.Choice(AxisNames, name => name).Schema(), Limits.Rank));

    /// <summary>A list needs its brackets here, since 3,5 may be meant as 3.5.</summary>
    public static Rule<UserSpeeds> Speeds(double mostKmh)
    {
        var speed = Rules.Number(0, mostKmh);
        return new(
            (value, name) =>
                value.AsItems().Count is > 0 and <= SystemLimits.Users && Items(value, ',').Count == value.AsItems().Count
                ? new([.. value.AsItems().Select(item => speed.Read(item, value is YamlList ? $"a value of {name}" : name))])
                : throw value.Mismatch(name,
                    $"one speed, such as 3.5, or up to {SystemLimits.Users} in brackets for the users, such as [3, 30, 120]",
                    " To compare speeds, sweep the key."),
            speeds => speeds.Kmh is [var only] ? speed.Write(only) : YamlSyntax.List(speeds.Kmh.Select(speed.Write)),
            () => SchemaParts.AnyOf(speed.Schema(), SchemaParts.List(speed.Schema(), SystemLimits.Users)));
    }

    /// <summary>A list's items, also where it is typed without brackets.</summary>
    public static IReadOnlyList<YamlValue> Items(YamlValue value, params char[] separators) => value is YamlScalar scalar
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
        const string Forms = "a number, a list such as [-2, 0, 1.5], a range such as {from: -2, to: 1, step: 0.5}, or auto";
        if (value is YamlScalar word && word.Text.Trim().Equals(Auto, StringComparison.OrdinalIgnoreCase))
        {
            return [];
        }

        if (value is YamlScalar { Text: var text } && Quantities.Number(text) is null)
        {
            var advice = text.Contains(',') ? " A comma may be a decimal comma or a separator. Use a point, or brackets." : "";
            throw value.Mismatch(name, Forms, advice);
        }

        var points = value is YamlMap
            ? SnrRange.Read(value, name)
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
}
