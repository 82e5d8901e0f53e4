using System.Runtime.Intrinsics.X86;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>The wall time of whole commands, beside that of an earlier commit. The two builds take turns.</summary>
internal static class WholeStudies
{
    /// <summary>The release to which the targets are ratios.</summary>
    public const string Release = "3324160";

    private const string OneThread = "--mode local --threads 1";

    private static readonly string Slot = $"{Path.Combine(AppContext.BaseDirectory, "slot.yaml")} {OneThread}";

    private static readonly Job[] Jobs =
    [
        new("the slot, mmse gram", _ => $"{Slot} --frames 100", Target: 2),
        new("the slot, ep", _ => $"{Slot} --set receivers=ep --frames 100", Target: 1.6),
        new(
            "24 PRBs, 27 points",
            _ => $"{Slot} --set carrier.prbs=24 --set snr_db=[6,10,14] --sweep receivers.*.format=f32,f16,bfp8 "
                + "--sweep mcs=10,14,18 --frames 20",
            Target: 2.5),
        new("per-sn over TCP", _ => "--set snr_db=0 --set receivers=gmp --frames 2000", Target: 1.4),
        new(
            "each one's own cg.py",
            build => $"{OneThread} --plugin {build.Example("cg.py")} --python {PluginCost.Pythons[0]} "
                + "--set receivers=my-cg --set snr_db=0 --frames 2000",
            Target: 2, NeedsNumPy: true),
    ];

    public static string Measure(string commit)
    {
        var earlier = Build.Of(commit);
        var table = new TextTable(
            "<job", "<vectors", "ours\ns", $"{commit}\ns", "ratio", "target", "<", "wrong signs,\nours less theirs", "of", "MB");
        bool[] widths = Avx512F.IsSupported ? [false, true] : [false];
        foreach (var (isNarrow, job) in widths.SelectMany(_ => Jobs, (isNarrow, job) => (isNarrow, job)))
        {
            if (job.NeedsNumPy && PluginCost.Pythons.Length == 0)
            {
                continue;
            }

            Dictionary<Build, DbpRun> last = [];
            double Seconds(Build build) =>
                (last[build] = new(2, $"run {job.Arguments(build)}", build: build with { Avx2Only = isNarrow }))
                .Seconds;
            var (ours, theirs) = Timing.Alternate(() => Seconds(Build.Ours), () => Seconds(earlier), rounds: 3);
            long WrongSigns(Build build) => last[build].Points.Sum(point => point.Counts.UncodedBitErrors);
            table.Add(
                job.Name, isNarrow ? "AVX2" : $"{32 * RealLanes.Count} bits", Amount(ours), Amount(theirs), Amount(theirs / ours),
                $"{job.Target}", commit != Release ? "" : theirs / ours >= job.Target ? "met" : "MISSED",
                $"{WrongSigns(Build.Ours) - WrongSigns(earlier)}", $"{WrongSigns(earlier)}",
                $"{last[Build.Ours].PeakMegabytes:F0}");
        }

        return $"Whole commands on two cores. MB is the largest size of our main process\n{table}"
            + (PluginCost.Pythons.Length > 0 ? "" : NumPyPeers.Skipped + "\n");
    }

    private sealed record Job(string Name, Func<Build, string> Arguments, double Target, bool NeedsNumPy = false);
}
