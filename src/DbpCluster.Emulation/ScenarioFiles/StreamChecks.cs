using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks the layers and the panel against the rest of a scenario.</summary>
internal sealed class StreamChecks(Section top)
{
    private readonly Section _channel = top.Open(ScenarioKeys.Channel);

    /// <summary>The streams as a refusal names them, with the keys that set their number.</summary>
    public static string Phrase(Scenario scenario) => scenario.Layers == 1
        ? $"users is {scenario.Users}"
        : $"users ({scenario.Users}) times layers ({scenario.Layers}) is {scenario.StreamCount} streams";

    /// <summary>Returns the scenario with its panel's columns filled in.</summary>
    public Scenario Check(Scenario scenario)
    {
        Place?[] streams = [top.PlaceOf(ScenarioKeys.Layers), top.PlaceOf(ScenarioKeys.Users)];
        var model = _channel.PlaceOf(ChannelKeys.Model);
        if (scenario.Layers > 1 && (scenario.IsNetwork || !scenario.Channel.Fades))
        {
            throw top.Conflict(
                $"layers is {scenario.Layers}, but the model {scenario.Channel} has only single-antenna users. "
                + "Leave layers out, or choose another model.",
                streams[0], model);
        }

        if (scenario.StreamCount > SystemLimits.Users)
        {
            throw top.Conflict($"{Phrase(scenario)}, but the limit is {SystemLimits.Users}. Lower users or layers.", streams);
        }

        // Only single-antenna users on a flat channel can share a pilot.
        if ((scenario.IsSelective && scenario.Pilots != scenario.StreamCount)
            || (scenario.Layers > 1 && scenario.Pilots < scenario.StreamCount))
        {
            throw top.Conflict(
                $"pilots is {scenario.Pilots}, but {Phrase(scenario)}, and "
                + (scenario.IsSelective ? $"with the model {scenario.Channel} each has a comb of pilots of its own. "
                    : "with layers each needs a pilot of its own. ")
                + "Leave pilots out.",
                [top.PlaceOf(ScenarioKeys.Pilots), model, .. streams]);
        }

        return scenario.Panel is { } panel
            ? scenario.With(PanelRule.Parts.Path, panel with { Columns = ColumnsOf(panel, scenario.Antennas) })
            : scenario;
    }

    private int ColumnsOf(AntennaPanel panel, int antennas)
    {
        var inColumn = panel.AntennasInColumn;
        var columns = panel.Columns ?? Math.Max(antennas / inColumn, 1);
        var fault = panel.Columns is null
            ? $"a column of channel.array has {inColumn} antennas (rows: {panel.Rows}, polarizations: {panel.Polarizations}), "
                + $"but antennas is {antennas}. Set antennas to a multiple of {inColumn}"
            : $"channel.array has {columns * inColumn} antennas (rows: {panel.Rows}, columns: {columns}, polarizations: "
                + $"{panel.Polarizations}), but antennas is {antennas}. Set antennas to {columns * inColumn}";
        return columns * inColumn == antennas ? columns : throw top.Conflict(
            $"{fault}, or change the array.",
            _channel.PlaceOf(_channel.Key.Find(CdlChannel.PanelOption.Name)), top.PlaceOf(ScenarioKeys.Antennas));
    }
}
