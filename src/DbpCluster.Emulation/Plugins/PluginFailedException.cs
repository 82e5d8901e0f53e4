namespace DbpCluster.Emulation.Plugins;

/// <summary>A plug-in raised an error, returned something unusable, crashed or hung. It would on any other node too.</summary>
internal sealed class PluginFailedException(string message) : RunFailedException(message);
