using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Theory;

namespace DbpCluster.Studies.Theory;

/// <summary>All that <c>dbp theory</c> says of a system. Its properties are the keys of <c>--json</c>.</summary>
internal sealed record TheoryReport(
    int Antennas,
    int Users,
    IReadOnlyList<int> Clusters,
    double SnrDb,
    double NoiseVariance,
    string Modulation,
    int Iterations,
    double FusedVariance,
    double UniformFusedVariance,
    double CentralizedFusedVariance,
    IReadOnlyList<double> SumNodeVariances,
    IReadOnlyList<double> PartitionFunction,
    IReadOnlyList<double> Trajectory,
    IReadOnlyDictionary<string, long> Multiplications)
{
    public static TheoryReport Of(Partition clusters, int users, double snrDb, Constellation constellation, int iterations)
    {
        var (theory, antennas) = (new StateEvolution(users, snrDb), clusters.Antennas);
        return new TheoryReport(
            antennas,
            users,
            clusters.Sizes,
            snrDb,
            theory.NoiseVariance,
            constellation.Name,
            iterations,
            theory.FusedVariance(clusters.Sizes),
            theory.FusedVariance(Partition.Even(antennas, clusters.Count).Sizes),
            theory.FusedVariance([antennas]),
            [.. clusters.Sizes.Select(theory.SumNodeVariance)],
            [.. clusters.Sizes.Select(size => theory.PartitionFunction((double)size / antennas, antennas))],
            theory.Trajectory(clusters.Sizes, iterations),
            Complexity.Multiplications(antennas, users, clusters.Count, constellation.Modulation, iterations));
    }
}
