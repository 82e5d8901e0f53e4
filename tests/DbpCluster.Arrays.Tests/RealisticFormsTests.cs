using DbpCluster.Arrays.Channels;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

/// <summary>Channels as ray tracers and measurement campaigns save them. NumPy wrote their values to right.npz.</summary>
public sealed class RealisticFormsTests
{
    [Theory]
    [InlineData("paths.npz", "antenna,user,path", "paths")]
    [InlineData("cell_per_user.mat", null, "cell_per_user")]
    public void Paths_are_summed_and_cells_are_stacked(string name, string? axes, string right)
    {
        var (channel, expected) = (Load(name, axes), Right(right));
        Assert.Equal((1, 16, 4), (channel.Samples, channel.Antennas, channel.Users));
        Assert.All(Enumerable.Range(0, 64), at =>
            Assert.Equal(0, (channel[0, at / 4, at % 4] - expected[at / 4, at % 4]).Magnitude, 1e-12));
    }

    // Packing rounds each part to a step of 2e-4. Entry 277 is missing, which is of position 17.
    [Theory]
    [InlineData("packed.nc", 40, 1.42e-4)]
    [InlineData("loose.nc", 17, 1.01e-4)]
    [InlineData("one_missing.nc", 17, 1e-12)]
    public void NetCdf_values_are_unpacked_and_a_position_that_lacks_one_is_skipped(string name, int skipped, double tolerance)
    {
        var (channel, expected) = (Load(name), Right("survey"));
        var positions = Enumerable.Range(0, 40).Where(position => position != skipped).ToList();

        Assert.Equal((positions.Count, (0, 40 - positions.Count)), (channel.Users, channel.Skipped));
        Assert.All(positions, (position, user) => Assert.All(Enumerable.Range(0, 16), antenna =>
            Assert.Equal(0, (channel[0, antenna, user] - expected[position, antenna]).Magnitude, tolerance)));
    }

    [Fact]
    public void A_classic_netCdf_file_is_named_with_the_command_that_converts_it() =>
        Assert.Contains("nccopy -k nc4", Refusal(() => Load("classic.nc")));

    private static ChannelArray Load(string name, string? axes = null) =>
        LoadChannel(PathOf($"realistic/{name}"), null, axes?.Split(','), antennas: 16, users: 4);

    private static NumericArray Right(string name)
    {
        using var file = Open("realistic/right.npz");
        return file.Read(name);
    }
}
