using System.Globalization;
using DbpCluster.Phy.Drops;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Studies.Theory;

/// <summary>A system's theory as plain text, for standard output.</summary>
internal static class TheoryTable
{
    public static string Text(TheoryReport theory) => string.Join(
        '\n',
        $"{Count(theory.Antennas, "antenna")} in {Count(theory.Clusters.Count, "cluster")}, {Count(theory.Users, "user")}, "
        + $"SNR {Snr(theory.SnrDb)} dB (N0 = {Six(theory.NoiseVariance)})\n"
        + "By formula, for Gaussian sources and a large Rayleigh system. Equation numbers are the paper's.\n",
        $"Each cluster's fixed point\n{Clusters(theory)}",
        $"A symbol's variance after fusion, (23)\n{Partitions(theory)}",
        $"Convergence, (18) to (20)\n{Trajectory(theory)}",
        $"Table I, for {theory.Modulation} and {Count(theory.Iterations, "iteration")}\n{Multiplications(theory)}");

    private static TextTable Clusters(TheoryReport theory)
    {
        var table = new TextTable("<cluster", "antennas", "weight", "sum node\nvariance (22)", "precision\nadded (24)");
        int[] clusters = [.. Enumerable.Range(0, theory.Clusters.Count)];
        foreach (var (label, alike) in LinkGroups.Of(clusters, Partition.NameOf, cluster => theory.Clusters[cluster]))
        {
            var (first, size) = (alike[0], theory.Clusters[alike[0]]);
            var weight = Amount((double)size / theory.Antennas);
            table.Add(label, Count(size), weight, Six(theory.SumNodeVariances[first]), Six(theory.PartitionFunction[first]));
        }

        return table;
    }

    private static TextTable Partitions(TheoryReport theory)
    {
        var table = new TextTable("<partition", "fused\nvariance", "above centralized\ndB");
        void Add(string name, double variance) =>
            table.Add(name, Six(variance), Decibels(10 * Math.Log10(variance / theory.CentralizedFusedVariance)));

        Add("as given", theory.FusedVariance);
        if (theory.Clusters.Max() - theory.Clusters.Min() > 1)
        {
            Add($"{theory.Clusters.Count} equal clusters", theory.UniformFusedVariance);
        }

        Add("centralized", theory.CentralizedFusedVariance);
        return table;
    }

    private static TextTable Trajectory(TheoryReport theory) => new TextTable("iteration", "fused variance")
        .With(theory.Trajectory.Select((variance, index) => new[] { Count(index + 1), Six(variance) }));

    private static TextTable Multiplications(TheoryReport theory) =>
        new TextTable("<detector", "complex multiplications per vector")
        .With(theory.Multiplications.Select(detector => new[] { detector.Key, Count(detector.Value) }));

    private static string Six(double value) => value.ToString("g6", CultureInfo.InvariantCulture);
}
