using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Interconnect;

/// <summary>
/// A node's ends of its links. Behind them is memory in the library, and a number format and a network in a run.
/// </summary>
internal interface IPorts
{
    /// <summary>Whether the step's message has come on each of these links. After a yes, each is received once.</summary>
    bool HaveCome(int step, Phase phase, Edge[] links);

    /// <summary>The message, valid until the next call. Null if the sender has ended an open-ended exchange instead.</summary>
    MessageArray[]? Receive(Phase phase, Edge link);

    void Send(int step, Phase phase, MessageArray[] message);
}

/// <summary>Takes one node's side of an exchange through the phases. Every detector and precoder runs by this loop.</summary>
/// <remarks>It is reused for batch after batch, and allocates nothing.</remarks>
internal sealed class Executor
{
    private readonly Step[] _steps;
    private readonly PhaseSequence _sequence;
    private int _next;

    public Executor(PhaseSequence sequence, Topology topology, int node, IExchangeSide side, LaneLayout layout)
    {
        // The rounds of an exchange share the room for their sums.
        Dictionary<(Field, int), LaneArray> sums = [];
        LaneArray SumOf(Field field, int place) =>
            sums.TryGetValue((field, place), out var sum) ? sum : sums[(field, place)] = new LaneArray(layout, field);
        (Side, _sequence) = (side, sequence);
        _steps =
        [
            .. from phase in sequence.Phases
               let inputs = topology.Inputs(node, phase)
               let adds = phase.Kind == PhaseKind.Reduce && inputs.Length > 0
               let sends = phase.IsTowardsFusion != (node == Topology.Fusion)
               select new Step(phase, inputs, sends, adds ? [.. phase.Fields(inputs[0].View).Select(SumOf)] : null),
        ];
    }

    public IExchangeSide Side { get; }

    /// <summary>Goes as far as the messages that have come allow. Returns true once the batch is done.</summary>
    public bool Advance(IPorts ports)
    {
        for (; _sequence.Has(_next); _next++)
        {
            var step = _steps[_sequence.IndexOf(_next)];
            if (step.Inputs.Length > 0 && !ports.HaveCome(_next, step.Phase, step.Inputs))
            {
                return false;
            }

            if ((step.Sum is null ? Deliver(step, ports) : Reduce(step, step.Sum, ports)) is { } message)
            {
                ports.Send(_next, step.Phase, message);
            }
            else if (step.Sends)
            {
                break;
            }
        }

        End();
        return true;
    }

    /// <summary>
    /// Ends the batch. A cluster of an open-ended exchange must be told, since it would wait for another answer.
    /// </summary>
    public void End()
    {
        Side.End(_steps[^1].Phase.Round);
        _next = 0;
    }

    private static void Add(MessageArray[] message, LaneArray[] sum)
    {
        for (var place = 0; place < sum.Length; place++)
        {
            sum[place].Add((LaneArray)message[place]);
        }
    }

    /// <summary>Gives the side each message. Returns what the node sends, if anything.</summary>
    private MessageArray[]? Deliver(Step step, IPorts ports)
    {
        for (var source = 0; source < step.Inputs.Length; source++)
        {
            if (ports.Receive(step.Phase, step.Inputs[source]) is { } message)
            {
                Side.Accept(step.Phase, source, message);
            }
        }

        return step.Sends ? Side.Answer(step.Phase.Round) : null;
    }

    /// <summary>Adds the children's messages. A relay adds its own last and sends the sum, and fusion keeps it.</summary>
    private LaneArray[]? Reduce(Step step, LaneArray[] sum, IPorts ports)
    {
        // The side goes first, since the next message received may overwrite fusion's answer.
        var own = step.Sends ? Side.Answer(step.Phase.Round) : null;
        Array.ForEach(sum, static array => array.All.Clear());
        foreach (var link in step.Inputs)
        {
            Add(ports.Receive(step.Phase, link)!, sum);
        }

        if (own is null)
        {
            Side.Accept(step.Phase, 0, sum);
            return null;
        }

        Add(own, sum);
        return sum;
    }

    /// <summary>This node's part in a phase. It has a <paramref name="Sum"/> where it adds what it receives.</summary>
    private sealed record Step(Phase Phase, Edge[] Inputs, bool Sends, LaneArray[]? Sum);
}
