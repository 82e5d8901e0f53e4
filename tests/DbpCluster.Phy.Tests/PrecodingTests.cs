using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;
using DbpCluster.Phy.Radio;
using DbpCluster.Plain;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

/// <summary>The precoders through their exchanges, against the plain ones.</summary>
public class PrecodingTests
{
    private const int Users = 3, Coherence = 12, Blocks = 3;

    private static readonly int[] Sizes = [7, 4, 5];

    public static IEnumerable<object[]> Choices =>
        from precoder in "mmse zf mrt".Split(' ')
        from exchange in "symbols gram samples".Split(' ')
        from topology in new[] { TopologyKind.Star, TopologyKind.Chain }
        select new object[] { precoder, exchange, topology };

    // With gram and samples the plain precoder is the same one, so those two also agree with each other to rounding.
    [Theory]
    [MemberData(nameof(Choices))]
    public void The_samples_and_the_beliefs_are_the_plain_precoders(string precoder, string exchange, TopologyKind topology)
    {
        var sent = new Sent(precoder, exchange, topology, Sizes, new RayleighChannel(), snrDb: 6);
        double? rho = precoder switch { "mrt" => null, "zf" => 0, _ => sent.Noise };

        for (var block = 0; block < Blocks; block++)
        {
            var h = sent.Channel(block);
            var w = exchange != "symbols"
                ? PlainRadio.Precoder(h, rho, Users)
                : Sizes.Select((size, at) => PlainRadio.Precoder(
                    h.SubMatrix(Sizes.Take(at).Sum(), size, 0, Users), rho, (double)Users * size / Sizes.Sum()))
                        .Aggregate((a, b) => a.Stack(b));
            AssertClose(w * sent.Symbols(block), sent.Samples(block), 5e-5);
            Assert.All(
                PlainRadio.Precisions(h, w, sent.Noise).Index(),
                user => Assert.Equal(user.Item, sent.Precisions[(block * Coherence * Users) + user.Index], 1e-4 * user.Item));
        }
    }

    [Theory]
    [InlineData(1, 40)]
    [InlineData(2, 40)]
    [InlineData(2, 300)]
    public void A_cluster_with_fewer_antennas_than_users_has_the_plain_precoder_at_a_high_snr(int antennas, double snrDb)
    {
        var sent = new Sent("mmse", "symbols", TopologyKind.Star, [antennas], new RayleighChannel(), snrDb);

        for (var block = 0; block < Blocks; block++)
        {
            var w = PlainRadio.Precoder(sent.Channel(block), Math.Max(sent.Noise, 1e-9), Users);
            AssertClose(w * sent.Symbols(block), sent.Samples(block), 5e-3);
        }
    }

    // W is found from what was sent, so this holds the samples themselves to the constraint.
    [Theory]
    [InlineData("zf", "symbols", "7 4 5", 0, 6, 1e-5)]
    [InlineData("mrt", "gram", "7 4 5", 0, 6, 1e-5)]
    [InlineData("mmse", "samples", "7 4 5", 0, -100, 1e-5)]
    [InlineData("mmse", "symbols", "2 1 2", 0, 300, 1e-2)]
    [InlineData("mmse", "gram", "1 1", 0, 300, 1e-2)]
    [InlineData("zf", "gram", "7 4 5", 1, 300, 1e-2)]
    public void The_array_sends_a_power_of_K_in_each_block_even_where_H_is_singular(
        string precoder, string exchange, string clusters, double rho, double snrDb, double tolerance)
    {
        int[] sizes = [.. clusters.Split(' ').Select(int.Parse)];
        var sent = new Sent(precoder, exchange, TopologyKind.Star, sizes, new CorrelatedChannel(rho), snrDb);

        for (var block = 0; block < Blocks; block++)
        {
            var w = sent.Samples(block) * sent.Symbols(block).PseudoInverse();
            Assert.Equal(Users, Math.Pow(w.FrobeniusNorm(), 2), tolerance * Users);
        }
    }

    [Theory]
    [MemberData(nameof(Choices))]
    [InlineData("cd", "symbols", TopologyKind.Star)]
    public void A_silent_user_gets_an_erasure_and_none_of_the_power(string precoder, string exchange, TopologyKind topology)
    {
        var sent = new Sent(precoder, exchange, topology, Sizes, new SilentUser(), snrDb: 300);

        var w = sent.Samples(0) * sent.Symbols(0).PseudoInverse();
        Assert.Equal(Users, Math.Pow(w.RemoveColumn(1).FrobeniusNorm(), 2), 1e-4);
        Assert.Equal([true, false, true], sent.Precisions.Take(Users).Select(precision => precision > 0));
    }

    // The plain one works on x, as the paper does: it projects x onto one user's equation after another.
    [Theory]
    [InlineData("symbols", 1)]
    [InlineData("symbols", 3)]
    [InlineData("gram", 1)]
    [InlineData("samples", 2)]
    public void Coordinate_descent_has_the_papers_iterates(string exchange, int sweeps)
    {
        var sent =
            new Sent("cd", exchange, TopologyKind.Chain, Sizes, new RayleighChannel(), 6, Settings.Of(("iterations", sweeps)));
        Matrix Descended(Matrix h)
        {
            var w = Matrix.Build.Dense(h.RowCount, Users);
            for (var update = 0; update < sweeps * Users; update++)
            {
                var own = h.SubMatrix(0, h.RowCount, update % Users, 1);
                var lacking = Matrix.Build.DenseIdentity(Users).SubMatrix(update % Users, 1, 0, Users) - (own.Transpose() * w);
                w += own.Conjugate() * lacking / Math.Pow(own.FrobeniusNorm(), 2);
            }

            return w * (Math.Sqrt((double)Users * h.RowCount / Sizes.Sum()) / w.FrobeniusNorm());
        }

        var h = sent.Channel(0);
        var w = exchange != "symbols"
            ? Descended(h)
            : Sizes.Select((size, at) => Descended(h.SubMatrix(Sizes.Take(at).Sum(), size, 0, Users)))
                .Aggregate((a, b) => a.Stack(b));
        AssertClose(w * sent.Symbols(0), sent.Samples(0), 5e-5);
        Assert.All(
            PlainRadio.Precisions(h, w, sent.Noise).Index(),
            user => Assert.Equal(user.Item, sent.Precisions[user.Index], 1e-4 * user.Item));
    }

