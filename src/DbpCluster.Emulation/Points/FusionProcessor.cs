using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Points;

/// <summary>Fusion's work during one point, with the clusters that take part. Slices may run on several threads at once.</summary>
internal sealed class FusionProcessor
{
    private readonly ActiveClusters _active;
    private readonly Point _point;
    private readonly Pool<SliceWorkspace> _workspaces;
    private readonly Pool<FrameScorer> _scorers;
    private readonly Pool<FrameBeliefs> _frames;

    public FusionProcessor(ActiveClusters active)
    {
        _active = active;
        var point = _point = active.Point;
        var scenario = point.Scenario;
        _workspaces = new(vectors => new(active, Topology.Fusion, vectors));
        _scorers = new(_ => point.Experiment.CreateScorer());
        _frames = new(_ => new FrameBeliefs(scenario.FrameSymbols, scenario.StreamCount));
    }

    /// <summary>Room for a frame's beliefs, which <see cref="Score"/> takes back.</summary>
    public FrameBeliefs NewFrame() => _frames.Rent(0);

    /// <summary>What a slice takes while it is fused, what a frame's beliefs take, and what it takes to decode them.</summary>
    public (long Slice, long Frame, long Scorer) WorkspaceBytes(int vectors)
    {
        // What the radio works out once, for all threads, is not to be counted.
        _ = _point.Chain.RadioChain;
        return (
            MemoryShortage.BytesOf(() => _workspaces.Rent(vectors)), MemoryShortage.BytesOf(NewFrame),
            MemoryShortage.BytesOf(() => new FrameScorer(_point.Experiment.Frames.Format)));
    }

    /// <summary>Runs the code that fuses and scores once, so that it is compiled.</summary>
    public void WarmUp()
    {
        var (workspace, beliefs) = (_workspaces.Rent(_point.Plan.WarmUpVectors), NewFrame());
        workspace.WarmUp();
        beliefs.Store(_point.Grid.Elements.AsSpan(0, _point.Plan.WarmUpVectors), workspace.Chain.Result!);
        Score(frame: 0, beliefs);
    }

    /// <summary>Lets go of its idle memory. On a whole carrier that is over 100 MB for each thread.</summary>
    public void Release()
    {
        _workspaces.Clear();
        _scorers.Clear();
        _frames.Clear();
    }

    public Job Begin(long frame, FrameBeliefs beliefs, int slice) => new(this, frame, beliefs, _point.Plan.Slices[slice]);

    /// <summary>Decodes a frame whose slices are all fused, and counts its errors.</summary>
    public FrameScore Score(long frame, FrameBeliefs beliefs)
    {
        var scorer = _scorers.Rent(0);
        var score = scorer.Score(beliefs, _point.Experiment.Frames[frame]);
        _scorers.Return(0, scorer);
        if (_active.Frames.ServingIn(frame) is { } serving)
        {
            score = score with { Drop = DropScore.Of(serving, score, _point.Grid.Vectors, SpectralEfficiencies(frame, beliefs)) };
        }

        _frames.Return(0, beliefs);
        return score;
    }

    /// <summary>Each user's, less the pilots' share of the time. Null where it would not be an achievable rate.</summary>
    private IEnumerable<double>? SpectralEfficiencies(long frame, FrameBeliefs beliefs)
    {
        var (scenario, sent) = (_point.Scenario, _point.Experiment.Frames);
        var share = (double)scenario.Coherence / (scenario.Coherence + (scenario.Csi == Csi.Pilots ? scenario.Pilots : 0));
        return _point.Receiver.Detector.IsLinear && beliefs.Llrs is null
            ? GaussianRate.Of(beliefs, sent[frame], sent.Format).Select(rate => share * Math.Max(rate, 0))
            : null;
    }

    /// <summary>One slice on its way through the exchange's rounds.</summary>
    internal sealed class Job(FusionProcessor processor, long frame, FrameBeliefs beliefs, Slice slice)
    {
        private readonly Lock _lock = new();
        private SliceWorkspace? _workspace;
        private bool _isDone;

        /// <inheritdoc cref="ActiveClusters.MessagesOf"/>
        public ServedMessages? Served => field ??= processor._active.MessagesOf(frame, slice.Vectors);

        /// <summary>
        /// Fuses one round's payloads, in the order of its inputs. Returns the answer, or none once the beliefs are in the frame.
        /// </summary>
        public Payload[] Step(IReadOnlyList<Arrival> payloads)
        {
            lock (_lock)
            {
                if (_isDone)
                {
                    return [];
                }

                if (_workspace is null)
                {
                    _workspace = processor._workspaces.Rent(slice.Vectors);
                    _workspace.Begin(new(frame, slice.FirstVector));
                }

                (var down, _isDone) = _workspace.Advance(payloads);
                if (_isDone)
                {
                    beliefs.Store(processor._point.Grid.Elements.AsSpan(slice.FirstVector, slice.Vectors), _workspace.Chain.Result!);
                    processor._workspaces.Return(slice.Vectors, _workspace);
                }

                return down;
            }
        }

        /// <summary>Gives the slice up, and frees what it keeps. It waits for a step that is running.</summary>
        public void End()
        {
            lock (_lock)
            {
                if (!_isDone)
                {
                    _workspace?.End();
                }

                _isDone = true;
            }
        }
    }
}
