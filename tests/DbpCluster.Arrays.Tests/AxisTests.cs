using System.Numerics;
using DbpCluster.Arrays.Axes;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class AxisTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.npz", new long[] { 8, 3 }, null, 1, 3, (5 * 3) + 1)]
    [InlineData("a.mat", new long[] { 3, 8 }, null, 1, 3, (1 * 8) + 5)]
    [InlineData("a.npz", new long[] { 8, 20 }, null, 1, 20, (5 * 20) + 1)]
    [InlineData("a.npz", new long[] { 1, 8, 1, 3 }, null, 1, 3, (5 * 3) + 1)]
    [InlineData("a.mat", new long[] { 8, 3, 2 }, "antenna,user,sample", 2, 3, (5 * 6) + (1 * 2) + 1)]
    [InlineData("a.npz", new long[] { 10, 8, 3 }, null, 10, 3, (9 * 24) + (5 * 3) + 1)]
    [InlineData("a.mat", new long[] { 4, 8, 1, 3, 5 }, null, 20, 3, (3 * 120) + (5 * 15) + (1 * 5) + 4)]
    [InlineData("a.npz", new long[] { 8, 8 }, "Users, antenna", 1, 8, (1 * 8) + 5)]
    [InlineData("a.npz", new long[] { 4, 8, 5 }, "user,antenna,sample", 5, 4, (1 * 40) + (5 * 5) + 4)]
    [InlineData("a.mat", new long[] { 8, 3 }, "antenna,user,sample", 1, 3, (5 * 3) + 1)]
    public void A_channel_needs_axes_only_if_its_shape_is_ambiguous(
        string name, long[] shape, string? axes, int samples, int users, int lastSampleAntenna5User1)
    {
        var channel = LoadChannel(_folder.Counting(name, shape), null, axes?.Split(','), antennas: 8, users: 3);
        Assert.Equal((samples, 8, users), (channel.Samples, channel.Antennas, channel.Users));
        Assert.Equal(lastSampleAntenna5User1, channel[samples - 1, 5, 1]);
    }

    [Theory]
    [InlineData(new long[] { 8, 8 }, null, "channel.axes: [user, antenna]  for 8 users, 8 antennas")]
    [InlineData(new long[] { 10, 8, 4 }, null, "channel.axes: [sample, antenna, user]  for 10 samples, 8 antennas, 4 users")]
    [InlineData(new long[] { 3, 8, 3 }, null, "channel.axes: [user, antenna, sample]  for 3 users, 8 antennas, 3 samples")]
    [InlineData(new long[] { 2, 8, 3 }, null, "which:\n  channel.axes: [part, antenna, user]  for real and imaginary parts, 8")]
    [InlineData(new long[] { 4, 8, 3 }, "part,antenna,user", "its part axis has the length 4, and not 2")]
    [InlineData(new long[] { 6, 4 }, null, "Read as [antenna, user], it has 6 antennas, but antennas is 8.")]
    [InlineData(new long[] { 8, 2 }, null, "it has only 2 users, but users is 3.")]
    [InlineData(new long[] { 3, 8 }, "antenna,user", "channel.axes: [user, antenna]  for 3 users, 8 antennas")]
    [InlineData(new long[] { 8, 3, 2 }, "antenna,user", "has 3 axes, but the axes expected are antenna, user.")]
    [InlineData(new long[] { 7, 3, 4, 5 }, null, "Set antennas to the length of its antenna axis (7 or 3 or 4 or 5)")]
    public void A_shape_that_is_ambiguous_or_wrong_gets_the_cause_and_the_listing(long[] shape, string? axes, string expected)
    {
        foreach (var name in new[] { "a.npz", "a.mat" })
        {
            var message = Refusal(() => LoadChannel(_folder.Counting(name, shape), null, axes?.Split(','), 8, 3));
            Assert.Contains($"{name}: 'H' ({string.Join(" x ", shape)})", message);
            Assert.Contains(expected, message);
            Assert.Contains("The file holds:\n  H", message);
        }
    }

    [Theory]
    [InlineData("antena,user", "unknown axis 'antena'. Did you mean 'antenna'?")]
    [InlineData("antenna,antenna", "must name the axis 'antenna' once")]
    [InlineData("antenna,sample", "must name the axis 'user' once")]
    public void Mistyped_axes_are_refused_by_name(string axes, string expected) =>
        Assert.Contains(expected, Refusal(() => LoadChannel(_folder.Counting("a.npz", 8, 3), "H", axes.Split(','), 8, 3)));

    [Theory]
    [InlineData("a.npz")]
    [InlineData("a.mat")]
    public void Of_several_sample_axes_the_last_runs_fastest(string name)
    {
        var channel = LoadChannel(
            _folder.Counting(name, 4, 8, 2, 3, 5), null, ["sample", "antenna", "part", "user", "sample"], 8, 3);
        Assert.Equal([new(0, 15), new(1, 16), new(240, 255)], [channel[0, 0, 0], channel[1, 0, 0], channel[5, 0, 0]]);
    }

    [Fact]
    public void A_matrix_wrapped_in_axes_of_length_one_stays_a_matrix_for_one_user()
    {
        var channel = LoadChannel(_folder.Counting("a.npz", 1, 8, 1, 5), null, null, antennas: 8, users: 1);
        Assert.Equal((1, 5), (channel.Samples, channel.Users));
    }

    [Fact]
    public void The_one_complex_matrix_is_found_beside_real_ones()
    {
        var channel = LoadChannel(PathOf("mixed.npz"), null, null, antennas: 3, users: 4);
        Assert.Equal("H", channel.Variable);
        Assert.Equal(["sample", "antenna", "user"], channel.Axes);
        Assert.Equal(new Complex(123, -124), channel[1, 2, 3]);
    }

    [Fact]
    public void Several_complex_matrices_need_a_variable() => Assert.Contains(
        "3 arrays could be the channel. Name one, as in channel.variable: c8",
        Refusal(() => LoadChannel(PathOf("version7.mat"), null, null, 3, 4)));

    [Fact]
    public void A_channel_with_a_NaN_is_refused() => Assert.Contains(
        "data[1, 0] is NaN", Refusal(() => LoadChannel(_folder.Write("H.csv", "1+2i\nNaN\n"), null, null, 2, 1)));

    [Theory]
    [InlineData("a.npz", new long[] { 5, 8 }, 5, 8, 1)]
    [InlineData("a.npz", new long[] { 8, 8 }, 8, 8, 1)]
    [InlineData("a.npz", new long[] { 8 }, 1, 0, 1)]
    [InlineData("a.mat", new long[] { 5, 8 }, 5, 1, 5)]
    [InlineData("a.mat", new long[] { 8, 1 }, 1, 0, 1)]
    [InlineData("a.mat", new long[] { 1, 8 }, 1, 0, 1)]
    public void A_default_order_is_taken_where_it_fits(
        string name, long[] shape, int vectors, int vectorStride, int antennaStride)
    {
        var view = ResolveSignal(name, shape);
        Assert.Equal((vectors, 8), (view.Length("vector"), view.Length("antenna")));
        Assert.Equal((vectorStride, antennaStride), (view.Stride("vector"), view.Stride("antenna")));
    }

    [Fact]
    public void Another_order_than_the_default_is_offered_and_not_assumed() =>
        Assert.Contains("--axes antenna,vector  for 8 antennas, 5 vectors", Refusal(() => ResolveSignal("a.npz", [8, 5])));

    [Fact]
    public void The_last_axis_that_MATLAB_dropped_has_length_one()
    {
        var channel = LoadChannel(_folder.Counting("a.mat", 5, 8), null, ["sample", "antenna", "user"], 8, users: 1);
        Assert.Equal((5, 8, 1), (channel.Samples, channel.Antennas, channel.Users));
    }

    private AxisView ResolveSignal(string name, long[] shape)
    {
        using var file = ArrayFile.Open(_folder.Counting(name, shape));
        var rule = new AxisRule(
            ["vector", "antenna"], "vector",
            view => view.Length("antenna") == 8 ? null : "it lacks 8 antennas", order => $"--axes {string.Join(',', order)}");
        return AxisOrder.Resolve(file, file.Read("H"), null, rule with { NamesAreDefaultOrder = true });
    }
}
