namespace DbpCluster.Phy;

/// <summary>Input that the user can mend. The message says where it is, what is wrong and what would be right.</summary>
/// <remarks>The command line prints the message alone and exits with status 2.</remarks>
internal sealed class BadInputException(string message, Exception? cause = null) : ArgumentException(message, cause)
{
    /// <summary>The scenario key at fault, where the thrower knows the key and its caller knows the line.</summary>
    public string? Key { get; init; }

    /// <summary>Where the input was typed, if the message begins with that and a colon.</summary>
    public string? Place { get; init; }
}
