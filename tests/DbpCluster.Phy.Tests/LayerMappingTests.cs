using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;
using DbpCluster.Phy.Standard;
using DbpCluster.Plain;
using DbpCluster.Testing;

namespace DbpCluster.Phy.Tests;

/// <summary>A block on 1 to 4 layers, against the standard's steps written plainly.</summary>
public class LayerMappingTests
{
    private static readonly int[] SmallSizes = [.. StandardTable.Read("tbs-small").Select(row => row.Whole("tbs"))];

    [Fact]
    public void The_plain_sizes_are_those_of_srsran() => Assert.All(ReferenceRow.Read("nr", "tbs.csv"), row => Assert.Equal(
        row.Whole("tbs"),
        PlainSize(
            Mcs.Of(row.Whole("mcs_table"), row.Whole("mcs_index")),
            Math.Min(156, row.Whole("data_res_per_prb")) * row.Whole("prbs"),
            row.Whole("layers"))));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Every_mcs_on_every_count_of_prbs_has_the_standards_size_and_is_accepted(int layers)
    {
        foreach (var (mcs, prbs) in Mcs.All.SelectMany(_ => Enumerable.Range(1, 273), (mcs, prbs) => (mcs, prbs)))
        {
            var (code, sentBits) = (new LdpcCode(mcs, 20, layers), 144 * prbs * layers * mcs.BitsPerSymbol);
            Assert.Equal(PlainSize(mcs, 144 * prbs, layers), code.BlockBits(sentBits));
            Assert.Null(code.Shortfall(sentBits));
        }
    }

    // The first has one code block, whose bits repeat. In the others the code blocks differ in length.
    [Theory]
    [InlineData(3, 0, 2, 2)]
    [InlineData(1, 14, 134, 1)]
    [InlineData(1, 14, 62, 2)]
    [InlineData(1, 27, 23, 3)]
    [InlineData(2, 24, 15, 4)]
    [InlineData(1, 1, 101, 4)]
    public void Each_layer_of_each_user_has_the_standards_symbols(int table, int index, int prbs, int layers)
    {
        var (mcs, elements) = (Mcs.Of(table, index), 144 * prbs);
        var code = new LdpcCode(mcs, 20, layers);
        var format = new FrameFormat(code.Constellation, users: 2, elements, code, layers);
        var (sent, block) = (format.CreateFrame(seed: 1, frame: 0), new TransportBlock(mcs, elements, layers));

        Assert.Equal(prbs > 2, elements % block.CodeBlocks > 0);
        foreach (var (user, bits) in sent.Bits.Chunk(block.Bits).Index())
        {
            byte[] matched = [.. PlainSharedChannel.RateMatch(Encoded(block, bits), format.SentBits, mcs.BitsPerSymbol, layers)];
            Scrambler.Apply(Scrambler.SeedOf(user), matched);
            Assert.All(Enumerable.Range(0, layers), layer => Assert.Equal(
                PlainSharedChannel.Layer(matched, mcs.BitsPerSymbol, layers, layer),
                sent.Labels.Where((_, at) => at % (2 * layers) == (user * layers) + layer)));
        }
    }

    [Theory]
    [InlineData("conv", false)]
    [InlineData("none", true)]
    public void A_layer_that_is_lost_costs_only_its_own_user(string name, bool asLlrs)
    {
        var format = new FrameFormat(
            Constellation.Of(Modulation.Qpsk), users: 9, 64, name == "conv" ? new ConvolutionalCode() : new NoCode(), layers: 3);
        var (sent, beliefs) = (format.CreateFrame(seed: 1, frame: 0), new FrameBeliefs(64, 27));
        foreach (var (at, label) in sent.Labels.Index())
        {
            // Stream 25 is the second layer of user 8, and all its bits are flipped.
            var heard = at % 27 == 25 ? label ^ 3 : label;
            if (asLlrs)
            {
                (beliefs.RoomForLlrs(2)[2 * at], beliefs.RoomForLlrs(2)[(2 * at) + 1]) = (1 - (heard & 2), 1 - (2 * (heard & 1)));
            }
            else
            {
                beliefs.Put(at, format.Constellation.Points[heard], 1e-2);
            }
        }

        var score = new FrameScorer(format).Score(beliefs, sent);

        Assert.Equal(2 * 64, score.UncodedErrors);
        Assert.Equal([8], Enumerable.Range(0, 9).Where(user => score.BitErrors[user] > 0));
    }

    private static int PlainSize(Mcs mcs, int elements, int layers) =>
        PlainSharedChannel.BlockSize(elements, mcs.RateIn2048ths / 2048m, mcs.BitsPerSymbol, layers, SmallSizes);

    /// <summary>
    /// Each code block's whole circular buffer. These steps know nothing of layers, and srsRAN's vectors test them.
    /// </summary>
    private static List<byte?[]> Encoded(TransportBlock block, byte[] bits)
    {
        byte[] withCrc = [.. bits, .. new byte[block.BlockCrc.Length]];
        block.BlockCrc.Attach(withCrc);
        var graph = new LiftedGraph(block.BaseGraph, block.Z, LiftedGraph.RowsOf(block.BaseGraph));
        return
        [
            .. withCrc.Chunk(withCrc.Length / block.CodeBlocks).Select(part =>
            {
                byte[] codeword = [.. part, .. new byte[(graph.Columns * block.Z) - part.Length]];
                block.CodeBlockCrc.Attach(codeword.AsSpan(0, block.CodeBlockBits));
                LdpcEncoder.AddParity(graph, codeword);
                return codeword.Select(
                    (bit, at) => at >= block.CodeBlockBits && at < block.CodeBlockBits + block.FillerBits ? (byte?)null : bit)
                    .Skip(2 * block.Z).ToArray();
            }),
        ];
    }
}
