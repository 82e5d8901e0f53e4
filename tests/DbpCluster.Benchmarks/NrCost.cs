using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using DbpCluster.Phy.Coding.Ldpc;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>What an NR uplink costs. Times are counted in the multiply-adds that the core could have done meanwhile.</summary>
internal static class NrCost
{
    private const int Iterations = 20;

    public static string Measure()
    {
        if (Avx512F.IsSupported)
        {
            return WithAvx2Alone();
        }

        var (table, peak) = (new Ceilings(), PeakLoop.MultiplyAddsInAMicrosecond());
        table.Add("LDPC decoder, multiply-adds an information bit", peak * DecoderMicroseconds(), 400);
        table.Add("TDL-A link at 2.6 dB, multiply-adds a vector", peak * TdlLink(prbs: 12, frames: 150).Microseconds, 19_000);
        var (few, many) = (TdlLink(prbs: 27, frames: 20), TdlLink(prbs: 270, frames: 20));
        table.Add("its time, 270 PRBs over 27", many.PointSeconds / few.PointSeconds, 12);
        var (panel, line) = (new List<double>(), new List<double>());
        for (var turn = 0; turn < 3; turn++)
        {
            panel.Add(NrLink("").Microseconds);
            line.Add(NrLink("--set users=16 --set layers=1 --set channel.array=null ").Microseconds);
        }

        table.Add("nr with mmse gram, µs a vector", panel.Min());
        table.Add("the same over that of a row of 64 with 16 users", panel.Min() / line.Min(), 1.5);
        foreach (var direction in new[] { "uplink", "downlink" })
        {
            var whole = new DbpRun(
                2,
                "fusion nr --listen 127.0.0.1:0 --set antennas=256 --set clusters=8 --set carrier.prbs=273 "
                    + $"--set direction={direction} {DbpRun.PointsFrom(0, points: 1, frames: 4)}",
                antennas: 8);
            table.Add($"largest process, {direction} of 256 x 16 in 8 clusters on 100 MHz, MB", whole.PeakMegabytes, 500);
        }

        return $"5G NR. The core does {Amount(peak / 1e3)} multiply-adds of {32 * RealLanes.Count} bits a nanosecond\n{table}";
    }

    /// <summary>Base graph 1 at Z = 384 and rate 1/2, on noise, so that the checks never hold.</summary>
    private static double DecoderMicroseconds()
    {
        var (graph, random) = (new LiftedGraph(baseGraph: 1, z: 384, rows: 24), new Random(1));
        var (decoder, bits) = (new LdpcDecoder(graph, Iterations), new byte[graph.InformationColumns * graph.Z]);
        float[] llrs = [.. Enumerable.Range(0, graph.Columns * graph.Z).Select(_ => (8 * random.NextSingle()) - 4)];
        return decoder.Decode(llrs, bits) == Iterations
            ? Timing.Microseconds(() => decoder.Decode(llrs, bits), bits.Length)
            : throw new InvalidOperationException("The decoder stopped early.");
    }

    /// <summary>The link of <c>tests/Reference/nr/bler-mimo.csv</c>, from random bits to counted errors.</summary>
    private static DbpRun TdlLink(int prbs, int frames) => new(
        1,
        "run --mode local --threads 1 --set antennas=32 --set users=8 --set clusters=1 --set receivers=mmse --set code=ldpc "
        + $"--set carrier.prbs={prbs} --set channel.model=tdl --set channel.profile=A --set channel.delay_spread=100ns "
        + DbpRun.PointsFrom(2.6, points: 6, frames));

    private static DbpRun NrLink(string keys) => new(
        1,
        $"run nr --mode local --threads 1 --set receivers=mmse --set receivers.mmse.exchange=gram {keys}"
            + DbpRun.PointsFrom(16, points: 4, frames: 20));

    // The targets are for AVX2, and a process cannot give up AVX-512 once it runs.
    private static string WithAvx2Alone()
    {
        var start = new Build(typeof(NrCost).Assembly.Location, Avx2Only: true).StartInfo(["nr"]);
        start.RedirectStandardError = false;
        using var process = Process.Start(start)!;

        // Its heading and its line about the host would stand twice.
        var lines = process.StandardOutput.ReadToEnd().Split('\n').Skip(3)
            .Where(line => !line.StartsWith("Meanwhile", StringComparison.Ordinal));
        process.WaitForExit();
        return process.ExitCode == 0 ? string.Join('\n', lines)
            : throw new InvalidOperationException($"The part nr exited with {process.ExitCode}.");
    }
}
