using DbpCluster.Emulation.Formats;

namespace DbpCluster.Emulation.Points;

/// <summary>An antenna cluster's work during one point. Bytes in, bytes out. Slices may run on several threads at once.</summary>
internal sealed class ClusterProcessor(ActiveClusters active, int place)
{
    private readonly Pool<SliceWorkspace> _workspaces = new(vectors => new(active, place, vectors));

    private ActiveClusters Active { get; } = active;

    private Point Point { get; } = active.Point;

    /// <summary>What a slice of so many vectors takes while it is worked on.</summary>
    public long WorkspaceBytes(int vectors) => MemoryShortage.BytesOf(() => _workspaces.Rent(vectors));

    /// <summary>What each thread takes besides, to make this cluster's channel.</summary>
    public long ScratchBytes() =>
        MemoryShortage.BytesOf(() => Point.Chain.RadioChain.Radio.CreateScratch(Active.Topology.Edges[place].View.Antennas));

    /// <summary>Runs a slice's code once on a few vectors, so that it is compiled.</summary>
    public void WarmUp() => _workspaces.Rent(Point.Plan.WarmUpVectors).WarmUp();

    /// <summary>Starts a slice. Counted beyond the frame's last, it lies in a later frame.</summary>
    public Job Begin(long frame, int slice) =>
        new(this, frame + (slice / Point.Plan.Slices.Count), Point.Plan.Slices[slice % Point.Plan.Slices.Count]);

    /// <summary>One slice on its way through the exchange's rounds.</summary>
    internal sealed class Job(ClusterProcessor processor, long frame, Slice slice)
    {
        private readonly Lock _lock = new();
        private SliceWorkspace? _workspace;

        public bool IsDone { get; private set; }

        public bool BeginsFrame => slice.FirstVector == 0;

        /// <inheritdoc cref="ActiveClusters.MessagesOf"/>
        public ServedMessages? Served => field ??= processor.Active.MessagesOf(frame, slice.Vectors);

        /// <summary>
        /// Works the next round, given fusion's answer to the last if there was one, and then the children's messages.
        /// </summary>
        public Payload Step(params Arrival[] inputs)
        {
            lock (_lock)
            {
                if (IsDone)
                {
                    // Its attempt has ended, so no one waits for this.
                    return new([], 0);
                }

                if (_workspace is null)
                {
                    _workspace = processor._workspaces.Rent(slice.Vectors);
                    _workspace.Begin(new(frame, slice.FirstVector));
                }

                (var up, IsDone) = _workspace.Advance(inputs);
                if (IsDone)
                {
                    processor._workspaces.Return(slice.Vectors, _workspace);
                }

                return up[0];
            }
        }

        /// <summary>Frees what it keeps for a further round, which will not come. It waits for a step that is running.</summary>
        public void End()
        {
            lock (_lock)
            {
                if (!IsDone && _workspace is not null)
                {
                    _workspace.End();
                    processor._workspaces.Return(slice.Vectors, _workspace);
                }

                IsDone = true;
            }
        }
    }
}
