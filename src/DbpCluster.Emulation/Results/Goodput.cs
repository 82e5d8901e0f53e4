using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Results;

/// <summary>The information bits of all users' correct blocks. A block that fails is not sent again.</summary>
/// <param name="MbitPerSecond">At the symbol rate, which on a carrier stands for all of its PRBs.</param>
/// <param name="BitsPerSecondAndHertz">Over the occupied subcarriers. A flat frame has one vector per second and hertz.</param>
internal readonly record struct Goodput(double MbitPerSecond, double BitsPerSecondAndHertz)
{
    public static Goodput Of(Scenario scenario, ErrorCounts counts) => Of(scenario, counts, counts.Blocks - counts.BlockErrors);

    /// <summary>That of some users alone. Null if the counts do not tell their blocks apart.</summary>
    public static Goodput? OfUsers(Scenario scenario, ErrorCounts counts, IEnumerable<int> users) =>
        counts.UserBlockErrors is { } lost ? Of(scenario, counts, users.Sum(user => counts.Frames - lost[user])) : null;

    private static Goodput Of(Scenario scenario, ErrorCounts counts, long correctBlocks)
    {
        var perVector =
            counts.Frames == 0 ? 0 : (double)correctBlocks / counts.Blocks * counts.Bits / counts.Frames / scenario.FrameSymbols;
        return new(perVector * scenario.SymbolRate / 1e6, perVector * (scenario.Carrier?.VectorsPerHertz ?? 1));
    }
}
