using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding;

/// <summary>The fixed pseudo-random bit interleaver. It depends on the length alone.</summary>
internal static class Interleaver
{
    /// <summary>For each bit sent, its place in the codeword.</summary>
    public static int[] Order(int length)
    {
        var random = CounterRandom.For(seed: 0, frame: 0, Purpose.Interleaver);
        int[] order = [.. Enumerable.Range(0, length)];
        for (var i = length - 1; i > 0; i--)
        {
            var other = random.Below(i + 1, length, i);
            (order[i], order[other]) = (order[other], order[i]);
        }

        return order;
    }
}
