using System.Numerics;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics;

namespace DbpCluster.Phy.Tests;

public class CounterRandomTests
{
    // Random123's known answers for Threefry-2x32 with 20 rounds.
    [Theory]
    [InlineData(0u, 0u, 0u, 0u, 0x6b200159u, 0x99ba4efeu)]
    [InlineData(uint.MaxValue, uint.MaxValue, uint.MaxValue, uint.MaxValue, 0x1cb996fcu, 0xbb002be7u)]
    [InlineData(0x13198a2eu, 0x03707344u, 0x243f6a88u, 0x85a308d3u, 0xc4923a9cu, 0x483df7a0u)]
    public void Threefry_gives_its_published_answers(uint key0, uint key1, uint counter0, uint counter1, uint first, uint second) =>
        Assert.Equal((first, second), new CounterRandom(key0, key1).Words(counter0, counter1));

    [Fact]
    public void Every_seed_frame_and_purpose_has_a_stream_of_its_own()
    {
        long[] numbers = [0, 1, 2, -1, 1L << 32, (1L << 32) + 1];
        var words = (from seed in numbers
                     from frame in numbers
                     from purpose in Enum.GetValues<Purpose>()
                     select CounterRandom.For(seed, frame, purpose).Words(0, 0)).ToList();
        Assert.Distinct(words);
    }

    [Fact]
    public void Normals_have_the_moments_and_the_tails_of_a_circular_gaussian()
    {
        const int Count = 1 << 19;
        var lanes = new ComplexLanes[Count / Lanes.Count];
        CounterRandom.For(1, 0, Purpose.Noise).Normals(0, Vector<uint>.Indices, lanes);
        Complex[] z = [.. lanes.SelectMany(value => LaneValues.EachLane.Select(lane => value.In(lane)))];
        var tolerance = 4 / Math.Sqrt(Count);

        Assert.InRange(z.Mean().Magnitude, 0, tolerance);
        Assert.InRange(z.Select(value => value * value).Mean().Magnitude, 0, tolerance * Math.Sqrt(2));
        Assert.Equal(1, z.Average(value => value.MagnitudeSquared()), tolerance);
        Assert.Equal(2, z.Average(value => Math.Pow(value.MagnitudeSquared(), 2)), tolerance * Math.Sqrt(20));
        foreach (var lag in new[] { 1, Lanes.Count })
        {
            Assert.InRange(z.Zip(z.Skip(lag), (a, b) => a * b.Conjugate()).Mean().Magnitude, 0, tolerance);
        }

        foreach (var sigmas in new[] { 1, 2, 3, 4 })
        {
            var (edge, expected) = (sigmas / Math.Sqrt(2), Count * SpecialFunctions.Erfc(sigmas / Math.Sqrt(2)));
            Assert.Equal(expected, z.Count(value => Math.Abs(value.Real) > edge), 4 * Math.Sqrt(expected));
            Assert.Equal(expected, z.Count(value => Math.Abs(value.Imaginary) > edge), 4 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void Whole_numbers_below_a_count_are_equally_likely()
    {
        var random = CounterRandom.For(1, 0, Purpose.UserChoice);
        var counts = Enumerable.Range(0, 7000).CountBy(position => random.Below(7, 0, position)).ToDictionary();
        Assert.Equal(Enumerable.Range(0, 7), counts.Keys.Order());
        Assert.All(counts.Values, count => Assert.Equal(1000, count, 4 * Math.Sqrt(1000)));
    }
}
