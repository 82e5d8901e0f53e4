using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// A node's ends of its links. Behind them is memory in the library, and a number format and a network in a run.
/// </summary>
internal interface IPorts
{
    /// <summary>Whether the phase's message has come on each of these links. After a yes, each is received once.</summary>
    bool HaveCome(Phase phase, Edge[] links);

    /// <summary>The message, valid until the next call.</summary>
    MessageArray[] Receive(Phase phase, Edge link);

    void Send(Phase phase, MessageArray[] message);
}

/// <summary>Takes one node's half of an exchange through the phases. Every detector and precoder runs by this loop.</summary>
/// <remarks>It is reused for batch after batch, and allocates nothing.</remarks>
internal sealed class Executor
{
    private readonly IHalf _half;
    private readonly Step[] _steps;
    private readonly bool _repeats;
    private int _next;

    public Executor(Exchange exchange, Topology topology, int node, IHalf half, LaneLayout layout)
    {
        // The rounds of an exchange share the room for their sums.
        Dictionary<(Field, int), LaneArray> sums = [];
        LaneArray SumOf(Field field, int place) =>
            sums.TryGetValue((field, place), out var sum) ? sum : sums[(field, place)] = new LaneArray(layout, field);
        (_half, _repeats) = (half, exchange.IsOpenEnded);
        _steps =
        [
            .. from phase in exchange.Phases
               let inputs = topology.Inputs(node, phase)
               let adds = phase.Kind == PhaseKind.Reduce && inputs.Length > 0
               let sends = phase.IsTowardsFusion != (node == Topology.Fusion)
               select new Step(phase, inputs, sends, adds ? [.. phase.Fields(0).Select(SumOf)] : null),
        ];
    }

    /// <summary>Goes as far as the messages that have come allow. Returns true once the batch is done.</summary>
    public bool Advance(IPorts ports)
    {
        for (; _next < _steps.Length; _next += _repeats && _next == _steps.Length - 1 ? -1 : 1)
        {
            var step = _steps[_next];
            if (step.Inputs.Length > 0 && !ports.HaveCome(step.Phase, step.Inputs))
            {
                return false;
            }

            if ((step.Sum is null ? Deliver(step, ports) : Reduce(step, step.Sum, ports)) is { } message)
            {
                ports.Send(step.Phase, message);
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
        _half.End(_steps[^1].Phase.Round);
        _next = 0;
    }

    private static void Add(MessageArray[] message, LaneArray[] sum)
    {
        for (var place = 0; place < sum.Length; place++)
        {
            sum[place].Add((LaneArray)message[place]);
        }
    }

    /// <summary>Gives the half each message. Returns what the node sends, if anything.</summary>
    private MessageArray[]? Deliver(Step step, IPorts ports)
    {
        for (var source = 0; source < step.Inputs.Length; source++)
        {
            _half.Accept(step.Phase, source, ports.Receive(step.Phase, step.Inputs[source]));
        }

        return step.Sends ? _half.Answer(step.Phase.Round) : null;
    }

    /// <summary>Adds the children's messages. A relay adds its own last and sends the sum, and fusion keeps it.</summary>
    private LaneArray[]? Reduce(Step step, LaneArray[] sum, IPorts ports)
    {
        // The half goes first, since the next message received may overwrite fusion's answer.
        var own = step.Sends ? _half.Answer(step.Phase.Round) : null;
        Array.ForEach(sum, static array => array.All.Clear());
        foreach (var link in step.Inputs)
        {
            Add(ports.Receive(step.Phase, link), sum);
        }

        if (own is null)
        {
            _half.Accept(step.Phase, 0, sum);
            return null;
        }

        Add(own, sum);
        return sum;
    }

    /// <summary>This node's part in a phase. It has a <paramref name="Sum"/> where it adds what it receives.</summary>
    private sealed record Step(Phase Phase, Edge[] Inputs, bool Sends, LaneArray[]? Sum);
}
