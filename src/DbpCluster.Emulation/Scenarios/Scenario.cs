using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Link;

namespace DbpCluster.Emulation.Scenarios;

internal enum Code
{
    Conv,
    None,
}

internal enum Decoding
{
    Soft,
    Hard,
}

internal enum Csi
{
    Perfect,
    Pilots,
}

/// <summary>What fusion does while a cluster has no node.</summary>
internal enum OnLoss
{
    Wait,
    Degrade,
}

/// <summary>What to emulate. Each property is the scenario key of that name, at its default.</summary>
internal sealed record Scenario
{
    public string Name { get; init; } = "scenario";

    public int Antennas => Clusters.Antennas;

    public int Users { get; init; } = 16;

    public Partition Clusters { get; init; } = Partition.Even(120, 3);

    public Modulation Modulation { get; init; } = Modulation.Qam16;

    public Code Code { get; init; } = Code.Conv;

    public Decoding Decoding { get; init; } = Decoding.Soft;

    public int FrameSymbols { get; init; } = 256;

    public IReadOnlyList<double> SnrDb { get; init; } = [-2, -1, 0, 1];

    public ChannelSettings Channel { get; init; } = new();

    public Csi Csi { get; init; } = Csi.Perfect;

    public IReadOnlyList<Receiver> Receivers { get; init; } = [new("gmp", DetectorChoice.Resolve("gmp"))];

    public StopRule Stop { get; init; } = new();

    public double TargetBer { get; init; } = 1e-3;

    public LinkSettings Link { get; init; } = new();

    public OnLoss OnLoss { get; init; } = OnLoss.Wait;

    public double WaitSeconds { get; init; } = 120;

    public double SymbolRate { get; init; } = 35.616e6;

    public long Seed { get; init; } = 1;

    public Constellation Constellation => Constellation.Of(Modulation);

    /// <summary>L: H never stays fixed beyond a frame.</summary>
    public int Coherence => Math.Min(Channel.Coherence, FrameSymbols);

    public int CoherenceBlocksPerFrame => (FrameSymbols + Coherence - 1) / Coherence;

    /// <summary>Antenna nodes that a run needs: the clusters of its largest partition.</summary>
    public int NodesNeeded => Receivers.Max(receiver => ClustersOf(receiver).Count);

    public Partition ClustersOf(Receiver receiver) => receiver.Clusters ?? Clusters;

    public Receiver ReceiverNamed(string name) => Receivers.First(receiver => receiver.Name == name);

    /// <summary>All of a receiver that its counts depend on: its clusters are spelled out, and its name is dropped.</summary>
    public Receiver Nameless(Receiver receiver) => receiver with { Name = "", Clusters = ClustersOf(receiver) };

    /// <summary>The receiver and SNR of every point, in the order in which a fresh run takes them.</summary>
    public IEnumerable<(Receiver Receiver, double SnrDb)> Places() =>
        Receivers.SelectMany(receiver => SnrDb.Select(snr => (receiver, snr)));

    /// <summary>Points of this scenario, in the order of <see cref="Places"/>.</summary>
    public IEnumerable<PointResult> InOrder(IEnumerable<PointResult> points)
    {
        var byPlace = points.ToLookup(point => (point.Receiver, point.SnrDb));
        return Places().SelectMany(place => byPlace[(place.Receiver.Name, place.SnrDb)]);
    }

    /// <summary>
    /// The scenario without the keys that change no frame's errors, and with the channel's values left to its hash.
    /// </summary>
    /// <remarks>The stop rule and the SNRs are among those: they say only which frames are counted.</remarks>
    public Scenario KeysThatChangeErrors()
    {
        var usual = new Scenario();
        return this with
        {
            Name = usual.Name,
            Decoding = Code == Code.None ? usual.Decoding : Decoding,
            SnrDb = usual.SnrDb,
            Channel = Channel with { Coherence = Coherence, Path = null, Variable = null, Axes = null },
            Stop = usual.Stop,
            TargetBer = usual.TargetBer,
            Link = usual.Link,
            OnLoss = usual.OnLoss,
            WaitSeconds = usual.WaitSeconds,
            SymbolRate = usual.SymbolRate,
        };
    }

    public FrameFormat CreateFrameFormat() => new(Constellation, Users, FrameSymbols, Code == Code.Conv);

    /// <summary>Eb/N0 per user and receive antenna, at the true code rate.</summary>
    public double EbN0Db(double snrDb) => snrDb - (10 * Math.Log10((double)Users * CreateFrameFormat().BlockBits / FrameSymbols));

    /// <summary>The bandwidth that a real base station would need for so many bytes a vector.</summary>
    public double GbitPerSecond(double bytesPerVector) => bytesPerVector * 8 * SymbolRate / 1e9;
}
