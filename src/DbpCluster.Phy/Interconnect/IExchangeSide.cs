using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Interconnect;

/// <summary>One node's side of an exchange, as the <see cref="Executor"/> sees it. It is reused for batch after batch.</summary>
internal interface IExchangeSide
{
    /// <summary>Takes a phase's messages in turn, numbered from 0. Of a reduce, fusion gets only the sum.</summary>
    void Accept(Phase phase, int source, MessageArray[] message);

    /// <summary>The message to send, valid until the next call. With null, the side ends an open-ended exchange.</summary>
    MessageArray[]? Answer(int round);

    /// <summary>Follows the last phase.</summary>
    void End(int round)
    {
    }
}
