namespace DbpCluster.Arrays;

/// <summary>A user's file that is missing, damaged or not what was asked for. The message names it, and what to do.</summary>
internal sealed class BadFileException(string message, Exception? cause = null) : ArgumentException(message, cause);
