namespace DbpCluster.Emulation.Results;

/// <summary>Several sinks as one. Each gets every call, in the order given.</summary>
internal sealed class RunSinks(List<IRunSink> sinks) : IRunSink
{
    public void Progress(RunProgress progress) => sinks.ForEach(sink => sink.Progress(progress));

    public void Checkpoint(PointResult point) => sinks.ForEach(sink => sink.Checkpoint(point));

    public void PointEnded(PointResult point) => sinks.ForEach(sink => sink.PointEnded(point));

    public void Traffic(IReadOnlyList<LinkInterval> links) => sinks.ForEach(sink => sink.Traffic(links));

    public void NodeChanged(NodeEvent change) => sinks.ForEach(sink => sink.NodeChanged(change));
}
