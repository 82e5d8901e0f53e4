using System.Collections.Concurrent;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A process that runs a plug-in, one call at a time.</summary>
internal interface IPluginProcess : IDisposable
{
    PluginPipe Pipe { get; }

    bool HasFailed { get; }

    /// <summary>Returns the answer. If the process crashes or hangs, that is an <see cref="PipeMessage.Error"/> too.</summary>
    /// <param name="request">What it is asked.</param>
    /// <param name="waitSeconds">When it counts as hanging.</param>
    /// <param name="caller">
    /// Begins an error's text. Several sides share a process, and all are told of the call in which it died, not of their own.
    /// </param>
    /// <exception cref="OperationCanceledException">It was disposed of.</exception>
    PipeMessage Call(PipeMessage request, double waitSeconds, string caller = "");
}

/// <summary>dbp's ends of the two pipes to such a process.</summary>
/// <param name="requests">To it.</param>
/// <param name="answers">From it.</param>
/// <param name="preamble">What it reads before it greets.</param>
internal sealed class PluginPipe(Stream requests, Stream answers, ReadOnlyMemory<byte> preamble = default)
{
    public const int BufferBytes = 1 << 18;

    private readonly ConcurrentQueue<long> _ended = new();
    private bool _hasGreeted;

    /// <summary>Has a side's state dropped, with the next request.</summary>
    public void Forget(long side) => _ended.Enqueue(side);

    /// <inheritdoc cref="PipeMessage.Read"/>
    public PipeMessage Exchange(PipeMessage request)
    {
        if (!_hasGreeted)
        {
            AwaitGreeting();
            _hasGreeted = true;
        }

        var ended = new long[_ended.Count];
        for (var i = 0; i < ended.Length; i++)
        {
            _ended.TryDequeue(out ended[i]);
        }

        (request with { Ended = ended }).Write(requests);
        return PipeMessage.Read(answers);
    }

    private void AwaitGreeting()
    {
        requests.Write(preamble.Span);
        requests.Flush();
        for (var matched = 0; matched < PipeMessage.Greeting.Length;)
        {
            var next = answers.ReadByte() is >= 0 and var read ? read : throw new EndOfStreamException();
            matched = next == PipeMessage.Greeting[matched] ? matched + 1 : next == PipeMessage.Greeting[0] ? 1 : 0;
        }
    }
}
