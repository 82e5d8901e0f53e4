using Akka.Actor;

namespace DbpCluster.Nodes.Transport;

internal static class Spawning
{
    /// <summary>Starts an actor from a plain factory, which spares compiling an expression tree at every start-up.</summary>
    public static IActorRef Spawn<TActor>(this IActorRefFactory parent, string name, Func<TActor> create)
        where TActor : ActorBase => parent.ActorOf(Props.CreateBy(new Producer<TActor>(create)), name);

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor)
        {
        }
    }
}
