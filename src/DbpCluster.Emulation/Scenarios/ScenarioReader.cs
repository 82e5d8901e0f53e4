using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Link;
using static DbpCluster.Emulation.Scenarios.Keys.ScenarioKeys;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Reads and checks a scenario. What it refuses, it refuses with the file and line, or with the <c>--set</c>.</summary>
internal static class ScenarioReader
{
    public const int MostBytes = 1 << 20;

    /// <summary>Reads a scenario for a command. The path of a channel file is made a full one, but is not opened.</summary>
    /// <param name="fileOrBuiltInName">A file wins over a built-in scenario of its name. Null is the default built-in.</param>
    /// <param name="sets">Each KEY=VALUE, applied in order.</param>
    /// <param name="frames">Exactly so many frames a point, whatever the scenario's stop rule.</param>
    public static Scenario Load(string? fileOrBuiltInName, IReadOnlyList<string> sets, long? frames = null)
    {
        var name = fileOrBuiltInName ?? BuiltInScenarios.Default;
        var builtIn = fileOrBuiltInName is null ? BuiltInScenarios.Find(name) : BuiltInScenarios.UnlessFile(name);
        var document = Document(builtIn?.Text ?? ReadFile(name), builtIn is null ? name : $"the built-in scenario {builtIn.Name}");
        if (Top.AsMap(document) is { } map)
        {
            var overrides = new ScenarioOverrides(builtIn is null ? map : WithoutPlainDefaults(map));
            foreach (var set in sets)
            {
                overrides.Apply(set);
            }

            document = overrides.Scenario;
        }

        var scenario = Read(new Section(Top, document), Path.GetDirectoryName(Path.GetFullPath(name)));
        return frames is { } count ? scenario with { Stop = StopRule.Exactly(count) } : scenario;
    }

    /// <summary>Reads a scenario from its text alone. It touches no file, and leaves the path of a channel file as typed.</summary>
    public static Scenario Parse(string text, string sourceName) => Read(new Section(Top, Document(text, sourceName)), folder: null);

    // A built-in scenario spells these two out for its reader. Left to their defaults, they follow a --set of other keys.
    private static YamlMap WithoutPlainDefaults(YamlMap map)
    {
        Scenario usual = new();
        (string, string)[] defaults = [(Clusters.Name, $"{usual.Clusters.Count}"), (Users.Name, $"{usual.Users}")];
        var kept = map.Entries.Where(entry => !defaults.Contains((entry.Key, (entry.Value as YamlScalar)?.Text ?? "")));
        return map with { Entries = [.. kept] };
    }

    private static string ReadFile(string path)
    {
        try
        {
            return TextFile.Read(path, MostBytes);
        }
        catch (BadFileException error) when (Path.Join(path, "scenario.yaml") is var stored && File.Exists(stored))
        {
            throw new BadInputException($"{path} is a run's folder. Its scenario is {stored}, and --out {path} --resume goes on with it.", error);
        }
        catch (BadFileException error) when (!Path.Exists(path) && !Path.HasExtension(path))
        {
            var names = BuiltInScenarios.Names;
            var suggestion = Spelling.Suggestion(path, names);
            throw new BadInputException(
                (suggestion == "" ? error.Message : $"{path}: there is no such file or built-in scenario.{suggestion}")
                + $" The built-in scenarios are {string.Join(", ", names)}.",
                error);
        }
    }

    private static YamlValue Document(string text, string sourceName) => text.Length > MostBytes
        ? throw new BadInputException($"{sourceName} is larger than {Wording.Bytes(MostBytes)}, the limit for a scenario.")
        : YamlTree.Parse(text, new Place(sourceName));

    private static Scenario Read(Section top, string? folder)
    {
        Scenario usual = new();
        var (channelKeys, link) = (top.Open(ChannelKeys.Channel), top.Open(Link));
        var channel = ChannelReader.Read(channelKeys, folder);
        var scenario = new Scenario
        {
            Name = top.Get(Name, usual.Name),
            Users = (int)top.Get(Users, channel.Model == ChannelKind.Awgn ? 1 : usual.Users),
            Clusters = ReadClusters(top, usual.Clusters),
            Modulation = top.Get(ScenarioKeys.Modulation, usual.Constellation).Modulation,
            Code = top.Get(ScenarioKeys.Code, usual.Code),
            Decoding = top.Get(ScenarioKeys.Decoding, usual.Decoding),
            FrameSymbols = (int)top.Get(FrameSymbols, usual.FrameSymbols),
            SnrDb = top.Get(SnrDb, usual.SnrDb),
            Channel = channel,
            Csi = top.Get(ScenarioKeys.Csi, usual.Csi),
            Stop = ReadStop(top.Open(Stop), usual.Stop),
            TargetBer = top.Get(TargetBer, usual.TargetBer),
            Link = new LinkSettings(link.Find(Rate), link.Get(Delay, usual.Link.Delay)),
            OnLoss = top.Get(ScenarioKeys.OnLoss, usual.OnLoss),
            WaitSeconds = top.Get(WaitSeconds, usual.WaitSeconds),
            SymbolRate = top.Get(SymbolRate, usual.SymbolRate),
            Seed = top.Get(Seed, usual.Seed),
        };
        if (channel.Model == ChannelKind.Awgn && scenario.Users != 1)
        {
            throw top.Conflict(
                $"the channel awgn has one user, but users is {scenario.Users}. Set users to 1, or choose another model.",
                top.PlaceOf(Users),
                channelKeys.PlaceOf(ChannelKeys.Model));
        }

        RefuseShortFrame(top, scenario);
        return scenario with { Receivers = ReceiverReader.Read(top, scenario) };
    }

    private static Partition ReadClusters(Section top, Partition usual)
    {
        var antennas = (int)top.Get(Antennas, usual.Antennas);
        var layout = top.Get(Clusters, new ClusterLayout(Math.Min(usual.Count, antennas), []));
        try
        {
            return layout.On(antennas);
        }
        catch (BadInputException error)
        {
            throw top.Conflict(error.Message, top.PlaceOf(Clusters), top.PlaceOf(Antennas));
        }
    }

    // The default of either bound gives way to the other one.
    private static StopRule ReadStop(Section stop, StopRule usual)
    {
        var most = stop.Get(MaxFrames, Math.Max(usual.MaxFrames, stop.Get(MinFrames, 0)));
        var least = stop.Get(MinFrames, Math.Min(usual.MinFrames, most));
        return least <= most
            ? new StopRule(stop.Get(BlockErrors, usual.BlockErrors), least, most)
            : throw stop.Conflict(
                $"stop.min_frames is {least}, but must be at most stop.max_frames, which is {most}.",
                stop.PlaceOf(MinFrames),
                stop.PlaceOf(MaxFrames));
    }

    private static void RefuseShortFrame(Section top, Scenario scenario)
    {
        var enough = scenario.FrameSymbols;
        while (new FrameFormat(scenario.Constellation, scenario.Users, enough, scenario.Code == Code.Conv).BlockBits < 1)
        {
            enough++;
        }

        if (enough > scenario.FrameSymbols)
        {
            throw top.Conflict(
                $"frame_symbols is {scenario.FrameSymbols}, which leaves no information bit beside the code's tail. "
                + $"With {scenario.Constellation.Name} it must be at least {enough}, or code must be none.",
                top.PlaceOf(FrameSymbols),
                top.PlaceOf(ScenarioKeys.Modulation),
                top.PlaceOf(ScenarioKeys.Code));
        }
    }
}
