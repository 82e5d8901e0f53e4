namespace DbpCluster.Emulation.Plugins;

/// <summary>A plug-in raised an error, returned something unusable, crashed or hung. It would on any other node too.</summary>
internal sealed class PluginFailedException(string message) : RunFailedException(message)
{
    public const string NotAllTransmit =
        "some clusters have transmitted in a round in which others sent a message. All must transmit in the same round, "
        + "so let fusion's message say when.";
}
