namespace DbpCluster.Emulation;

/// <summary>The one message for running out of memory, wherever that happens.</summary>
internal static class MemoryShortage
{
    public const string Advice =
        "Lower users, antennas, clusters, frame_symbols or carrier.prbs, give --threads 1, use a smaller file, "
        + "or spread the clusters over machines with 'dbp fusion' and 'dbp antenna'.";

    /// <summary>What this process may take: the machine's memory, or a container's or the runtime's limit.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    // Made beforehand, since there may be no room for it afterwards.
    public static string Message { get; } = $"Out of memory: this process may take {Wording.Bytes(Available)}. {Advice}";

    /// <summary>The message if the error or one of its causes is a lack of memory, or else null.</summary>
    public static string? Of(Exception? error) => error switch
    {
        null => null,
        OutOfMemoryException => Message,
        _ => Of(error.InnerException),
    };

    /// <summary>
    /// The bytes that it takes to make something. So an estimate follows the kernels without a formula for each.
    /// </summary>
    public static long BytesOf(Func<object> create)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        create();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
