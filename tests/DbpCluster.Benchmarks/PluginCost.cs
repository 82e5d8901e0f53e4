using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>Runs with the manual's plug-ins, beside their NumPy functions alone on batches of the same shapes.</summary>
internal static class PluginCost
{
    private const double Target = 1.3;

    private static readonly (string File, string Detector, int Frames)[] Examples =
        [("gram_mmse.py", "my-mmse", 1200), ("cg.py", "my-cg", 300), ("reduced.py", "reduced", 300)];

    private static readonly (string Mode, int Cores)[] Ways = [("local", 1), ("local", 2), ("cluster", 2)];

    /// <summary>The interpreters that have NumPy.</summary>
    public static string[] Pythons =>
        field ??= [.. NumPyPeers.Pythons.Where(python => Alone(python, Examples[0].File, 1) is not null)];

    public static string Measure() => string.Join('\n', Pythons.Select(Of).DefaultIfEmpty(NumPyPeers.Skipped + "\n"));

    private static string Of(string python)
    {
        var table = new TextTable("<plug-in", "<mode", "cores", "run\nµs", "alone on one\ncore, µs", "ratio", "at most", "<");
        foreach (var ((file, detector, frames), (mode, cores)) in Examples.SelectMany(_ => Ways, (one, way) => (one, way)))
        {
            var (run, alone) = Timing.Alternate(
                () => Run(python, file, detector, mode, cores, frames).Microseconds,
                () => Enumerable.Range(0, 3).Min(_ => Alone(python, file, frames)!.Value),
                rounds: 3);
            table.Add(
                file, mode, $"{cores}", Amount(run), Amount(alone), Amount(run / alone), $"{Target}",
                run / alone <= Target ? "met" : "MISSED");
        }

        var link = new DbpRun(1, $"run --mode local --set receivers=mrc {DbpRun.PointsFrom(0, 4, Examples[0].Frames)}");
        var (few, many) = (Run(python, "cg.py", "my-cg", "local", 2, 200), Run(python, "cg.py", "my-cg", "local", 2, 2000));
        return $"Plug-ins in {python}\n{table}"
            + $"The link with the built-in mrc takes {Amount(link.Microseconds)} µs on one core.\n"
            + "Peak memory with cg.py, for 200 and 2,000 frames a point: "
            + $"dbp {few.PeakMegabytes:F0} and {many.PeakMegabytes:F0} MB, "
            + $"Python {few.ChildMegabytes:F0} and {many.ChildMegabytes:F0} MB.\n";
    }

    private static DbpRun Run(string python, string file, string detector, string mode, int cores, int frames) => new(
        cores,
        $"run --mode {mode} --plugin {PathOf(file)} --python {python} --set receivers={detector} "
            + DbpRun.PointsFrom(0, 4, frames));

    // A frame of the default scenario is one batch.
    private static double? Alone(string python, string file, int frames) =>
        (double?)NumPyPeers.Run(python, null, "plugin_alone.py", PathOf(file), $"{frames}", "40", "40", "40");

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, file);
}
