using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;
using DbpCluster.Plain;
using MathNet.Numerics.Distributions;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

public class CodingTests
{
    [Fact]
    public void The_input_1011_encodes_to_its_known_codeword() => Assert.Equal("11010001101000100111", string.Concat(Encode([1, 0, 1, 1])));

    [Fact]
    public void A_block_of_256_16qam_symbols_carries_506_information_bits() =>
        Assert.Equal(506, new FrameFormat(Constellation.Of(Modulation.Qam16), 1, 256, new ConvolutionalCode()).BlockBits);

    [Theory]
    [InlineData(14)]
    [InlineData(1024)]
    public void The_interleaver_is_a_permutation_that_moves_the_bits(int length)
    {
        var order = Interleaver.Order(length);
        Assert.Equal(Enumerable.Range(0, length), order.Order());
        Assert.InRange(order.Where((place, bit) => place == bit).Count(), 0, 5);
    }

    [Fact]
    public void The_plain_decoder_finds_the_likeliest_of_all_codewords()
    {
        byte[][] messages = [.. Enumerable.Range(0, 128).Select(number => $"{number:b7}".Select(digit => (byte)(digit - '0')).ToArray())];
        for (var seed = 0; seed < 20; seed++)
        {
            var llrs = Noisy(messages[seed], deviation: 2, seed);
            Assert.Equal(messages.MinBy(message => Encode(message).Zip(llrs, (bit, llr) => bit * llr).Sum()), PlainViterbi.Decode(llrs));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(27)]
    [InlineData(506)]
    public void The_simd_decoder_agrees_with_the_plain_one_on_codewords_too_noisy_to_mend(int length)
    {
        double[][] llrs = [.. EachLane.Select(lane => Noisy(new Random(lane).GetItems<byte>([0, 1], length), deviation: 1.3, lane))];
        Assert.Equal(llrs.Select(PlainViterbi.Decode), DecodeLanes(llrs));
    }

    // The free distance is 10.
    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e25)]
    public void Any_four_wrong_bits_are_mended_at_any_size_of_llr(double size)
    {
        var random = new Random(1);
        byte[][] messages = [.. EachLane.Select(_ => random.GetItems<byte>([0, 1], 200))];
        double[][] llrs = [.. messages.Select(message => Encode(message).Select(bit => size * (1 - (2 * bit))).ToArray())];
        foreach (var codeword in llrs)
        {
            var start = random.Next(codeword.Length - 12);
            Array.ForEach(random.GetItems([.. Enumerable.Range(start, 12)], 4), place => codeword[place] *= -1);
        }

        Assert.Equal(messages, DecodeLanes(llrs));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void The_scorer_counts_one_wrong_symbol_against_its_user_unless_the_code_mends_it(bool coded, bool soft)
    {
        const int Users = 19, Vectors = 40, Victim = 17;
        var format = new FrameFormat(
            Constellation.Of(Modulation.Qam64), Users, Vectors,
            coded ? new ConvolutionalCode(soft ? Decoding.Soft : Decoding.Hard) : new NoCode());
        var (sent, beliefs) = (format.CreateFrame(seed: 1, frame: 2), new FrameBeliefs(Vectors, Users));
        Complex[] means = [.. sent.Labels.Select(label => format.Constellation.Points[label])];

        // The opposite point differs in the two sign bits.
        means[Victim] *= -1;
        Array.Fill(beliefs.Precision, 100);
        Floats(means.Select(mean => 100 * mean)).CopyTo(beliefs.WeightedMean, 0);
        var score = new FrameScorer(format).Score(beliefs, sent);

        Assert.Equal(2, score.UncodedErrors);
        Assert.Equal(Enumerable.Range(0, Users).Select(user => user == Victim && !coded ? 2 : 0), score.BitErrors);
        Assert.Equal(Users * Vectors, score.BeliefCount);
        Assert.Equal(100 * Math.Pow(2 * means[Victim].Magnitude, 2), score.NormalizedSquaredError, 1e-3);
    }

    private static byte[] Encode(byte[] bits)
    {
        var coded = new byte[2 * (bits.Length + ConvolutionalCode.TailBits)];
        new ConvolutionalCode().Encode(bits, coded, user: 0);
        return coded;
    }

    private static double[] Noisy(byte[] bits, double deviation, int seed)
    {
        var noise = new Normal(0, deviation, new Random(seed));
        return [.. Encode(bits).Select(bit => 1 - (2 * bit) + noise.Sample())];
    }

    private static byte[][] DecodeLanes(double[][] llrs)
    {
        var bits = new byte[llrs.Length * new ConvolutionalCode().BlockBits(llrs[0].Length)];
        new ViterbiDecoder(llrs[0].Length)
            .Decode([.. llrs[0].Select((_, i) => Reals(lane => llrs[lane][i]))], bits, 0, llrs.Length);
        return [.. bits.Chunk(bits.Length / llrs.Length)];
    }
}
