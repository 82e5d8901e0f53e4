using System.Runtime.InteropServices;
using DbpCluster.Benchmarks;
using DbpCluster.Cli.Startup;

OwnProcess.ApplySettings(args);
if (args is [BareStream.SinkArgument])
{
    await BareStream.ServeAsync();
    return 0;
}

var isQuick = args.Contains("--quick");
var at = Array.IndexOf(args, "--against");
var commit = at < 0 ? EarlierCommit.Release : args.ElementAtOrDefault(at + 1);
string[] named = [.. args.Where((word, index) => word != "--quick" && (at < 0 || (index != at && index != at + 1)))];
var peers = new Lazy<NumPyPeers>(() => new NumPyPeers());
OrderedDictionary<string, Func<string>> parts = new()
{
    ["commit"] = () => EarlierCommit.Measure(commit!, isQuick),
    ["studies"] = () => WholeStudies.Measure(at < 0 ? WholeStudies.Release : commit!),
    ["peak"] = PeakShares.Measure,
    ["kernels"] = () => KernelRatios.Measure(peers.Value),
    ["runs"] = () => RunRatios.Measure(peers.Value),
    ["profile"] = TimeProfile.Measure,
    ["scaling"] = Scaling.Measure,
    ["fusion"] = FusionCost.Measure,
    ["replicas"] = Spreading.Replicas,
    ["chains"] = Spreading.Chains,
    ["sweeps"] = SweepCost.Measure,
    ["plugins"] = PluginCost.Measure,
    ["nr"] = NrCost.Measure,
    ["passes"] = PassCost.Measure,
    ["radio"] = RadioCost.Measure,
    ["cell-free"] = CellFreeCost.Speed,
    ["networks"] = CellFreeCost.Growth,
};
if (named.Except(parts.Keys).Any() || commit is null)
{
    Console.Error.WriteLine(
        $"Name any of the parts {string.Join(", ", parts.Keys)}, or none for all of them. --against COMMIT chooses the commit "
        + "to compare with, and --quick runs only a short form of that comparison.");
    return 2;
}

var model = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal)) : null;
Console.WriteLine(
    $"{model?.Split(':')[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}"}, {Environment.ProcessorCount} cores, "
    + $"{32 * RealLanes.Count}-bit vectors, {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}");
Console.WriteLine("120 antennas, 16 users, 3 clusters, 16QAM, 5 iterations and one core, unless stated");
foreach (var part in named.Length > 0 ? named : isQuick ? ["commit"] : parts.Keys.ToArray())
{
    var before = ProcessorTicks();
    Console.Write("\n" + parts[part]());
    if (ProcessorTicks() is var (all, stolen) && all > before.All)
    {
        Console.WriteLine($"Meanwhile the host of this machine took {100 * (stolen - before.Stolen) / (all - before.All):F0}% of its processors' time.");
    }
}

return 0;

// On a virtual machine, the eighth of Linux's counters is the time that went to other machines.
static (double All, double Stolen) ProcessorTicks()
{
    double[] ticks = File.Exists("/proc/stat")
        ? [.. File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..9].Select(double.Parse)]
        : [0];
    return (ticks.Sum(), ticks[^1]);
}
