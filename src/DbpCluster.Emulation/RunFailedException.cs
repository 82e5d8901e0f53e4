namespace DbpCluster.Emulation;

/// <summary>Work that could not be finished although its input was good. The command line exits with status 1.</summary>
internal class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
