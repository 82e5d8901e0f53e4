using System.Text.Json;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;
using DbpCluster.Plain;
using DbpCluster.Testing;
using MathNet.Numerics.Distributions;

namespace DbpCluster.Phy.Tests;

public class TransportBlockTests
{
    private static readonly JsonElement[] Encodings =
    [
        .. JsonDocument.Parse(File.ReadAllText(Repository.PathOf("tests", "Reference", "nr", "transport-blocks.json")))
            .RootElement.GetProperty("cases").EnumerateArray(),
    ];

    public static TheoryData<int> EncodingNumbers => [.. Enumerable.Range(0, Encodings.Length)];

    [Fact]
    public void Every_size_of_the_reference_is_exact()
    {
        var rows = ReferenceRow.Read("nr", "tbs.csv");
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal(
            row.Whole("tbs"),
            Mcs.Of(row.Whole("mcs_table"), row.Whole("mcs_index"))
                .TransportBlockSize(Math.Min(156, row.Whole("data_res_per_prb")) * row.Whole("prbs") * row.Whole("layers"))));
    }

    [Theory]
    [MemberData(nameof(EncodingNumbers))]
    public void Every_encoding_of_the_reference_is_exact(int number)
    {
        int Whole(string name) => Encodings[number].GetProperty(name).GetInt32();
        byte[] Bits(string name, int count) =>
        [
            .. Convert.FromHexString(Encodings[number].GetProperty(name).GetString()!)
                .SelectMany(eight => Enumerable.Range(0, 8).Select(bit => (byte)((eight >> (7 - bit)) & 1))).Take(count),
        ];

        var block = new TransportBlock(Mcs.Of(Whole("mcs_table"), Whole("mcs_index")), Whole("prbs") * Whole("data_res_per_prb"));
        Assert.Equal(
            (Whole("tbs"), Whole("base_graph"), Whole("z"), Whole("k_prime"), Whole("filler_bits")),
            (block.Bits, block.BaseGraph, block.Z, block.CodeBlockBits, block.FillerBits));
        Assert.Equal(
            Encodings[number].GetProperty("e").EnumerateArray().Select(bits => bits.GetInt32()),
            Enumerable.Range(0, block.CodeBlocks).Select(block.SentBitsOf));

        var sent = new byte[Whole("coded_bits")];
        block.Encode(Bits("input_hex", block.Bits), sent);
        Assert.Equal(Bits("unscrambled_hex", sent.Length), sent);
        Scrambler.Apply(Whole("c_init"), sent);
        Assert.Equal(Bits("output_hex", sent.Length), sent);
    }

    [Fact]
    public void User_k_is_scrambled_with_the_identity_k_plus_1_in_cell_1()
    {
        var (plain, sent, bits) = (new byte[288], new byte[288], new Random(1).GetItems<byte>([0, 1], 32));
        new TransportBlock(Mcs.Of(1, 0), 144).Encode(bits, plain);
        Scrambler.Apply((6 * 32768) + 1, plain);
        new LdpcCode(Mcs.Of(1, 0), 20).Encode(bits, sent, user: 5);
        Assert.Equal(plain, sent);
    }

    // Every other case is whole PRBs. The rest are flat frames, of which the shortest are refused.
    [Fact]
    public void Any_mcs_on_any_allocation_and_layers_decodes_without_noise()
    {
        var random = new Random(16);
        foreach (var (number, mcs) in Mcs.All.Concat(Mcs.All).Index())
        {
            var layers = 1 + (number / 2 % 4);
            var code = new LdpcCode(mcs, 20, layers);
            var size = random.NextDouble();
            var vectors =
                number % 2 == 0 ? 144 * (int)Math.Pow(274.0 / layers, size * size) : (int)Math.Pow(3000.0 / layers, size);
            var format = new FrameFormat(code.Constellation, users: vectors * layers < 200 ? 17 : 1, vectors, code, layers);
            if (code.Shortfall(format.SentBits) is not null)
            {
                Assert.InRange(vectors, 1, 400);
                continue;
            }

            var (sent, beliefs) = (format.CreateFrame(seed: 1, frame: number), new FrameBeliefs(vectors, format.Streams));
            foreach (var (at, label) in sent.Labels.Index())
            {
                beliefs.Put(at, format.Constellation.Points[label], 1e-6);
            }

            Assert.True(new FrameScorer(format).Score(beliefs, sent).BitErrors.Sum() == 0, $"{mcs} fails on {vectors} vectors.");
        }
    }

    // The lifting sizes lie below, at and beside each vector width. The noise is such that some blocks are mended.
    [Theory]
    [InlineData(2, 3, 42, 1.5)]
    [InlineData(2, 7, 10, 0.8)]
    [InlineData(1, 16, 46, 1.15)]
    [InlineData(2, 36, 20, 1.1)]
    [InlineData(1, 52, 4, 0.42)]
    [InlineData(1, 104, 12, 0.63)]
    public void The_simd_decoder_gives_the_bits_and_the_iterations_of_the_plain_one(
        int baseGraph, int z, int rows, double deviation)
    {
        var graph = new LiftedGraph(baseGraph, z, rows);
        int[][] checks =
        [
            .. from row in graph.Rows
               from i in Enumerable.Range(0, z)
               select Array.ConvertAll(row, edge => (edge.Column * z) + ((i + edge.Shift) % z)),
        ];
        var (decoder, random, iterations) = (new LdpcDecoder(graph, 10), new Random(z), new HashSet<int>());
        foreach (var spread in new[] { 0.6, 0.9, 1, 1.3 }.Select(factor => factor * deviation))
        {
            var codeword = random.GetItems<byte>([0, 1], graph.Columns * z);
            LdpcEncoder.AddParity(graph, codeword);
            Assert.All(checks, check => Assert.Equal(0, check.Sum(bit => codeword[bit]) % 2));
            float[] llrs =
            [
                .. codeword.Select((bit, at) =>
                    at < 2 * z ? 0 : (float)(2 * Normal.Sample(random, 1 - (2 * bit), spread) / (spread * spread))),
            ];
            var (expected, decided) = (PlainLdpc.Decode(checks, llrs, 10), new byte[llrs.Length]);
            Assert.Equal(expected.Iterations, decoder.Decode(llrs, decided));
            Assert.Equal(expected.Bits, decided);
            iterations.Add(expected.Iterations);

            // The soft output is the posteriors, or for a valid codeword its bits as certain.
            decoder.ReadPosteriors(llrs);
            var isValid = checks.All(check => check.Sum(bit => decided[bit]) % 2 == 0);
            Assert.All(expected.Posteriors, (posterior, at) => Assert.Equal(
                isValid ? 100 * Math.Sign(posterior) : posterior, isValid ? Math.Clamp(llrs[at], -100, 100) : llrs[at], 1e-3));
        }

        Assert.True(iterations.Contains(10) && iterations.Count > 1);
    }
}
