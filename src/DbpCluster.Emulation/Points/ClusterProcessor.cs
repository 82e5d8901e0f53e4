using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Points;

/// <summary>An antenna cluster's work during one point. Bytes in, bytes out. Slices may run on several threads at once.</summary>
internal sealed class ClusterProcessor(ActiveClusters active, int place)
{
    private readonly Pool<SliceWorkspace> _workspaces = new(vectors => new(active, active.Point.Chain, place, vectors));
    private readonly Pool<SliceWorkspace> _ofFurtherPasses =
        new(vectors => new(active, active.Point.FurtherChain!, place, vectors));

    /// <summary>Null where a frame is received only once.</summary>
    public KeptObservations? Kept { get; } =
        active.Point.FurtherChain is null ? null : new(KeptObservations.AllBytes / active.Clusters.Count);

    private ActiveClusters Active { get; } = active;

    private Point Point { get; } = active.Point;

    private Pool<SliceWorkspace>[] Pools => Kept is null ? [_workspaces] : [_workspaces, _ofFurtherPasses];

    /// <summary>What a slice of so many vectors takes while it is worked on.</summary>
    public long WorkspaceBytes(int vectors) => Pools.Sum(pool => MemoryShortage.BytesOf(() => pool.Rent(vectors)));

    /// <summary>What each thread takes besides, to make this cluster's channel.</summary>
    public long ScratchBytes() =>
        MemoryShortage.BytesOf(() => Point.Chain.RadioChain.Radio.CreateScratch(Active.Topology.Edges[place].View.Antennas));

    /// <summary>Runs a slice's code once on a few vectors, so that it is compiled.</summary>
    public void WarmUp() => Array.ForEach(Pools, pool => pool.Rent(Point.Plan.WarmUpVectors).WarmUp());

    /// <summary>Starts a slice. Counted beyond the frame's last, it lies in a later frame.</summary>
    public Job Begin(long frame, int slice, bool isFurtherPass = false) => new(
        this, frame + (slice / Point.Plan.Slices.Count), Point.Plan.Slices[slice % Point.Plan.Slices.Count], isFurtherPass);

    /// <summary>One slice on its way through the exchange's rounds.</summary>
    internal sealed class Job(ClusterProcessor processor, long frame, Slice slice, bool isFurtherPass)
    {
        private readonly Lock _lock = new();
        private readonly Pool<SliceWorkspace> _pool = isFurtherPass ? processor._ofFurtherPasses : processor._workspaces;
        private SliceWorkspace? _workspace;

        public bool IsDone { get; private set; }

        public PhaseSequence Steps => processor.Point.ChainOf(isFurtherPass).Steps;

        public int FirstStep => Steps.FirstStep(beginsFrame: slice.FirstVector == 0);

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
                    _workspace = _pool.Rent(slice.Vectors);
                    _workspace.Begin(new(frame, slice.FirstVector), kept: processor.Kept);
                }

                (var up, IsDone) = _workspace.Advance(inputs);
                if (IsDone)
                {
                    _pool.Return(slice.Vectors, _workspace);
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
                    _pool.Return(slice.Vectors, _workspace);
                }

                IsDone = true;
            }
        }
    }
}
