using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Stages;

/// <summary>An antenna cluster's work during one point. Bytes in, bytes out. Slices may run on several threads at once.</summary>
internal sealed class ClusterStage(Point point, int cluster)
{
    private readonly Pool<Workspace> _workspaces = new(vectors => new Workspace(point, cluster, vectors));

    private Point Point { get; } = point;

    /// <summary>What a slice of so many vectors takes while it is worked on.</summary>
    public long WorkspaceBytes(int vectors) => MemoryShortage.BytesOf(() => _workspaces.Rent(vectors));

    /// <summary>Starts a slice. Counted beyond the frame's last, it lies in a later frame.</summary>
    public Job Begin(long frame, int slice) =>
        new(this, frame + (slice / Point.Plan.Slices.Count), Point.Plan.Slices[slice % Point.Plan.Slices.Count]);

    /// <summary>One slice on its way through the exchange's rounds.</summary>
    internal sealed class Job(ClusterStage stage, long frame, Slice slice)
    {
        private Workspace? _workspace;
        private int _round;

        public bool IsDone => _round == stage.Point.Exchange.Rounds;

        /// <summary>Works the next round, given fusion's answer to the last. The first round needs none.</summary>
        public Payload Step(ReadOnlySpan<byte> down)
        {
            var work = _workspace ??= stage._workspaces.Rent(slice.Vectors);
            if (_round == 0)
            {
                work.View.Observe(frame, slice.FirstVector);
            }

            var up = work.Codec.Encode(work.Half.Work(_round, _round == 0 ? [] : work.Codec.Decode(down, stage.Point.Exchange.Down)));
            _round++;
            if (IsDone)
            {
                stage._workspaces.Return(slice.Vectors, work);
            }

            return up;
        }
    }

    private sealed class Workspace
    {
        public Workspace(Point point, int cluster, int vectors)
        {
            var layout = point.LayoutOf(vectors);
            View = new ClusterView(point.Experiment.Frames, point.Uplink, layout, point.Clusters.FirstAntenna(cluster), point.Clusters.Sizes[cluster]);
            Half = point.Exchange.CreateClusterHalf(View.Observation);
            Codec = new MessageCodec(point.Format, layout);
        }

        public ClusterView View { get; }

        public IClusterHalf Half { get; }

        public MessageCodec Codec { get; }
    }
}
