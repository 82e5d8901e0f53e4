using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding;

/// <summary>The fixed pseudo-random bit interleaver. It depends on the length alone.</summary>
internal static class Interleaver
{
    /// <summary>For each bit sent, its place in the codeword.</summary>
    public static int[] Order(int length)
    {
        int[] order = [.. Enumerable.Range(0, length)];
        CounterRandom.For(seed: 0, frame: 0, Purpose.Interleaver).Shuffle<int>(order, index: length, firstPosition: 0);
        return order;
    }
}
