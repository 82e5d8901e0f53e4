using DbpCluster.Emulation.Results;

namespace DbpCluster.Emulation.Statistics;

/// <summary>The error rate at which receivers are compared: of bits, or of blocks.</summary>
internal sealed record Target(double Rate, bool IsOfBlocks)
{
    public string Name => IsOfBlocks ? "BLER" : "BER";

    public static Target Ber(double rate) => new(rate, IsOfBlocks: false);

    public static Target Bler(double rate) => new(rate, IsOfBlocks: true);

    public double RateOf(PointResult point) => IsOfBlocks ? point.Counts.Bler : point.Counts.Ber;

    public RateInterval IntervalOf(PointResult point) => IsOfBlocks ? point.BlockInterval : point.Interval;

    /// <summary>As sentences name it: BER 1e-3.</summary>
    public override string ToString() => FormattableString.Invariant($"{Name} {Rate:0.##e0}");
}
