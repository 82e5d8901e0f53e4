using DbpCluster.Arrays;
using DbpCluster.Phy;

namespace DbpCluster.Emulation;

internal static class BadInput
{
    /// <summary>Whether the user can fix it: a bad value or a bad file. The command line exits with status 2 for both.</summary>
    public static bool IsBadInput(this Exception error) => error is BadInputException or BadFileException;
}
