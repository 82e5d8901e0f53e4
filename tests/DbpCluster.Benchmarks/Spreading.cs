using System.Diagnostics;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Traffic;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>
/// What further machines bring: replicas on paced links, the coordinator's share of their work, and fusion's in a chain.
/// </summary>
internal static class Spreading
{
    private const int Clusters = 3;
    private const int FrameSymbols = 256;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(20);

    public static string Replicas()
    {
        static double Paced(int replicas) =>
            new DbpRun(2, $"run --replicas {replicas} --set link.rate=4Mbit {DbpRun.Sweep("per-user", points: 2, frames: 160)}")
                .Microseconds;

        var table = new Ratios();
        table.Add("4 replicas, per-user at 4 Mbit/s a link", Paced(4), "1 replica", Paced(1), 3.6);
        var (own, work) = CoordinatorAndReplica();
        return $"Replicas over TCP, a vector\n{table}"
            + $"Unpaced, a frame of another replica takes {Amount(work)} µs of processor time on its nodes, "
            + $"and {Amount(own)} µs in the coordinator's process: {Amount(100 * own / work)}%, against a target of 1%.\n"
            + $"Extrapolated, not measured: one core of a coordinator serves {Amount(work / own)} busy cores, "
            + $"or {Amount(work / own / 2)} machines like this one.\n";
    }

    public static string Chains()
    {
        var table = new TextTable("<shape", "<time", "2 clusters\nµs", "16 clusters\nµs", "ratio");
        foreach (var shape in new[] { "chain", "star" })
        {
            var (few, many) = (FusionTime(shape, 2), FusionTime(shape, 16));
            table.Add(shape, "whole process", Amount(few.Whole), Amount(many.Whole), Amount(many.Whole / few.Whole));
            table.Add(shape, "less its upkeep", Amount(few.Work), Amount(many.Work), Amount(many.Work / few.Work));
        }

        return $"The fusion process's processor time a vector, per-user over TCP, with a process for each cluster\n{table}";
    }

    /// <summary>
    /// The process is also the coordinator, whose pulses, gossip and log cost time by the second and not by the vector. That
    /// upkeep is measured in a run that does little but wait for its links.
    /// </summary>
    private static (double Whole, double Work) FusionTime(string shape, int clusters)
    {
        DbpRun Run(string points) => new(
            2,
            $"fusion --listen 127.0.0.1:0 --set topology={shape} --set antennas=32 --set clusters={clusters} "
            + $"--set receivers.gmp.iterations=1 {points}",
            antennas: clusters);

        var hops = shape == "chain" ? clusters : 1;
        var upkeep = Run($"--set link.delay={1000 / hops}ms {DbpRun.Sweep("per-user", points: 12, frames: 1)}").LeastBusyShare;
        var busy = Run(DbpRun.Sweep("per-user", points: 12, frames: 1500));
        return (busy.FusionMicroseconds(), busy.FusionMicroseconds(upkeep));
    }

    /// <summary>
    /// Processor time a frame, in µs. The first replica's nodes are ended, so that all of the process's is for the second.
    /// </summary>
    private static (double Coordinator, double Replica) CoordinatorAndReplica()
    {
        using var limit = new Cores(2);
        using var processes = new DbpProcesses();
        var fusion =
            processes.StartMain($"fusion --listen 127.0.0.1:0 --replicas auto {DbpRun.Sweep("per-user", 1, 100_000_000)}");
        var address = Await(fusion, DbpProcesses.AddressLine);
        var first = processes.StartAntennas(address, Clusters);
        Await(fusion, "Replicas: 1");
        var second = processes.StartAntennas(address, Clusters + 1);
        Await(fusion, "Replicas: 2");
        Array.ForEach(first, node => node.Kill());
        _ = fusion.StandardError.ReadToEndAsync();

        (double Own, double Work, double Frames) Reading(TimeSpan after)
        {
            Thread.Sleep(after);
            using var log = new InterconnectLog(Path.Combine(processes.Folder, RunFiles.Log));
            var vectors = log.ReadNew().OfType<LinkInterval>()
                .Where(entry => entry is { Link: "cluster-0", Direction: LinkDirection.Up })
                    .Sum(entry => entry.Vectors);
            return (Used(fusion), second.Sum(Used), (double)vectors / FrameSymbols);
        }

        var (before, after) = (Reading(WarmUp), Reading(Window));
        return ((after.Own - before.Own) / (after.Frames - before.Frames),
            (after.Work - before.Work) / (after.Frames - before.Frames));
    }

    private static double Used(Process process)
    {
        process.Refresh();
        return process.TotalProcessorTime.TotalMicroseconds;
    }

    private static string Await(Process fusion, string words)
    {
        while (fusion.StandardError.ReadLine() is { } line)
        {
            if (line.Contains(words, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new InvalidOperationException($"dbp ended before it said '{words}'.");
    }
}
