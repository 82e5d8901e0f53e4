using DbpCluster.Emulation;

namespace DbpCluster.Cli.Tests;

internal static class Refusals
{
    /// <summary>Asserts that the work is refused as bad input, for which the command exits with status 2.</summary>
    public static Exception Of(Action work)
    {
        var error = Assert.ThrowsAny<ArgumentException>(work);
        Assert.True(error.IsBadInput(), $"{error}");
        return error;
    }
}
