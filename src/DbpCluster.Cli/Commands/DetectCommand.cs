using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Cli.Commands;

internal sealed class DetectCommand : DbpCommand
{
    private readonly Argument<string> _input;
    private readonly Option<string> _out;
    private readonly Dictionary<Key, Option<string>> _receiver;
    private readonly Option<string> _h, _y, _noise, _axes, _yAxes;
    private readonly PluginFileOptions _plugins;
    private readonly Option<bool> _force;
    private readonly Option<long?> _threads;

    public DetectCommand()
        : base("detect", "Run a detector on your own H and y",
            "dbp detect capture.npz --modulation 16qam --clusters 4 --out beliefs.npz")
    {
        _input = this.AddArgument<string>("INPUT", "A NumPy, MATLAB, HDF5 or CSV file with H, y and noise_var");
        _out = this.AddArrayOutput();
        _receiver =
            DetectOptions.Keys.ToDictionary(key => key, key => this.AddText(DetectOptions.OptionOf(key), "VALUE", Describe(key)));
        _h = this.AddText("--h", "NAME", "The name of the channel's array, or its file. Default: H");
        _y = this.AddText("--y", "NAME", "The name of the array of received vectors, or its file. Default: y");
        _noise = this.AddText(
            DetectOptions.NoiseOption, "N0", "The noise variance: a value, an array or a file. Default: noise_var");
        _axes = this.AddText("--axes", "ORDER", "The order of the axes of H, and so of y. Default: vector,antenna,user");
        _yAxes = this.AddText("--y-axes", "ORDER", "The order of y's axes if it differs from H's, such as antenna,vector");
        _plugins = new(this);
        (_force, _threads) = (this.AddForce(), this.AddThreads());
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        using var plugins = _plugins.Load(arguments, context, arguments.ThreadCount(_threads));
        using var stopping = context.Stop.Register(plugins.Dispose);
        var options = DetectOptions.Read(key => arguments.GetValue(_receiver[key]), plugins.Catalogue);
        var sources = new DetectSources(
            context.PathOf(arguments.GetRequiredValue(_input)), Source(_h), Source(_y), Source(_noise),
            arguments.GetValue(_axes), arguments.GetValue(_yAxes));
        var output = new OutputFile(context.PathOf(arguments.GetRequiredValue(_out)), arguments.GetValue(_force));
        output.RequireFree(sources.Path, sources.H, sources.Y, sources.Noise);
        var input = new DetectInput(sources);
        var detection = new FileDetection(input, options);
        context.TellEach(input.Doubts);
        ProgressView.Show(context, "detecting", arguments.ThreadCount(_threads), job => detection.Write(output, job));
        context.TellEach(detection.Warnings);
        context.Print(
            $"{output.Path}: {Count(input.Vectors, "vector")} of {Count(input.Users, "user")}, detected by "
            + $"{options.Detector.Name} from {Count(input.Antennas, "antenna")} in {Count(detection.Clusters.Count, "cluster")}.");
        return Task.FromResult(ExitStatus.Done);

        string? Source(Option<string> option) => context.PathOrName(arguments.GetValue(option));
    }

    private static string Describe(Key key) =>
        key == ScenarioKeys.Modulation ? $"Required: {string.Join(", ", Constellation.All.Select(known => known.Name))}"
        : key == ScenarioKeys.Clusters ? "A number of equal clusters, or their sizes, such as 80,20,20. Default: 1"
        : key.Name == ReceiverKeys.Detector.Name
            ? $"{string.Join(", ", DetectorCatalogue.BuiltIn.Names)}, or a plug-in's name. Default: ep"
        : key == ReceiverKeys.Format ? "How the exchange's values are encoded: f32, f16, or bfp4 to bfp16. Default: f32"
        : key == ScenarioKeys.WaitSeconds ? "Seconds that a plug-in may take for one call. Default: 120"
        : key.Description.TrimEnd('.');
}
