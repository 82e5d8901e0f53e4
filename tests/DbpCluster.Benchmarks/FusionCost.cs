using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>The fusion process's processor time, parted into what each cluster adds and what is there anyway.</summary>
internal static class FusionCost
{
    private const int Few = 1;
    private const int Many = 6;

    public static string Measure()
    {
        var table = new TextTable("<exchange", $"{Few} cluster\nµs", $"{Many} clusters\nµs", "each cluster adds\nµs");
        foreach (var (exchange, frames) in new[] { ("per-user", 3600), ("per-sn", 300) })
        {
            double Cost(int clusters) => new DbpRun(
                2,
                $"fusion --listen 127.0.0.1:0 --set antennas={40 * clusters} --set clusters={clusters} {DbpRun.Sweep(exchange, 8, frames / clusters)}",
                antennas: clusters).FusionMicroseconds();

            var (few, many) = (Cost(Few), Cost(Many));
            table.Add(exchange, Amount(few), Amount(many), Amount((many - few) / (Many - Few)));
        }

        return $"Fusion's processor time a vector, over TCP, with clusters of 40 antennas\n{table}";
    }
}
