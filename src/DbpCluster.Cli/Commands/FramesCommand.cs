using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Cli.Commands;

internal sealed class FramesCommand : OfflineCommand
{
    private readonly Argument<string?> _scenario;
    private readonly Option<string> _out;
    private readonly Option<string[]> _set;
    private readonly Option<long?> _frames, _threads;
    private readonly Option<bool> _force;

    public FramesCommand()
        : base("frames", "Export a scenario's frames, for a detector written elsewhere",
            "dbp frames correlated --frames 10 --out frames.npz")
    {
        _scenario = Take(new Argument<string?>("SCENARIO")
        {
            Description = "A file, or a name from 'dbp scenarios'. Default: the paper's system",
            Arity = ArgumentArity.ZeroOrOne,
        });
        (_out, _set, _frames) = (Take(OutFile()), Take(SharedOptions.Set()), Take(SharedOptions.Frames()));
        (_force, _threads) = (Take(SharedOptions.Force()), Take(SharedOptions.Threads()));
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var asked = Load(arguments);
        var scenario = FrameExport.Bounded(asked);
        var output = new OutputFile(arguments.GetRequiredValue(_out), arguments.GetValue(_force));
        output.RequireFree([arguments.GetValue(_scenario), .. scenario.Files]);
        var experiment = Experiment.Load(scenario);
        experiment.Notes.Concat(experiment.Cautions).ToList()
            .ForEach(caution => Console.Error.WriteLine(PlainText.Line(caution)));
        if (scenario.Stop != asked.Stop)
        {
            Console.Error.WriteLine(
                $"To keep the file small, stop.max_frames is lowered from {asked.Stop.MaxFrames} to {scenario.Stop.MaxFrames}. "
                + "--frames N exports N frames a point.");
        }

        Show("exporting frames", arguments.ThreadCount(_threads), job => FrameExport.Write(experiment, output, job), stop);
        Console.WriteLine(PlainText.Line(
            $"{output.Path}: {Count(FrameExport.VectorsOf(scenario), "vector")}, "
            + $"{Count(scenario.Stop.MaxFrames, "frame")} at each SNR, for {Count(scenario.Antennas, "antenna")} "
            + $"and {Count(scenario.Users, "user")} with {scenario.Constellation.Name}."));
        return Task.FromResult(ExitStatus.Done);
    }

    private Scenario Load(ParseResult arguments)
    {
        try
        {
            // No receiver runs here, so none could find the SNRs.
            var document = ScenarioDocument.Load(
                arguments.GetValue(_scenario), arguments.GetValue(_set) ?? [], arguments.GetValue(_frames));
            var scenario = ScenarioReader.Read(document);
            return document.Open().Has(ScenarioKeys.SnrDb) ? scenario : scenario with { SnrDb = new Scenario().SnrDb };
        }
        catch (BadInputException error) when (error.Message.EndsWith(ReceiverKeys.PluginAdvice, StringComparison.Ordinal))
        {
            throw new BadInputException(
                $"{error.Message[..^ReceiverKeys.PluginAdvice.Length]} The frames do not depend on the receivers, "
                + "so leave a plug-in's out with --set receivers=null.",
                error);
        }
    }
}
