using System.Numerics;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class FormatTests
{
    [Theory]
    [InlineData("types.npz", 52)]
    [InlineData("types_compressed.npz", 52)]
    [InlineData("version6.mat", 12)]
    [InlineData("version7.mat", 12)]
    [InlineData("oldest.h5", 26)]
    [InlineData("newest.h5", 26)]
    public void Every_type_in_every_byte_and_memory_order_reads_to_the_same_values(string name, int arrays)
    {
        using var file = Open(name);
        var typed = file.Arrays.Where(info => char.IsAsciiDigit(info.Name[1])).ToList();
        Assert.Equal(arrays, typed.Count);
        foreach (var info in typed)
        {
            Assert.Equal([2, 3, 4], info.Shape);
            Assert.Equal(info.Name[0] == 'c', info.IsComplex);
            AssertIsCube(file.Read(info.Name), info.IsComplex);
        }
    }

    [Theory]
    [InlineData("version1.npy", "data", true)]
    [InlineData("version2.npy", "data", true)]
    [InlineData("version3.npy", "data", false)]
    [InlineData("mixed.npz", "H", true)]
    [InlineData("mixed.npz", "H_re", false)]
    [InlineData("mixed.npz", "first, second", true)]
    [InlineData("big_endian.mat", "H", true)]
    [InlineData("version6.mat", "s.inner.H", false)]
    [InlineData("version7.3.mat", "s.H", true)]
    [InlineData("version7.3.mat", "f4", false)]
    [InlineData("oldest.h5", "chunked", true)]
    [InlineData("oldest.h5", "packed", true)]
    [InlineData("oldest.h5", "growing", true)]
    [InlineData("oldest.h5", "group/swapped", true)]
    [InlineData("oldest.h5", "/group/H", true)]
    [InlineData("newest.h5", "chunked", true)]
    [InlineData("newest.h5", "packed", true)]
    [InlineData("newest.h5", "growing", true)]
    [InlineData("newest.h5", "lzf", true)]
    [InlineData("newest.h5", "group/H", true)]
    [InlineData("shared.h5", "packed", true)]
    [InlineData("shared.h5", "c8_big", true)]
    [InlineData("links_oldest.h5", "H", true)]
    [InlineData("links_newest.h5", "H", true)]
    public void Indices_mean_what_they_meant_to_the_program_that_saved_the_array(string name, string array, bool isComplex)
    {
        using var file = Open(name);
        Assert.True(file.Contains(array));
        AssertIsCube(file.Read(array), isComplex);
    }

    [Fact]
    public void The_fields_of_a_compressed_struct_read_in_any_order()
    {
        using var file = Open("version7.mat");
        foreach (var name in new[] { "s.inner.H", "s.H", "s.after", "c8", "s.H", "s.inner.H" })
        {
            AssertIsCube(file.Read(name), isComplex: name is "s.H" or "c8");
        }
    }

    [Theory]
    [InlineData("version1.npy", "NumPy .npy")]
    [InlineData("mixed.npz", "NumPy .npz")]
    [InlineData("version6.mat", "MATLAB 6")]
    [InlineData("version7.mat", "MATLAB 7")]
    [InlineData("version7.3.mat", "MATLAB 7.3")]
    [InlineData("newest.h5", "HDF5")]
    public void The_format_is_told_by_content_and_not_by_extension(string name, string format)
    {
        using var folder = new TempFolder();
        using var file = ArrayFile.Open(folder.WriteBytes("mesures d'été.csv", File.ReadAllBytes(PathOf(name))));
        Assert.Equal(format, file.Format);
    }

    [Theory]
    [InlineData("mixed.npz")]
    [InlineData("version6.mat")]
    [InlineData("version7.mat")]
    [InlineData("version7.3.mat")]
    [InlineData("oldest.h5")]
    public void Text_reads_back_with_its_accents(string name)
    {
        using var file = Open(name);
        Assert.Equal(Note, file.ReadText("note"));
    }

    [Theory]
    [InlineData("mixed.npz")]
    [InlineData("newest.h5")]
    public void A_scalar_has_no_axes_and_booleans_are_numbers(string name)
    {
        using var file = Open(name);
        Assert.Empty(file.Read("noise_var").Shape);
        Assert.Equal(0.25, file.Read("noise_var").At(0));
        Assert.Equal((Complex.One, Complex.Zero), (file.Read("flags")[0], file.Read("flags")[1]));
        Assert.Contains("'flags' is not a piece of text", Refusal(() => file.ReadText("flags")));
    }

    [Theory]
    [InlineData("mixed.npz", "settings", "pickled Python objects")]
    [InlineData("mixed.npz", "records", "a structured array")]
    [InlineData("mixed.npz", "names", "a list of strings")]
    [InlineData("mixed.npz", "note", "text")]
    [InlineData("version7.mat", "cells", "a cell array")]
    [InlineData("version7.mat", "sparse", "a sparse matrix")]
    [InlineData("version7.3.mat", "cells", "a cell array")]
    [InlineData("version7.3.mat", "sparse", "a sparse matrix")]
    [InlineData("oldest.h5", "points", "a compound of x, y")]
    [InlineData("claims.h5", "foreign", "saved with filter 32001, which dbp cannot read (`h5repack")]
    [InlineData("links_oldest.h5", "outside/link", "a link to another file")]
    [InlineData("links_oldest.h5", "through", "a link to '/outside/link'")]
    [InlineData("links_oldest.h5", "circle", "a link to '/circle'")]
    [InlineData("links_oldest.h5", "group/root", "another name")]
    [InlineData("links_oldest.h5", "storage", "stored in other files")]
    [InlineData("links_newest.h5", "outside/link", "a link to another file")]
    [InlineData("links_newest.h5", "circle", "a link to '/circle'")]
    [InlineData("links_newest.h5", "virtual", "stored in other files")]
    public void What_is_not_numbers_in_this_file_is_listed_and_refused_only_by_name(string name, string entry, string kind)
    {
        using var file = Open(name);
        Assert.False(file.Arrays.Single(info => info.Name == entry).IsNumeric);
        Assert.Contains($"{name}: '{entry}' is {kind}", Refusal(() => file.Read(entry)));
    }

    [Theory]
    [InlineData("mixed.npz", "noisevar", "noise_var")]
    [InlineData("version7.3.mat", "H", "s.H")]
    [InlineData("version7.3.mat", "s/H", "s.H")]
    public void An_unknown_name_gets_the_nearest_and_the_listing(string name, string typed, string meant)
    {
        using var file = Open(name);
        Assert.False(file.Contains(typed));
        Assert.EndsWith($"has no array '{typed}'. Did you mean '{meant}'? {file.Listing()}", Refusal(() => file.Read(typed)));
    }

    [Fact]
    public void The_listing_shows_a_pair_of_parts_as_one_complex_array()
    {
        using var file = Open("mixed.npz");
        Assert.StartsWith(
            """
            The file holds:
              H          2 x 3 x 4  complex, from H_re and H_im
              first      2 x 3 x 4  float64
              second     2 x 3 x 4  float64
              noise_var  scalar     float64
            """.ReplaceLineEndings("\n"),
            file.Listing());
        Assert.Contains("two real arrays of one shape", Refusal(() => file.Read("first,noise_var")));
    }

    [Theory]
    [InlineData("H_real H_imag", "H")]
    [InlineData("HIm HRe", "H")]
    [InlineData("H/r H/i", "H")]
    [InlineData("real imag", "data")]
    [InlineData("H_r H_i", "H")]
    [InlineData("Hi Hr", "H")]
    [InlineData("real_H imag_H", "H")]
    [InlineData("g/ReH g/ImH", "g/H")]
    [InlineData("rx_I rx_Q", "rx")]
    [InlineData("H_re H_i", "H_re H_i")]
    [InlineData("H H_re H_im", "H H_re H_im")]
    [InlineData("a\u001B[2Jb", "a?[2Jb")]
    public void Names_are_paired_by_the_usual_spellings_of_parts_and_are_safe_to_print(string saved, string listed)
    {
        using var folder = new TempFolder();
        using var file = ArrayFile.Open(folder.Zeros("a.npz", saved, 0));
        Assert.Equal(listed.Split(' '), file.Arrays.Select(info => info.Name));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\u0080\u0004\u0001\u0000\u0000pickle", "is in none of the formats")]
    [InlineData("name: a scenario\n", "without a row of numbers")]
    public void A_file_of_another_kind_is_refused_with_what_would_do(string content, string expected)
    {
        using var folder = new TempFolder();
        Assert.Contains(expected, Refusal(() => ArrayFile.Open(folder.Write("H.mat", content))));
    }
}
