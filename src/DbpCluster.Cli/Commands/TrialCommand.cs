using System.CommandLine;
using System.Text.Json.Nodes;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Studies;

namespace DbpCluster.Cli.Commands;

/// <summary>Runs one point for <c>dbp.trial</c>. Its caller is the plug-in's process, at standard input and output.</summary>
internal sealed class TrialCommand : DbpCommand
{
    private readonly ScenarioOptions _scenario;
    private readonly Option<long?> _frames;

    public TrialCommand()
        : base("python-trial", "Only dbp.trial in Python starts this command", "dbp python-trial --frames 1") =>
        (_scenario, _frames, Hidden) = (new(this, ScenarioOptions.FileOrName), this.AddFrames(), true);

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        using BufferedStream requests = new(Console.OpenStandardOutput(), PluginPipe.BufferBytes),
            answers = new(Console.OpenStandardInput(), PluginPipe.BufferBytes);
        using var caller = new TrialCaller(new(requests, answers));
        var document = _scenario.Load(arguments, context, arguments.GetValue(_frames), PluginSet.OfTrial(caller));

        // The first curve that has the class, or else the class with its defaults in place of all receivers.
        var sweep = SweepReader.Read(document);
        if (!sweep.Curves.Any(HasClass))
        {
            var own = document.Catalogue.PluginKinds.Single();
            if (own.Record.IsPrecoder != sweep.First.IsDownlink)
            {
                var direction = own.Record.IsPrecoder ? "downlink" : "uplink";
                throw new BadInputException($"{own.Name} is a {own.Record.Noun}, so it needs direction: {direction}.");
            }

            var list = own.Record.IsPrecoder ? ScenarioKeys.Precoders : ScenarioKeys.Receivers;
            sweep = SweepReader.Read(document.With(list, new YamlScalar(new Place(own.File.File, IsOption: true), own.Name)));
        }

        var curve = sweep.Curves.First(HasClass);
        var experiment = Experiment.Load(curve.Scenario with
        {
            Receivers = [curve.Receiver with { Format = NumberFormat.F32 }],
            SnrDb = [new SweepResults(sweep, []).NextSnr(curve)!.Value],
        });
        var point = (await new StudyRunner(threads: 1, journal: null, context.Stop).RunAsync(experiment))[0];
        var figures = new JsonObject
        {
            ["snr_db"] = point.SnrDb,
            ["bits"] = point.Counts.Bits,
            ["bit_errors"] = point.Counts.BitErrors,
            ["ber"] = point.Counts.Ber,
            ["calibration"] = FormattableString.Invariant($"{point.Counts.Calibration ?? double.NaN:R}"),
            ["bytes_per_vector"] = point.PayloadBytesPerVector,
            ["warnings"] = new JsonArray([.. experiment.Cautions.Select(caution => JsonValue.Create(caution))]),
        };
        new PipeMessage(PipeMessage.Result) { Text = figures.ToJsonString() }.Write(requests);
        return ExitStatus.Done;
    }

    private static bool HasClass(Curve curve) => curve.Receiver.Detector.Kind is PluginKind;
}
