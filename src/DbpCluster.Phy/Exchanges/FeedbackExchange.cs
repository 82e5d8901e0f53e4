using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A further pass: the decoder's moments go down, 3K reals per vector and link, and the detector runs again.</summary>
/// <remarks>
/// A variance goes as its square root, which halves the range that a block's mantissas must span. It includes the error that
/// the number format adds to the mean, so it never rounds to 0.
/// </remarks>
internal sealed class FeedbackExchange(Exchange detector) : Exchange(detector.Setup)
{
    // It comes before the detector's round 0.
    private const int FeedbackRound = -1;

    public override bool IsOpenEnded => detector.IsOpenEnded;

    public override bool SendsOnlyServed => detector.SendsOnlyServed;

    /// <summary>Room for the moments of a batch. Lanes that hold no vector keep a variance of 1.</summary>
    public static LaneArray[] NewMoments(LaneLayout layout, int streams)
    {
        var moments = new Beliefs(layout, streams).Arrays;
        moments[0].All.Fill(RealLanes.One);
        return moments;
    }

    public override IExchangeSide CreateClusterSide(Observation cluster) =>
        new AtCluster(cluster, detector.CreateClusterSide(cluster), SendsOnlyServed);

    public override IExchangeSide CreateFusionSide(FusionSite site) =>
        new AtFusion(site, (IFusionSide)detector.CreateFusionSide(site), Setup);

    protected override IEnumerable<Phase> ListPhases() =>
        [new(PhaseKind.Broadcast, FeedbackRound, Beliefs.FieldsAt), .. detector.Sequence.Phases];

    private sealed class AtCluster(Observation cluster, IExchangeSide detector, bool isOnlyServed) : IExchangeSide
    {
        private readonly LaneArray[] _moments = NewMoments(cluster.Layout, cluster.Streams);

        public void Accept(Phase phase, int source, MessageArray[] message)
        {
            if (phase.Round == FeedbackRound)
            {
                Take((LaneArray[])message);
            }
            else
            {
                detector.Accept(phase, source, message);
            }
        }

        public MessageArray[]? Answer(int round) => detector.Answer(round);

        public void End(int round) => detector.End(round);

        /// <summary>A cluster learns nothing of a stream that it does not serve, even if it relays that stream.</summary>
        [MethodImpl(Lanes.Kernel)]
        private void Take(LaneArray[] message)
        {
            var served = isOnlyServed ? cluster.Served : null;
            Span<RealLanes> deviations = message[0].All, variances = _moments[0].All;
            for (var i = 0; i < variances.Length; i++)
            {
                variances[i] = served?.Mask[i % cluster.Streams] == false
                    ? RealLanes.One
                    : Lanes.Max(deviations[i] * deviations[i], Lanes.Of(Moments.LeastVariance));
            }

            message[1].All.CopyTo(_moments[1].All);
            if (served is not null)
            {
                _moments[1].Keep(served);
            }

            cluster.Feedback = _moments;
        }
    }

    private sealed class AtFusion(FusionSite site, IFusionSide detector, DetectorSetup setup) : IFusionSide
    {
        private readonly LaneArray _deviations = new(site.Layout, Field.NonNegative(setup.Streams));

        public Beliefs Result => detector.Result;

        public void Accept(Phase phase, int source, MessageArray[] message) => detector.Accept(phase, source, message);

        public MessageArray[]? Answer(int round) => round == FeedbackRound ? Message() : detector.Answer(round);

        public void End(int round) => detector.End(round);

        [MethodImpl(Lanes.Kernel)]
        private LaneArray[] Message()
        {
            Span<RealLanes> variances = site.Feedback![0].All, deviations = _deviations.All;
            var rounding = Lanes.Of(setup.QuantizationError * setup.QuantizationError);
            for (var i = 0; i < variances.Length; i++)
            {
                deviations[i] = Vector.SquareRoot(variances[i] + rounding);
            }

            return [_deviations, site.Feedback[1]];
        }
    }
}
