using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Offline;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>y is HX without noise, so zero forcing gives X exactly if H is read as it was meant.</summary>
public sealed class DetectFormsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("octave_hdf5_square.mat")]
    [InlineData("parts_r_i.h5", "--y", "y.npy")]
    [InlineData("parts_last_axis.npy", "--y", "y.npy", "--axes", "antenna,user,part")]
    [InlineData("struct_array.mat", "--y", "y.npy", "--h", "s(1).H")]
    public async Task Zero_forcing_finds_what_was_sent(params string[] input)
    {
        string[] options = ["--noise-var", "1e-6", "--modulation", "qpsk", "--detector", "zf", "--out", _folder.PathOf("x.npz")];
        var run = (await Dbp.Run(Form(""), ["detect", .. input, .. options])).Succeeded();

        using ArrayFile right = ArrayFile.Open(Form("right.npz")), found = ArrayFile.Open(_folder.PathOf("x.npz"));
        Assert.All(Enumerable.Range(0, 4), user =>
            Assert.InRange(Complex.Abs(found.Read("mean")[0, user] - right.Read("X")[user]), 0, 1e-3));
        Assert.DoesNotContain("purely real", run.Errors);
    }

    [Fact]
    public void An_axis_of_parts_is_offered_and_one_part_alone_is_doubted()
    {
        DetectInput Read(string file, string? h) => new(new DetectSources(Form(file), h, Form("y.npy"), "1", null, null));

        Assert.Contains(
            "--axes antenna,user,part", Refusals.Of(() => Read("parts_last_axis.npy", null)).Message);
        Assert.Contains("'H_i' (8 x 4) is purely real", Assert.Single(Read("parts_r_i.h5", "H_i").Doubts));
    }

    [Fact]
    public void A_leading_axis_of_two_is_not_taken_for_two_real_vectors_unless_the_axes_say_so()
    {
        using (var writer = ArrayWriter.Create(
            _folder.PathOf("a.npz"), new OutputArray("H", OutputType.Float64, 2, 3, 1),
            new OutputArray("y", OutputType.Float64, 2, 3)))
        {
            Array.ForEach(["H", "y"], name => writer.Append(name, [1.0, 2, 3, 4, 5, 6]));
            writer.Complete();
        }

        DetectInput Read(string? axes) => new(new DetectSources(_folder.PathOf("a.npz"), null, null, "1", axes, null));
        Assert.Contains("--axes part,antenna,user", Refusals.Of(() => Read(null)).Message);
        Assert.Equal((1, 2), (Read("part,antenna,user").Vectors, Read("vector,antenna,user").Vectors));
    }

    [Fact]
    public void Several_axes_may_count_the_vectors()
    {
        var y = UserFiles.Save(_folder.PathOf("y.npz"), new UserArray("y", [3, 8, 5], at => (10 * at[0]) + at[2]));
        var input = new DetectInput(
            new DetectSources(Form("subcarriers_4d.npy"), null, y, "1", "vector,antenna,user,vector", null));

        var samples = new Complex[8];
        input.CopySamples(7, samples);
        Assert.Equal((15, 8, 4, 12), (input.Vectors, input.Antennas, input.Users, samples[3]));
    }

    [Theory]
    [InlineData("vector,antenna,user,part", new long[] { 1, 3, 1, 2 })]
    [InlineData("antenna,user,part", new long[] { 3, 1, 2 })]
    public void The_samples_parts_follow_those_of_the_channel(string axes, long[] shape)
    {
        using (var writer = ArrayWriter.Create(
            _folder.PathOf("a.npz"), new OutputArray("H", OutputType.Float64, shape),
            new OutputArray("y", OutputType.Float64, 1, 3, 2)))
        {
            writer.Append("H", [1.0, 2, 3, 4, 5, 6]);
            writer.Append("y", [7.0, 8, 9, 10, 11, 12]);
            writer.Complete();
        }

        var input = new DetectInput(new DetectSources(_folder.PathOf("a.npz"), null, null, "1", axes, null));
        Complex[] h = new Complex[3], y = new Complex[3];
        input.CopyChannels(0, h);
        input.CopySamples(0, y);
        Assert.Equal([new(1, 2), new(3, 4), new(5, 6), new(7, 8), new(9, 10), new(11, 12)], h.Concat(y));
    }

    private static string Form(string name) => Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "Fixtures", "forms", name);
}
