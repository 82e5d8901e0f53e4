using System.Runtime.InteropServices;
using System.Security.Cryptography;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using YamlDotNet.RepresentationModel;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps the points of two different experiments out of one folder.</summary>
internal static class ScenarioChange
{
    /// <summary>Identifies a channel file by the values that were read from it. Null for other channels.</summary>
    public static string? ChannelHash(Experiment experiment)
    {
        if (experiment.Stored is not { } rows)
        {
            return null;
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(MemoryMarshal.AsBytes([rows.Users, rows.Rms]));
        const int Block = 1 << 20;
        foreach (var values in (ReadOnlyMemory<float>[])[rows.Amplitudes, rows.Entries])
        {
            // A span of bytes cannot reach over the largest arrays.
            for (var rest = values.Span; !rest.IsEmpty; rest = rest[Math.Min(Block, rest.Length)..])
            {
                hash.AppendData(MemoryMarshal.AsBytes(rest[..Math.Min(Block, rest.Length)]));
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <exception cref="BadInputException">The experiment is not the one that the folder was started with.</exception>
    public static void Refuse(StoredRun earlier, Scenario scenario, string? channelHash)
    {
        var stored = Path.Combine(earlier.Path, RunFiles.Scenario);
        var channel = earlier.Scenario.Channel;
        var moved = earlier.Scenario with { Channel = channel with { Path = scenario.Channel.Path ?? channel.Path } };
        if (Differences("", Tree(moved), Tree(scenario)).FirstOrDefault() is { } difference)
        {
            throw new BadInputException(
                $"{earlier.Path} cannot be resumed with a changed scenario: {difference}. "
                + $"Resume with {stored}, or choose another --out.");
        }

        if (channelHash != earlier.Record.ChannelSha256)
        {
            throw new BadInputException(
                $"{earlier.Path} cannot be resumed with a changed scenario: channel.path, {scenario.Channel.Path}, "
                + "holds other values than when the run started. Restore that file, or choose another --out.");
        }
    }

    private static YamlNode Tree(Scenario scenario)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(ScenarioWriter.Write(scenario)));
        return yaml.Documents[0].RootNode;
    }

    private static IEnumerable<string> Differences(string key, YamlNode? was, YamlNode? now) => (was, now) switch
    {
        (YamlMappingNode a, YamlMappingNode b) => a.Children.Keys.Union(b.Children.Keys)
            .SelectMany(child => Differences($"{key}.{child}".TrimStart('.'), Child(a, child), Child(b, child))),
        (YamlSequenceNode a, YamlSequenceNode b) when key == "receivers" && a.Select(NameOf).SequenceEqual(b.Select(NameOf)) =>
            a.Zip(b).SelectMany(pair => Differences($"{key}.{NameOf(pair.First)}", pair.First, pair.Second)),
        _ => Equals(was, now) ? [] : [$"{key} was {Wording.Excerpt(Show(was), 100)}, and is now {Wording.Excerpt(Show(now), 100)}"],
    };

    private static YamlNode? Child(YamlMappingNode map, YamlNode key) => map.Children.TryGetValue(key, out var child) ? child : null;

    private static string NameOf(YamlNode receiver) => receiver["name"].ToString();

    private static string Show(YamlNode? node) => node switch
    {
        null => "not set",
        YamlSequenceNode list =>
            $"[{string.Join(", ", list.Select(item => item is YamlMappingNode ? NameOf(item) : item.ToString()))}]",
        _ => node.ToString(),
    };
}
