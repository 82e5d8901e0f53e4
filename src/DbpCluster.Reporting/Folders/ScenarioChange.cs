using System.Runtime.InteropServices;
using System.Security.Cryptography;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using DbpCluster.Reporting.Tables;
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
        foreach (var piece in rows.Pieces(0, experiment.Scenario.Antennas))
        {
            hash.AppendData(MemoryMarshal.AsBytes(piece.Span));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Lets a run go on only to the counts of a fresh run of the new scenario, and with nothing counted lost.</summary>
    /// <exception cref="BadInputException">The scenario has changed in another way.</exception>
    public static void Refuse(StoredRun earlier, Scenario scenario, string? channelHash)
    {
        if (Obstacle(earlier, scenario) is { } obstacle)
        {
            throw new BadInputException(
                $"{earlier.Path} cannot be resumed with a changed scenario: {obstacle} "
                + $"Or choose another --out. Its own scenario is {Path.Combine(earlier.Path, RunFiles.Scenario)}.");
        }

        if (channelHash != earlier.Record.ChannelSha256)
        {
            throw new BadInputException(
                $"{earlier.Path} cannot be resumed with a changed scenario: channel.path, {scenario.Channel.Path}, "
                + "holds other values than when the run started. Restore that file and its channel.variable and channel.axes, "
                + "or choose another --out. If nothing has changed, an earlier release misread the file: use --force.");
        }
    }

    /// <summary>The first key in which two scenarios differ so that a frame's errors would, or null.</summary>
    public static string? Difference(string was, string now) => Differences("", Tree(was), Tree(now)).FirstOrDefault();

    private static string? Obstacle(StoredRun earlier, Scenario scenario)
    {
        var was = earlier.Record.CountedUnder is { } text
            ? ScenarioReader.Parse(text, Path.Combine(earlier.Path, RunFiles.Record))
            : earlier.Scenario;
        var names = scenario.Receivers.Select(receiver => receiver.Name).ToHashSet();
        var counted = earlier.Points.Select(point => point.Receiver).Intersect(was.Receivers.Select(receiver => receiver.Name))
            .ToList();
        string Shared(Scenario one) => ScenarioWriter.Write(
            one.KeysThatChangeErrors() with { Receivers = [.. counted.Where(names.Contains).Select(one.ReceiverNamed)] });
        if (Difference(Shared(was), Shared(scenario)) is { } difference)
        {
            return $"{difference}. Change it back.";
        }

        if (earlier.Points.FirstOrDefault(
            point => !names.Contains(point.Receiver) || !scenario.SnrDb.Contains(point.SnrDb)) is { } lost)
        {
            var key = names.Contains(lost.Receiver) ? "snr_db" : "receivers";
            return $"it holds {Describe(lost)}, which would be lost. Keep that in {key}.";
        }

        var past = earlier.Points.Where(point => !scenario.Stop.Reaches(point.Counts, was.Stop))
            .MaxBy(point => point.Counts.Frames);
        return past?.Counts.Frames is { } frames
            ? $"{Describe(past)} has {frames} frames, and the new stop rule may end it sooner. "
                + $"Give --frames or stop.{(frames > scenario.Stop.MaxFrames ? "max" : "min")}_frames at least {frames}."
            : null;
    }

    private static string Describe(PointResult point) => $"'{Wording.Excerpt(point.Receiver)}' at {Figures.Snr(point.SnrDb)} dB";

    private static YamlNode Tree(string scenario)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(scenario));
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
