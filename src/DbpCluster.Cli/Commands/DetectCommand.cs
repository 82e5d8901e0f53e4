using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Cli.Commands;

internal sealed class DetectCommand : OfflineCommand
{
    private readonly Argument<string> _input;
    private readonly Option<string> _out;
    private readonly Dictionary<Key, Option<string?>> _receiver;
    private readonly Option<string?> _h, _y, _noise, _axes, _yAxes;
    private readonly PluginArguments _plugins;
    private readonly Option<bool> _force;
    private readonly Option<long?> _threads;

    public DetectCommand()
        : base("detect", "Detect your own H and y", "dbp detect capture.npz --modulation 16qam --clusters 4 --out beliefs.npz")
    {
        _input = Take(new Argument<string>("INPUT") { Description = "A NumPy, MATLAB, HDF5 or CSV file with H, y and noise_var" });
        _out = Take(OutFile());
        _receiver =
            DetectOptions.Keys.ToDictionary(key => key, key => TakeText(DetectOptions.OptionOf(key), "VALUE", Describe(key)));
        _h = TakeText("--h", "NAME", "The channel's array, or a file that holds it. Default: H");
        _y = TakeText("--y", "NAME", "The received vectors' array, or a file that holds it. Default: y");
        _noise = TakeText(DetectOptions.NoiseOption, "N0", "The noise variance: a value, an array or a file. Default: noise_var");
        _axes = TakeText("--axes", "ORDER", "The order of H's axes, which y's follow. Default: vector,antenna,user");
        _yAxes = TakeText("--y-axes", "ORDER", "The order of y's axes, where it differs from H's: antenna,vector");
        _plugins = new(this);
        (_force, _threads) = (Take(SharedOptions.Force()), Take(SharedOptions.Threads()));
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        using var plugins = _plugins.Load(arguments, arguments.ThreadCount(_threads), stop);
        using var stopping = stop.Register(plugins.Dispose);
        var options = DetectOptions.Read(key => arguments.GetValue(_receiver[key]), plugins.Catalogue);
        var sources = new DetectSources(
            arguments.GetRequiredValue(_input), arguments.GetValue(_h), arguments.GetValue(_y), arguments.GetValue(_noise),
            arguments.GetValue(_axes), arguments.GetValue(_yAxes));
        var output = new OutputFile(arguments.GetRequiredValue(_out), arguments.GetValue(_force));
        output.RequireFree(sources.Path, sources.H, sources.Y, sources.Noise);
        var input = new DetectInput(sources);
        var detection = new FileDetection(input, options);
        Console.Error.Write(string.Concat(input.Doubts.Select(doubt => PlainText.Line(doubt) + "\n")));
        Show("detecting", arguments.ThreadCount(_threads), job => detection.Write(output, job), stop);
        Console.Error.Write(string.Concat(detection.Warnings.Select(warning => warning + "\n")));
        Console.WriteLine(PlainText.Line(
            $"{output.Path}: {Count(input.Vectors, "vector")} of {Count(input.Users, "user")}, detected by {options.Detector.Name} "
            + $"from {Count(input.Antennas, "antenna")} in {Count(detection.Clusters.Count, "cluster")}."));
        return Task.FromResult(ExitStatus.Done);
    }

    private static string Describe(Key key) =>
        key == ScenarioKeys.Modulation ? $"Required: {string.Join(", ", Constellation.All.Select(known => known.Name))}"
        : key == ScenarioKeys.Clusters ? "A count of equal antenna clusters, or their sizes, as 80,20,20. Default: 1"
        : key.Name == ReceiverKeys.Detector.Name
            ? $"{string.Join(", ", DetectorCatalogue.BuiltIn.Names)}, or a plug-in's. Default: ep"
        : key == ReceiverKeys.Format ? "How the exchange's values are encoded: f32, f16, or bfp4 to bfp16. Default: f32"
        : key == ScenarioKeys.WaitSeconds ? "How long a plug-in may take for one call. Default: 120"
        : key.Description.TrimEnd('.');
}
