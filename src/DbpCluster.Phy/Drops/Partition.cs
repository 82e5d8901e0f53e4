namespace DbpCluster.Phy.Drops;

/// <summary>The antenna clusters: runs of consecutive antennas.</summary>
internal sealed class Partition : IEquatable<Partition>
{
    public const int MostClusters = 1024;

    private readonly int[] _firstAntennas;

    private Partition(int[] sizes)
    {
        (Sizes, _firstAntennas) = (sizes, new int[sizes.Length]);
        foreach (var (cluster, size) in sizes.Index())
        {
            (_firstAntennas[cluster], Antennas) = (Antennas, Antennas + size);
        }
    }

    public IReadOnlyList<int> Sizes { get; }

    public int Antennas { get; }

    public int Count => Sizes.Count;

    /// <summary>Equal clusters. Where the count does not divide the antennas, the first ones have one more each.</summary>
    public static Partition Even(int antennas, int count) =>
        count < 1 || count > Math.Min(antennas, MostClusters)
            ? throw Refusal($"clusters is {count}, but must be from 1 to {Math.Min(antennas, MostClusters)} for {antennas} antennas.")
            : new([.. Enumerable.Range(0, count).Select(cluster => (antennas / count) + (cluster < antennas % count ? 1 : 0))]);

    public static Partition Of(int antennas, IReadOnlyList<int> sizes)
    {
        if (sizes.Count is < 1 or > MostClusters)
        {
            throw Refusal($"clusters lists {sizes.Count} sizes, but must list from 1 to {MostClusters}.");
        }

        var listed = $"clusters [{string.Join(", ", sizes)}]";
        var total = sizes.Sum(size => (long)size);
        return sizes.Any(size => size < 1) ? throw Refusal($"{listed} has a cluster with no antenna. Each needs at least 1.")
            : total != antennas ? throw Refusal($"{listed} add up to {total}, but antennas is {antennas}.")
            : new([.. sizes]);
    }

    /// <summary>A cluster's name, which is also its link's.</summary>
    public static string NameOf(int cluster) => $"cluster-{cluster}";

    public int FirstAntenna(int cluster) => _firstAntennas[cluster];

    /// <summary>The cluster that begins with this antenna.</summary>
    public int ClusterAt(int firstAntenna) => Array.BinarySearch(_firstAntennas, firstAntenna);

    /// <summary>Those of a covariance matrix for each of so many users at each cluster.</summary>
    public long CovarianceEntries(int users) => users * Sizes.Sum(size => (long)size * size);

    /// <summary>Each cluster's view, where every cluster serves all of so many streams.</summary>
    public ClusterView[] Views(int streams) =>
        [.. Sizes.Select((antennas, cluster) => new ClusterView(FirstAntenna(cluster), antennas, streams))];

    /// <summary>The sizes as results show them: 40+40+40.</summary>
    public override string ToString() => string.Join('+', Sizes);

    public bool Equals(Partition? other) => other is not null && Sizes.SequenceEqual(other.Sizes);

    public override bool Equals(object? obj) => Equals(obj as Partition);

    public override int GetHashCode() => HashCode.Combine(Antennas, Count);

    private static BadInputException Refusal(string message) => new(message) { Key = "clusters" };
}
