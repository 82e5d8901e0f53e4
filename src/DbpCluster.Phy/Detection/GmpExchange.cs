using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>
/// Algorithm 1 of Zhang et al. 2022. Each cluster sends every sum node's last message (3NK reals a vector), or their sums (3CK).
/// </summary>
/// <remarks>With R rounds, the sums also go up and the totals down after each of the R − 1 iterations before the last.</remarks>
/// <param name="setup">The detector's setup.</param>
/// <param name="last">The last phase: a gather for per-sn, a reduce for per-user, and passing on for sequential.</param>
internal sealed class GmpExchange(DetectorSetup setup, PhaseKind last) : Exchange(setup)
{
    public static readonly ChoiceOption<Transform> TransformOption = new(
        "transform",
        "svd rotates each cluster's H and y first, for correlated channels. It implies 10 iterations and a damping of 0.7.");

    public static DetectorKind Kind { get; } = new(
        "gmp",
        [
            new(ExchangeChoice.PerSumNode, setup => new GmpExchange(setup, PhaseKind.Gather)),
            .. ExchangeChoice.Local(setup => new GmpExchange(setup, PhaseKind.Reduce)),
            new(ExchangeChoice.Sequential, setup => new GmpExchange(setup, PhaseKind.PassOn)),
        ],
        IterationOptions.Iterations.Is(5), IterationOptions.Damping.Is(1), TransformOption.Is(Transform.None),
        IterationOptions.Rounds.Is(1))
    {
        // The rotation leaves only K sum nodes. With 5 undamped iterations on those, GMP has a floor even on Rayleigh channels.
        Implied = given => given.Find(TransformOption) == Transform.Svd
            ? Settings.Of((IterationOptions.Iterations.Name, 10), (IterationOptions.Damping.Name, 0.7))
            : Settings.None,
        IsLinear = _ => false,
        TakesPrior = true,
    };

    private bool Rotates => Setup.Options.Get(TransformOption) == Transform.Svd;

    private bool Damps => Setup.Damping < 1;

    public override Field[] Kept(ClusterView cluster) =>
        Setup.Rounds == 1 ? [] : Beliefs.Fields(cluster.Streams, SumNodes(cluster.Antennas) * (Damps ? 2 : 1));

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(this, cluster);

    public override FusionSide CreateFusionSide(FusionSite site) => new BeliefFusion(site, Streams);

    protected override IEnumerable<Phase> ListPhases() => Phase.InRounds(
        Setup.Rounds,
        round => SendsEdges(round)
            ? new(PhaseKind.Gather, round, EdgeFields)
            : new(last == PhaseKind.PassOn ? PhaseKind.PassOn : PhaseKind.Reduce, round, Beliefs.FieldsAt),
        answer: Beliefs.FieldsAt);

    private Field[] EdgeFields(ClusterView cluster) =>
        [.. Beliefs.Fields(cluster.Streams, SumNodes(cluster.Antennas)).Select(field => field with { IsSummed = true })];

    private bool SendsEdges(int round) => last == PhaseKind.Gather && round == Setup.Rounds - 1;

    private int SumNodes(int antennas) => Rotates ? Math.Min(antennas, Streams) : antennas;

    private sealed class AtCluster : SequentialCluster
    {
        private readonly GmpExchange _exchange;
        private readonly Observation _source;
        private readonly GmpKernel _kernel;
        private readonly SvdRotation? _rotation;
        private readonly Observation _cluster;
        private readonly Beliefs _messages;
        private readonly LaneArray[] _symbols;
        private readonly Beliefs _sums;
        private readonly bool _keepsEdges;
        private GmpKernel? _gaussianKernel;
        private Beliefs? _prior;

        public AtCluster(GmpExchange exchange, Observation cluster)
            : base(cluster)
        {
            (_exchange, _source, _kernel) = (exchange, cluster, new GmpKernel(exchange.Setup));
            _rotation = exchange.Rotates ? new SvdRotation(cluster) : null;
            _cluster = _rotation?.Rotated ?? cluster;
            _sums = new Beliefs(cluster.Layout, cluster.Streams);

            // Edges that neither leave nor outlast the round need one tile's room, which stays in the cache.
            _keepsEdges = exchange.Setup.Rounds > 1 || exchange.SendsEdges(0);
            var room = _keepsEdges ? cluster.Layout : new LaneLayout(1, 1);
            _messages = new Beliefs(room, cluster.Streams, _cluster.Antennas);
            _symbols = new Beliefs(room, cluster.Streams, exchange.Damps ? _cluster.Antennas : 0).Arrays;
        }

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            if (round == 0)
            {
                _rotation?.Apply();
            }
            else
            {
                down = Totals(down, _sums);
            }

            var iterations = round == 0 ? _exchange.Setup.Iterations - _exchange.Setup.Rounds : 1;
            for (var tile = 0; tile < _cluster.Layout.Tiles; tile++)
            {
                var room = _keepsEdges ? tile : 0;
                Information messages = Information.Of(_messages.Arrays, room), sums = Information.Of(_sums.Arrays, tile);
                var symbols = Moments.Of(_symbols, room);
                if (_source.Feedback is { } feedback)
                {
                    // The decoder's moments take the place of the constellation, as a Gaussian prior.
                    _gaussianKernel ??= new(_exchange.Setup with { Prior = Prior.Gaussian });
                    Listen(_gaussianKernel, tile, AsSideInformation(Moments.Of(feedback, tile)), messages, symbols, sums);
                    continue;
                }

                if (Side is { } side)
                {
                    Listen(_kernel, tile, Information.Of(side, tile), messages, symbols, sums);
                    continue;
                }

                if (round == 0)
                {
                    _kernel.Start(_cluster, tile, messages, symbols, sums);
                }
                else
                {
                    Information.Of(down, tile).CopyTo(sums);
                }

                for (var iteration = 0; iteration < iterations; iteration++)
                {
                    _kernel.Iterate(_cluster, tile, messages, symbols, sums);
                }
            }

            return OnlyServed(_exchange.SendsEdges(round) ? _messages : _sums, round == _exchange.Setup.Rounds - 1);
        }

        /// <summary>All iterations, with the side information as one more term in each user's total.</summary>
        /// <remarks>The sums leave as the cluster's own plus its children's.</remarks>
        private void Listen(GmpKernel kernel, int tile, Information side, Information messages, Moments symbols, Information sums)
        {
            kernel.StartFrom(side, messages, symbols);
            sums.Clear();
            for (var iteration = 0; iteration < _exchange.Setup.Iterations; iteration++)
            {
                sums.Add(side);
                kernel.Iterate(_cluster, tile, messages, symbols, sums);
            }

            AddSide(tile, sums);
        }

        /// <summary>The belief that, added to a unit Gaussian prior, gives these moments.</summary>
        [MethodImpl(Lanes.Kernel)]
        private Information AsSideInformation(Moments moments)
        {
            var side = Information.Of((_prior ??= new(new LaneLayout(1, 1), _cluster.Streams)).Arrays, 0);
            for (var k = 0; k < _cluster.Streams; k++)
            {
                var precision = Lanes.Max(RealLanes.One / moments.Variance[k], RealLanes.One);
                side.Precision[k] = precision - RealLanes.One;
                side.WeightedMean[k] = moments.Mean[k] * precision;
            }

            return side;
        }
    }
}
