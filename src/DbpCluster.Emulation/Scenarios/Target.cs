namespace DbpCluster.Emulation.Scenarios;

/// <summary>The error rate at which receivers are compared: of bits, or of blocks.</summary>
internal sealed record Target(double Rate, bool IsOfBlocks)
{
    public string Name => IsOfBlocks ? "BLER" : "BER";

    public static Target Ber(double rate) => new(rate, IsOfBlocks: false);

    public static Target Bler(double rate) => new(rate, IsOfBlocks: true);

    /// <summary>As sentences name it: BER 1e-3.</summary>
    public override string ToString() => FormattableString.Invariant($"{Name} {Rate:0.##e0}");
}
