using DbpCluster.Arrays.Channels;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

/// <summary>One channel H of 8 antennas and 4 users, in the forms that Fixtures/forms/make_forms.py saves it in.</summary>
public sealed class FormsTests
{
    [Theory]
    [InlineData("room_to_grow.h5", null, null, 1, 1)]
    [InlineData("parts_r_i.h5", null, null, 1, 1)]
    [InlineData("parts_last_axis.npy", null, "antenna,user,part", 1, 1)]
    [InlineData("libver_latest.h5", null, null, 1, 1)]
    [InlineData("unlimited_last_axis.h5", null, null, 1, 1)]
    [InlineData("native_complex.h5", null, null, 1, 1)]
    [InlineData("partly_written.h5", null, null, 1, 1)]
    [InlineData("ofdm_7d.npy", null, null, 15, 1)]
    [InlineData("subcarriers_4d.npy", null, null, 15, 1)]
    [InlineData("subcarriers_4d.npy", null, "sample,antenna,user,sample", 15, 1)]
    [InlineData("cell.mat", "H{1}", null, 1, 1)]
    [InlineData("cell.mat", "H{2}", null, 1, 2)]
    [InlineData("struct_array.mat", "s(1).H", null, 1, 1)]
    [InlineData("struct_array.mat", "s(2).H", null, 1, 2)]
    [InlineData("lzf.h5", null, null, 1, 1)]
    [InlineData("compound_i_q.h5", null, null, 1, 1)]
    [InlineData("structured.npy", null, null, 1, 1)]
    [InlineData("octave_text.mat", null, null, 1, 1)]
    [InlineData("bracket_pairs.txt", null, null, 1, 1)]
    public void Each_form_gives_the_channel_that_was_saved(string name, string? variable, string? axes, int samples, int factor)
    {
        var channel = LoadChannel(Form(name), variable, axes?.Split(','), antennas: 8, users: 4);
        Assert.Equal((samples, 8, 4), (channel.Samples, channel.Antennas, channel.Users));
        AssertIsRight(channel, factor);
    }

    // The second of each is twice the first.
    [Theory]
    [InlineData("cell.mat", "H{1}")]
    [InlineData("struct_array.mat", "s(1).H")]
    public void Cells_and_records_of_one_shape_are_stacked_as_samples(string name, string first)
    {
        var (stack, one) = (LoadChannel(Form(name), null, null, 8, 4), LoadChannel(Form(name), first, null, 8, 4));
        Assert.Equal(2, stack.Samples);
        Assert.All(Enumerable.Range(0, 64), at =>
            Assert.Equal((1 + (at / 32)) * one[0, at / 4 % 8, at % 4], stack[at / 32, at / 4 % 8, at % 4]));
    }

    [Fact]
    public void A_square_matrix_that_Octave_saved_as_HDF5_is_not_transposed() =>
        AssertIsRight(LoadChannel(Form("octave_hdf5_square.mat"), null, ["antenna", "user"], 4, 4), factor: 1);

    [Theory]
    [InlineData("parts_last_axis.npy", "Say which axis is which:\n  channel.axes: [antenna, user, part]  for")]
    public void An_ambiguous_form_is_refused_with_the_advice_that_gives_the_channel(string name, string advice) =>
        Assert.Contains(advice, Refusal(() => LoadChannel(Form(name), null, null, 8, 4)));

    [Fact]
    public void Chunks_that_were_never_written_read_as_the_fill_value()
    {
        using var file = ArrayFile.Open(Form("partly_written.h5"));
        var log = file.Read("log");
        Assert.Equal((1, 1, 0, 0), (log[0, 0], log[0, 1023], log[1, 0], log[3999, 1023]));
    }

    [Fact]
    public void Two_real_arrays_of_unknown_names_are_offered_as_the_parts_of_one()
    {
        using var folder = new TempFolder();
        var path = folder.Zeros("a.npz", "first second", 8, 4);
        Assert.Contains("as in channel.variable: 'first,second'", Refusal(() => LoadChannel(path, null, null, 8, 4)));
    }

    [Fact]
    public void A_pair_of_a_doubtful_spelling_yields_to_a_plain_one()
    {
        using var folder = new TempFolder();
        Assert.Equal("G", LoadChannel(folder.Zeros("a.npz", "H_r H_i G_re G_im", 8, 4), null, null, 8, 4).Variable);
    }

    private static string Form(string name) => PathOf(Path.Join("forms", name));

    private static void AssertIsRight(ChannelArray channel, int factor)
    {
        using var file = ArrayFile.Open(Form("right.npz"));
        var right = file.Read("H");
        Assert.True(channel is { Samples: > 0, Antennas: > 0 });
        for (var i = 0; i < channel.Samples * channel.Antennas * 4; i++)
        {
            var (sample, antenna, user) = (i / 4 / channel.Antennas, i / 4 % channel.Antennas, i % 4);
            Assert.Equal(factor * right[antenna, user], channel[sample, antenna, user]);
        }
    }
}
