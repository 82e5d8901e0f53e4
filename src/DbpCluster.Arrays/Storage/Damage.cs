using System.Diagnostics.CodeAnalysis;

namespace DbpCluster.Arrays.Storage;

/// <summary>How a reader says that a file breaks its own format. Its caller adds the path and the advice.</summary>
internal static class Damage
{
    public static void Unless([DoesNotReturnIf(false)] bool holds, string what)
    {
        if (!holds)
        {
            throw new InvalidDataException(what);
        }
    }
}
