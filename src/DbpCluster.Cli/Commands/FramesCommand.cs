using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Cli.Commands;

internal sealed class FramesCommand : DbpCommand
{
    private readonly ScenarioOptions _scenario;
    private readonly Option<string> _out, _pcap;
    private readonly Option<long?> _frames, _threads;
    private readonly Option<bool> _force;

    public FramesCommand()
        : base("frames", "Export a scenario's frames, for a detector written elsewhere",
            "dbp frames correlated --frames 10 --out frames.npz")
    {
        _scenario = new(this, $"{ScenarioOptions.FileOrName} Default: the paper's system");
        (_out, _frames) = (this.AddArrayOutput(), this.AddFrames());
        _out.Required = false;
        _pcap = this.AddText(
            "--pcap", "FILE", "In place of --out: the first slot of a samples or beams receiver, as O-RAN's packets");
        (_force, _threads) = (this.AddForce(), this.AddThreads());
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        RequireOneOutput(arguments);
        var asked = Load(arguments, context);
        if (arguments.GetValue(_pcap) is { } pcap)
        {
            Capture(asked, new(context.PathOf(pcap), arguments.GetValue(_force)) { Option = _pcap.Name },
                _scenario.Name(arguments, context), context);
            return Task.FromResult(ExitStatus.Done);
        }

        var scenario = FrameExport.Bounded(asked);
        var output = new OutputFile(context.PathOf(arguments.GetRequiredValue(_out)), arguments.GetValue(_force));
        output.RequireFree([_scenario.Name(arguments, context), .. scenario.Files]);
        var experiment = Experiment.Load(scenario);
        context.TellEach(experiment.Notes.Concat(experiment.Cautions));
        if (scenario.Stop != asked.Stop)
        {
            context.Tell(
                $"To keep the file small, stop.max_frames is lowered from {asked.Stop.MaxFrames} to {scenario.Stop.MaxFrames}. "
                + "--frames N exports N frames per point.");
        }

        ProgressView.Show(
            context, "exporting frames", arguments.ThreadCount(_threads), job => FrameExport.Write(experiment, output, job));
        context.Print(
            $"{output.Path}: {Count(FrameExport.VectorsOf(scenario), "vector")}, "
            + $"{Count(scenario.Stop.MaxFrames, "frame")} at each {scenario.Axis.Name}, "
            + $"for {Count(scenario.Antennas, "antenna")} "
            + $"and {Users(scenario)} with {scenario.Constellation.Name}.");
        return Task.FromResult(ExitStatus.Done);
    }

    private static void Capture(Scenario scenario, OutputFile output, string? source, CommandContext context)
    {
        var receiver = OranCapture.ReceiverOf(scenario);
        FrameExport.RequireListedSnrs(scenario);
        output.RequireUnused([source, .. scenario.Files]);
        AtomicFile.RequireWritable(output.Path);
        var experiment = Experiment.Load(scenario);
        context.TellEach(experiment.Notes.Concat(experiment.Cautions));
        var (capture, written) = (new OranCapture(experiment), (Packets: 0, Bytes: 0L));
        AtomicFile.Write(output.Path, file => written = capture.Write(file));
        var headers = (double)written.Packets * OranFraming.HeaderBytes;
        context.Print(
            $"{output.Path}: the first slot of '{receiver.Name}' at {Snr(scenario.SnrDb[0])} dB, "
            + $"in {Count(written.Packets, "packet")} of "
            + $"{Count(capture.Streams, receiver.HasBeams ? "beam" : "antenna")}, {Count(capture.Symbols.Length, "symbol")} and "
            + $"{Count(scenario.Carrier!.Prbs, "PRB")}. The headers add {Amount(100 * headers / (written.Bytes - headers))}%.");
        context.Print($"Wireshark must be told the width: tshark -o oran_fh_cus.oran.iq_bitwidth_up:{capture.Width} -r FILE");
    }

    private void RequireOneOutput(ParseResult arguments)
    {
        var fault = (arguments.GetValue(_out), arguments.GetValue(_pcap)) switch
        {
            (null, null) or ({ }, { }) =>
                "Give either --out FILE for the frames as arrays, or --pcap FILE for one slot's packets.",
            ({ } name, _) when name.EndsWith(".pcap", StringComparison.OrdinalIgnoreCase) =>
                "--out writes arrays. For packets, give --pcap FILE in its place.",
            (null, _) when arguments.GetValue(_frames) > 1 => "--pcap writes one slot, so leave --frames out.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new BadInputException(fault);
        }
    }

    private Scenario Load(ParseResult arguments, CommandContext context)
    {
        try
        {
            // No receiver runs here, so the SNRs cannot be chosen automatically.
            var document = _scenario.Load(arguments, context, arguments.GetValue(_frames), catalogue: null);
            var scenario = ScenarioReader.Read(document);
            return scenario.IsNetwork || document.Open().Has(ScenarioKeys.SnrDb)
                ? scenario
                : scenario with { SnrDb = new Scenario().SnrDb };
        }
        catch (BadInputException error) when (error.Message.EndsWith(ReceiverKeys.PluginAdvice, StringComparison.Ordinal))
        {
            throw new BadInputException(
                $"{error.Message[..^ReceiverKeys.PluginAdvice.Length]} The frames do not depend on the receivers, "
                + "so leave them out with --set receivers=null.",
                error);
        }
    }
}
