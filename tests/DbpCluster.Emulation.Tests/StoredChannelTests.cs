using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Testing;

namespace DbpCluster.Emulation.Tests;

public sealed class StoredChannelTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_channel_that_is_scaled_as_it_is_used_has_the_values_of_one_that_is_held()
    {
        var random = new Random(1);
        var scenario = With(50, _ => new(random.NextDouble() - 0.5, 1e-3 * random.NextDouble()));
        using ChannelReader holding = new(scenario), scaling = new(scenario, mostHeldValues: 0);
        var (held, lazy) = (holding.Read(scenario).Rows, scaling.Read(scenario).Rows);
        Assert.True(held is HeldRows && lazy is not HeldRows);

        float[] expected = new float[6], actual = new float[6];
        held.CopyColumn(77, 5, expected);
        lazy.CopyColumn(77, 5, actual);
        Assert.DoesNotContain(0, expected);
        Assert.Equal(expected, actual);
        Assert.True(expected.All(float.IsFinite));
        Assert.Equal(150 + (3 * 2 * 150), held.Pieces(2, 3).Sum(piece => piece.Length));
        Assert.Equal(
            held.Pieces(2, 3).SelectMany(piece => piece.ToArray()), lazy.Pieces(2, 3).SelectMany(piece => piece.ToArray()));
    }

    [Fact]
    public void A_large_channel_takes_little_more_memory_than_its_file()
    {
        var scenario = With(100_000, index => new(index, 1));
        var bytes = MemoryShortage.BytesOf(() => Experiment.Load(scenario));
        Assert.InRange((double)bytes / new FileInfo(scenario.Files.Single()).Length, 1, 1.3);
    }

    [Theory]
    [InlineData(1, 1, null)]
    [InlineData(0, 1, "'H' in h.npz is purely real")]
    [InlineData(1, 0, "has 3 of its 15 columns all zero")]
    public void A_channel_that_is_real_or_partly_zero_gets_a_caution(double imaginary, double lastSample, string? caution)
    {
        var cautions = Experiment.Load(
            With(5, index => new Complex(Math.Sin(index * index), imaginary) * (index < 4 * 24 ? 1 : lastSample))).Cautions;
        Assert.Equal(caution is null ? 0 : 1, cautions.Count);
        Assert.All(cautions, text => Assert.Contains(caution!, text));
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(2, 0)]
    public void An_order_of_axes_that_was_chosen_from_several_is_stated(int samples, int cautions)
    {
        var scenario = With(samples, index => Complex.FromPolarCoordinates(1, index * index * index));
        var stated = Experiment.Load(scenario with { Given = scenario.Given.With("channel.axes", null) }).Cautions;
        Assert.Equal(cautions, stated.Count(text => text.EndsWith("axes: [sample, antenna, user].", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("csi: pilots", 0)]
    [InlineData("{csi: pilots, channel: {coherence: 15} }", 1)]
    [InlineData("{csi: pilots, frame_symbols: 15}", 1)]
    [InlineData("channel: {coherence: 15}", 0)]
    public void Pilots_that_are_longer_than_the_coherence_block_get_a_caution(string yaml, int cautions) =>
        Assert.Equal(cautions, Experiment.Load(ScenarioReader.Parse(yaml, "s.yaml")).Cautions.Count);

    [Fact]
    public void A_swept_size_never_turns_the_array_over()
    {
        var path = With(5, index => Complex.FromPolarCoordinates(1, index * index * index)).Files.Single();
        PreparedSweep Load(string axes) => PreparedSweep.Load(Sweep.Parse(
            $"{{antennas: 8, channel: {{model: file, path: '{path}', axes: {axes}}}, sweep: {{users: [3, 4]}} }}", "s.yaml"));

        Assert.Contains(
            "[sample, antenna, user], but ep (users=4) only as [user, antenna, sample]",
            Assert.Throws<BadFileException>(() => Load("null")).Message);
        Assert.EndsWith("it has only 3 users, but users is 4.", Load("[sample, antenna, user]").Unsuited[0].Reason);
    }

    [Fact]
    public void A_sweep_of_users_holds_its_file_once()
    {
        var path = With(20_000, index => Complex.FromPolarCoordinates(1, index * 0.37 * index)).Files.Single();
        var sweep = Sweep.Parse(
            $"{{antennas: 8, channel: {{model: file, path: '{path}', axes: [sample, antenna, user]}}, "
            + "sweep: {users: [1, 2, 3]} }",
            "s.yaml");
        var campaign = PreparedSweep.Load(sweep);
        var rows = sweep.Curves.Select(curve => campaign.ExperimentOf(curve).Stored!).ToList();

        Assert.Equal(6, rows.Count);
        Assert.All(rows, one => Assert.Same(rows[0], one));
    }

    /// <summary>A scenario of 8 antennas and 3 users, on a file of so many samples.</summary>
    private Scenario With(int samples, Func<int, Complex> value)
    {
        using var writer = ArrayWriter.Create(_folder.PathOf("h.npz"), new OutputArray("H", OutputType.Complex64, samples, 8, 3));
        writer.Append("H", Enumerable.Range(0, samples * 24).Select(value).ToArray());
        writer.Complete();
        return ScenarioReader.Parse(
            $"{{antennas: 8, users: 3, channel: {{model: file, axes: [sample, antenna, user], path: '{_folder.PathOf("h.npz")}'}} }}", "s.yaml");
    }
}
