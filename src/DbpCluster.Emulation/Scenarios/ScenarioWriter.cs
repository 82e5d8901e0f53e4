using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;
using static DbpCluster.Emulation.Scenarios.Keys.ScenarioKeys;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Writes a scenario with every default filled in. It reads back exactly, and equal scenarios give equal text.</summary>
internal static class ScenarioWriter
{
    public static string Write(Scenario scenario)
    {
        var (stop, link) = (scenario.Stop, scenario.Link);
        string[] lines =
        [
            Name.Line(scenario.Name),
            Antennas.Line(scenario.Antennas),
            Users.Line(scenario.Users),
            Clusters.Line(ClusterLayout.Of(scenario.Clusters)),
            Modulation.Line(scenario.Constellation),
            ScenarioKeys.Code.Line(scenario.Code),
            ScenarioKeys.Decoding.Line(scenario.Decoding),
            FrameSymbols.Line(scenario.FrameSymbols),
            SnrDb.Line(scenario.SnrDb),
            .. Under(ChannelKeys.Channel, Lines(scenario.Channel)),
            ScenarioKeys.Csi.Line(scenario.Csi),
            .. Under(
                ReceiverKeys.Receivers,
                scenario.Receivers.SelectMany(
                    receiver => Lines(receiver).Select((line, index) => (index == 0 ? "- " : "  ") + line))),
            .. Under(Stop, [BlockErrors.Line(stop.BlockErrors), MinFrames.Line(stop.MinFrames), MaxFrames.Line(stop.MaxFrames)]),
            TargetBer.Line(scenario.TargetBer),
            .. Under(Link, link.BitsPerSecond is { } rate ? [Rate.Line(rate), Delay.Line(link.Delay)] : [Delay.Line(link.Delay)]),
            ScenarioKeys.OnLoss.Line(scenario.OnLoss),
            WaitSeconds.Line(scenario.WaitSeconds),
            SymbolRate.Line(scenario.SymbolRate),
            Seed.Line(scenario.Seed),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string[] Lines(ChannelSettings channel) =>
    [
        ChannelKeys.Model.Line(channel.Model),
        ChannelKeys.Coherence.Line(channel.Coherence),
        ChannelKeys.PowerSpreadDb.Line(channel.PowerSpreadDb),
        .. channel.Model switch
        {
            ChannelKind.Correlated => [ChannelKeys.Rho.Line(channel.Rho)],
            ChannelKind.Rician => [ChannelKeys.KFactorDb.Line(channel.KFactorDb)],
            ChannelKind.File =>
            [
                .. IfSet(ChannelKeys.Path, channel.Path), .. IfSet(ChannelKeys.Variable, channel.Variable),
                .. IfSet(ChannelKeys.Axes, channel.Axes), ChannelKeys.Normalize.Line(channel.Normalize),
            ],
            _ => Array.Empty<string>(),
        },
    ];

    private static string[] Lines(Receiver receiver) =>
    [
        ReceiverKeys.Name.Line(receiver.Name),
        ReceiverKeys.Detector.Line(receiver.Detector.Name),
        ReceiverKeys.Exchange.Line(receiver.Detector.Exchange),
        ReceiverKeys.Format.Line(receiver.Format),
        .. receiver.Detector.Options.Given().Select(option =>
            $"{option.Key}: {(Quantities.Number(option.Value) is { } number ? YamlSyntax.Number(number) : option.Value)}"),
        .. IfSet(ReceiverKeys.Clusters, receiver.Clusters is null ? null : ClusterLayout.Of(receiver.Clusters)),
    ];

    private static string[] IfSet<T>(Key<T> key, T? value)
        where T : class => value is null ? [] : [key.Line(value)];

    private static IEnumerable<string> Under(Key key, IEnumerable<string> lines) =>
        lines.Select(line => "  " + line).Prepend($"{key.Name}:");
}
