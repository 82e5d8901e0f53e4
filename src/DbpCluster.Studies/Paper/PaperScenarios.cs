using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Studies.Paper;

/// <summary>
/// The scenarios behind the BER figures and the claims. What they leave out is the default, which is the paper's system.
/// </summary>
/// <remarks>The stop rules of the full run find the SNR at BER 1e-3 to ±0.1 dB, with some room.</remarks>
internal sealed class PaperScenarios(Effort effort)
{
    public const int Antennas = 120;
    public const int Users = 16;
    public const int Clusters = 3;
    public const int Iterations = 5;

    private static readonly StopRule Coded = new(BlockErrors: 600, MinFrames: 50, MaxFrames: 1000);

    // Uncoded, most blocks have an error even at BER 1e-3.
    private static readonly StopRule Uncoded = new(BlockErrors: 2500, MinFrames: 50, MaxFrames: 400);

    private static readonly int[] Counts = [1, 2, 3, 6];

    public static Partition Uniform { get; } = Partition.Even(Antennas, Clusters);

    /// <summary>The non-uniform partitions of figure 4.</summary>
    public static IReadOnlyList<Partition> NonUniform { get; } =
        [Partition.Of(Antennas, [60, 50, 10]), Partition.Of(Antennas, [80, 20, 20]), Partition.Of(Antennas, [100, 10, 10])];

    public Scenario PartitionsCoded => Soft("fig4-coded", Partitions());

    public Scenario PartitionsUncoded => WithoutCode("fig4-uncoded", Partitions());

    public Scenario ClusterCounts => Soft("claim-clusters", Counts.Select(count => GmpOn(Partition.Even(Antennas, count))));

    /// <summary>Each partition after each iteration, at an SNR where all pass the target within the paper's five.</summary>
    public Scenario Convergence => WithoutCode("claim-iterations", AfterEachIteration()) with { SnrDb = [10.5] };

    public Scenario GainsHard =>
        Soft("claim-hard", Detectors("gmp", "lama", "mmse")).With(ConvolutionalCode.DecodingOption.Name, Decoding.Hard) with
        {
            SnrDb = Range(2.5, 4.5, 0.5),
        };

    public Scenario GainsUncoded => WithoutCode("claim-uncoded", Detectors("gmp", "lama", "mmse"));

    /// <summary>The scenarios of one panel of figure 5 (8 users) or 6 (16 users).</summary>
    public IReadOnlyList<Scenario> DetectorsAt(int figure, int users, Modulation modulation)
    {
        var constellation = Constellation.Of(modulation);
        var (first, last) = (users, modulation) switch
        {
            (8, Modulation.Qpsk) => (-11.5, -6),
            (8, _) => (-6, 2),
            (_, Modulation.Qpsk) => (-8.5, -2),
            _ => (-3, 4),
        };

        // Smaller frames may run for longer, so that every panel's lowest points rest on as many bits.
        var frames = Coded.MaxFrames * Users * 4 / (users * constellation.BitsPerSymbol);
        var all = Soft($"fig{figure}-{constellation.Name}", Detectors("gmp", "lama", "mmse", "mrc", "zf")) with
        {
            Users = users,
            Modulation = modulation,
            SnrDb = Range(first, last, 0.5),
            Stop = effort.Applied(Coded with { MaxFrames = frames }),
        };
        if (users < Users || modulation == Modulation.Qpsk)
        {
            return [all];
        }

        // Here interference flattens MRC's curve, so it needs a longer range, and more errors for the same ±0.1 dB.
        var mrc = all with
        {
            Name = $"{all.Name}-mrc",
            Receivers = [all.ReceiverNamed("MRC")],
            SnrDb = Range(-3, 12, 1),
            Stop = effort.Applied(new StopRule(BlockErrors: 6000, MinFrames: 50, MaxFrames: 6000)),
        };
        return [all with { Receivers = [.. all.Receivers.Except(mrc.Receivers)] }, mrc];
    }

    /// <summary>A receiver that sends one belief per user. GMP's per-sn messages give the same result, but slower.</summary>
    public static Receiver Named(string name, string detector, int? iterations = null) =>
        new(name, DetectorChoice.Resolve(detector, new DetectorOptions { Iterations = iterations }, ExchangeChoice.PerUser));

    public static IEnumerable<Receiver> Detectors(params string[] detectors) =>
        detectors.Select(detector => Named(detector.ToUpperInvariant(), detector));

    private static IEnumerable<Receiver> Partitions() =>
        NonUniform.Prepend(Uniform).Append(Partition.Even(Antennas, 1)).Select(GmpOn);

    private static IEnumerable<Receiver> AfterEachIteration() =>
        from clusters in NonUniform.Prepend(Uniform)
        from iterations in Enumerable.Range(1, Iterations)
        select Named($"{clusters} T={iterations}", "gmp", iterations) with { Clusters = ClusterLayout.Of(clusters) };

    private static Receiver GmpOn(Partition clusters) =>
        Named(clusters.Count == 1 ? "centralized" : clusters.ToString(), "gmp") with { Clusters = ClusterLayout.Of(clusters) };

    private static double[] Range(double first, double last, double step) =>
        [.. Enumerable.Range(0, (int)((last - first) / step) + 1).Select(index => first + (index * step))];

    private Scenario Soft(string name, IEnumerable<Receiver> receivers) =>
        new() { Name = name, Receivers = [.. receivers], SnrDb = Range(-3, 4, 0.5), Stop = effort.Applied(Coded) };

    private Scenario WithoutCode(string name, IEnumerable<Receiver> receivers) => new()
    {
        Name = name,
        Receivers = [.. receivers],
        Code = NoCode.Kind,
        SnrDb = Range(-1, 14, 1),
        Stop = effort.Applied(Uncoded),
    };
}
