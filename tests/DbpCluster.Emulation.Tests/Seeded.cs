using CsCheck;

namespace DbpCluster.Emulation.Tests;

internal static class Seeded
{
    /// <summary>Checks the same cases in every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> check)
    {
        for (uint seed = 0; seed < count; seed++)
        {
            var random = new PCG(1, 0x9E3779B97F4A7C15 * (seed + 1));
            var error = Record.Exception(() => check(cases.Generate(random, null, out _)));
            Assert.True(error is null, $"Case {seed}: {error}");
        }
    }
}
