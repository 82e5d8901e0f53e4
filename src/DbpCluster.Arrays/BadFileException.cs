namespace DbpCluster.Arrays;

/// <summary>A user's file that is missing, damaged or not what was asked for. The message names it, and what to do.</summary>
internal sealed class BadFileException(string message, Exception? cause = null) : ArgumentException(message, cause)
{
    /// <summary>What is wrong, on one line and without the advice.</summary>
    public string Problem { get; init; } = message.Split('\n')[0];
}
