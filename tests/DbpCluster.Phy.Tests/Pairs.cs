namespace DbpCluster.Phy.Tests;

internal static class Pairs
{
    /// <summary>A test case for every pair of values.</summary>
    public static TheoryData<TFirst, TSecond> Of<TFirst, TSecond>(IEnumerable<TFirst> firsts, IEnumerable<TSecond> seconds)
    {
        var cases = new TheoryData<TFirst, TSecond>();
        foreach (var (first, second) in firsts.SelectMany(_ => seconds, (first, second) => (first, second)))
        {
            cases.Add(first, second);
        }

        return cases;
    }
}
