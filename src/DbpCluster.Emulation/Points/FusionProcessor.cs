using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Points;

/// <summary>Fusion's work during one point, with the clusters that take part. Slices may run on several threads at once.</summary>
internal sealed class FusionProcessor
{
    private readonly ActiveClusters _active;
    private readonly Point _point;
    private readonly Pool<SliceWorkspace> _workspaces;
    private readonly Pool<SliceWorkspace> _ofFurtherPasses;
    private readonly Pool<FrameScorer> _scorers;
    private readonly Pool<FrameAtFusion> _frames;

    public FusionProcessor(ActiveClusters active)
    {
        _active = active;
        var point = _point = active.Point;
        _workspaces = new(vectors => new(active, point.Chain, Topology.Fusion, vectors));
        _ofFurtherPasses =
            point.FurtherChain is { } further ? new(vectors => new(active, further, Topology.Fusion, vectors)) : _workspaces;
        _scorers = new(_ => point.Experiment.CreateScorer());
        _frames = new(_ => new(point));
    }

    /// <summary>Room for a frame, which <see cref="Decode"/> takes back.</summary>
    public FrameAtFusion NewFrame(long number) => _frames.Rent(0).Begin(number);

    /// <summary>What a slice takes while it is fused, what a frame's beliefs take, and what it takes to decode them.</summary>
    public (long Slice, long Frame, long Scorer) WorkspaceBytes(int vectors)
    {
        // What the radio works out once, for all threads, is not to be counted.
        _ = _point.Chain.RadioChain;
        return (
            new[] { _workspaces, _ofFurtherPasses }.Distinct().Sum(pool => MemoryShortage.BytesOf(() => pool.Rent(vectors))),
            MemoryShortage.BytesOf(() => NewFrame(0)),
            MemoryShortage.BytesOf(() => new FrameScorer(_point.Experiment.Frames.Format)));
    }

    /// <summary>Runs the code that fuses and scores once, so that it is compiled.</summary>
    public void WarmUp()
    {
        var (workspace, frame) = (_workspaces.Rent(_point.Plan.WarmUpVectors), NewFrame(0));
        workspace.WarmUp();
        frame.Beliefs.Store(_point.Grid.Elements.AsSpan(0, _point.Plan.WarmUpVectors), workspace.Chain.Result!);
        DecodePass(frame);
        if (frame.Feedback is { } feedback)
        {
            _ofFurtherPasses.Rent(_point.Plan.WarmUpVectors).WarmUp(feedback);
            DecodePass(frame);
        }
    }

    /// <summary>Lets go of its idle memory. On a whole carrier that is over 100 MB for each thread.</summary>
    public void Release()
    {
        _workspaces.Clear();
        _ofFurtherPasses.Clear();
        _scorers.Clear();
        _frames.Clear();
    }

    /// <summary>Starts a slice in the frame's next pass.</summary>
    public Job Begin(FrameAtFusion frame, int slice) => new(this, frame, slice, isFurtherPass: frame.Score is not null);

    /// <summary>Decodes a frame whose slices are all fused. Returns its score, or null if the clusters detect again.</summary>
    public FrameScore? Decode(FrameAtFusion frame)
    {
        DecodePass(frame);
        while (frame.Feedback is { IsOpen: true })
        {
            if (frame.Payloads is null)
            {
                return null;
            }

            foreach (var (slice, payloads) in frame.Payloads.Index())
            {
                Begin(frame, slice).Step(payloads);
            }

            DecodePass(frame);
        }

        var score = frame.Score;
        _frames.Return(0, frame);
        return score;
    }

    private void DecodePass(FrameAtFusion frame)
    {
        var (scorer, sent) = (_scorers.Rent(0), _point.Experiment.Frames[frame.Number]);
        var score = frame.Score is { } before
            ? scorer.Rescore(before, frame.Beliefs, sent, frame.Feedback!)
            : scorer.Score(frame.Beliefs, sent, frame.Feedback);
        _scorers.Return(0, scorer);
        frame.Score = score.Drop is null && _active.Frames.ServingIn(frame.Number) is { } serving
            ? score with { Drop = DropScore.Of(serving, score, _point.Grid.Vectors, SpectralEfficiencies(sent, frame.Beliefs)) }
            : score;
    }

    /// <summary>Each user's, less the pilots' share of the time. Null where it would not be an achievable rate.</summary>
    private IEnumerable<double>? SpectralEfficiencies(SentFrame sent, FrameBeliefs beliefs)
    {
        var (scenario, format) = (_point.Scenario, _point.Experiment.Frames.Format);
        var share = (double)scenario.Coherence / (scenario.Coherence + (scenario.Csi == Csi.Pilots ? scenario.Pilots : 0));
        return _point.Receiver.Detector.IsLinear && beliefs.Llrs is null
            ? GaussianRate.Of(beliefs, sent, format).Select(rate => share * Math.Max(rate, 0))
            : null;
    }

    /// <summary>One slice on its way through the exchange's rounds.</summary>
    internal sealed class Job(FusionProcessor processor, FrameAtFusion frame, int index, bool isFurtherPass)
    {
        private readonly Lock _lock = new();
        private readonly Slice _slice = processor._point.Plan.Slices[index];
        private readonly Pool<SliceWorkspace> _pool = isFurtherPass ? processor._ofFurtherPasses : processor._workspaces;
        private SliceWorkspace? _workspace;
        private bool _isDone;

        /// <inheritdoc cref="ActiveClusters.MessagesOf"/>
        public ServedMessages? Served => field ??= processor._active.MessagesOf(frame.Number, _slice.Vectors);

        public PhaseSequence Steps => processor._point.ChainOf(isFurtherPass).Steps;

        /// <summary>
        /// Fuses one round's payloads, in the order of its inputs. Returns the answer, or none once the beliefs are in the frame.
        /// </summary>
        /// <param name="payloads">Those.</param>
        /// <param name="isAir">
        /// Whether they are the air's, by which fusion learns that a plug-in's clusters have transmitted.
        /// </param>
        public Payload[] Step(IReadOnlyList<Arrival> payloads, bool isAir = false)
        {
            lock (_lock)
            {
                if (_isDone)
                {
                    return [];
                }

                if (_workspace is null)
                {
                    _workspace = _pool.Rent(_slice.Vectors);
                    _workspace.Begin(new(frame.Number, _slice.FirstVector), isFurtherPass ? frame.Feedback : null);
                }

                if (!isFurtherPass)
                {
                    frame.Payloads?[index].AddRange(payloads);
                }


                if (isAir && processor._point.Exchange.IsOpenEnded)
                {
                    _workspace.End();
                }

                (var down, _isDone) = _workspace.Advance(payloads);
                if (_isDone)
                {
                    frame.Beliefs.Store(
                        processor._point.Grid.Elements.AsSpan(_slice.FirstVector, _slice.Vectors), _workspace.Chain.Result!);
                    _pool.Return(_slice.Vectors, _workspace);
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