    [Theory]
    [InlineData("cd", "gram", TopologyKind.Star)]
    [InlineData("admm", "consensus", TopologyKind.Star)]
    [InlineData("admm", "consensus", TopologyKind.Tree)]
    public void An_iterative_precoder_converges_to_zero_forcing(string precoder, string exchange, TopologyKind topology)
    {
        var sent = new Sent(precoder, exchange, topology, Sizes, new RayleighChannel(), 6, Settings.Of(("iterations", 100)));
        for (var block = 0; block < Blocks; block++)
        {
            // The air scales the samples of admm, so they are compared up to a factor, and the users' beliefs as they are.
            var w = PlainRadio.Precoder(sent.Channel(block), 0, Users);
            var (expected, samples) = (w * sent.Symbols(block), sent.Samples(block));
            AssertClose(expected, samples * (expected.FrobeniusNorm() / samples.FrobeniusNorm()), 1e-3);
            Assert.All(
                PlainRadio.Precisions(sent.Channel(block), w, sent.Noise).Index(),
                user => Assert.Equal(user.Item, sent.Precisions[(block * Coherence * Users) + user.Index], 1e-3 * user.Item));
        }
    }

    private sealed class SilentUser : FlatChannel
    {
        public override void Draw(in ChannelDraw draw, Span<ComplexLanes> rows)
        {
            draw.Normals(Purpose.Channel, rows);
            LaneMatrix.ScaleColumns(rows, [1, 0, 1]);
        }
    }

    /// <summary>One frame, through the whole downlink in this process.</summary>
    private sealed class Sent
    {
        private readonly List<Transmitter> _clusters = [];
        private readonly Complex[] _symbols;

        public Sent(
            string precoder, string exchange, TopologyKind topology, int[] sizes, FlatChannel model, double snrDb,
            Settings? options = null)
        {
            var (grid, constellation) = (new FrameGrid(Blocks * Coherence, Coherence), Constellation.Of(Modulation.Qam64));
            var format = new FrameFormat(constellation, Users, grid.Vectors, NoCode.Kind.Create(Settings.None));
            var frames = new SentFrames(format, grid, seed: 1);
            var drops = new DropSource(model, DataStream.Of(Users), DropSource.SpreadPowers(Users, 0), snrDb, seed: 1);
            var chain = new SignalChain(
                frames, () => new RadioChain(model, drops, grid, pilots: false, seed: 1), knowsChannel: true,
                DetectorChoice.Of(PrecoderCatalogue.BuiltIn.Find(precoder)!, options ?? Settings.None, exchange)
                    .Create(Users, Prior.For(constellation), arrayAntennas: sizes.Sum()));
            var links = new Shape(topology).On(Partition.Of(sizes.Sum(), sizes).Views(Users));
            var layout = grid.LayoutOf(grid.Vectors);
            var nodes = links.Edges.ToDictionary(edge => edge.Cluster, edge => chain.AtCluster(links, edge.Cluster, layout));
            _clusters.AddRange(nodes.Values.Select(node => (Transmitter)node.Exchange.Side));
            nodes[Topology.Fusion] = chain.AtFusion(links, layout);
            nodes.Values.ToList().ForEach(node => node.Begin(default));
            new InProcessNetwork(links, node => nodes[node].Exchange).Run();
            new InProcessNetwork(links, node => nodes[node].Air!).Run();

            var beliefs = nodes[Topology.Fusion].Result!;
            (Precisions, Noise) = (beliefs.Precision.Floats(), Users / Math.Pow(10, snrDb / 10));
            Assert.DoesNotContain(beliefs.WeightedMean.Floats(), float.IsNaN);
            _symbols = [.. frames[0].Labels.Select(label => constellation.Points[label])];
        }

        public float[] Precisions { get; }

        public double Noise { get; }

        public Matrix Channel(int block) => Stacked(side => Matrix.Build.DenseOfRowMajor(
            side.Cluster.Antennas, Users, side.Cluster.Channel.Complexes().Chunk(side.Cluster.Antennas * Users).ElementAt(block)));

        /// <summary>As [antenna][vector].</summary>
        public Matrix Samples(int block) => Stacked(side => OfBlock(side.Samples.Complexes(), side.Cluster.Antennas, block));

        /// <summary>As [user][vector].</summary>
        public Matrix Symbols(int block) => OfBlock(_symbols, Users, block);

        private static Matrix OfBlock(Complex[] values, int rows, int block) =>
            CreateMatrix.Dense(rows, Coherence, values.Chunk(rows * Coherence).ElementAt(block));

        private Matrix Stacked(Func<Transmitter, Matrix> of) => _clusters.Select(of).Aggregate((a, b) => a.Stack(b));
    }
}
