using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>End the run now, keeping what has been counted.</summary>
internal sealed record EndRun(RunEnd End, string? Failure = null)
{
    /// <summary>Null if the action goes well.</summary>
    /// <remarks>
    /// A fault must end the run with its rows on disk, where Akka's supervision would restart the actor with none.
    /// </remarks>
    public static EndRun? OfFaultIn(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error)
        {
            var expected = error is RunFailedException or IOException or UnauthorizedAccessException or InvalidDataException;
            return new EndRun(RunEnd.Failed, expected ? error.Message : MemoryShortage.Of(error) ?? error.ToString());
        }
    }
}
