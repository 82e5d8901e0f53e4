using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

/// <summary>The same variables in each format that has cells. Octave itself wrote all but MATLAB's 7.3.</summary>
public sealed class CellAndStructTests
{
    public static TheoryData<string> Files =>
        ["octave_text.mat", "octave_hdf5.mat", "octave_version6.mat", "octave_version7.mat", "containers7.3.mat"];

    [Theory]
    [MemberData(nameof(Files))]
    public void Cells_and_struct_arrays_are_addressed_as_in_MATLAB(string name)
    {
        using var file = Open(name);
        foreach (var path in new[] { "cells{4}", "cells{2,2}", "cells{2, 1}{2}", "records(2).H", "records(1,2).H", "s(1).H" })
        {
            AssertIsCube(file.Read(path), isComplex: true);
        }

        AssertIsCube(file.Read("cells{6}.H"), isComplex: false);
        Assert.Equal(new(123, 123), file.Read("cells{2,3}.H, cells{6}.H")[1, 2, 3]);
        Assert.Equal(11, file.Read("many{11}").At(0));
        Assert.Equal("b", file.ReadText("records(2).label"));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_wrong_address_is_answered_with_the_right_ones(string name)
    {
        using var file = Open(name);
        Assert.Contains("Name one of its elements, as in cells{1}", Refusal(() => file.Read("cells")));
        Assert.Contains(file.ArraysAndElements, info => info is { Name: "records(2).H", Shape: [2, 3, 4], IsComplex: true });
        foreach (var wrong in new[] { "cells{0}", "cells{7}", "cells{3,1}", "cells(1)", "cells{99999999999999999999}" })
        {
            Assert.EndsWith($"has no element {wrong}. They are cells{{1}} to cells{{6}}.", Refusal(() => file.Read(wrong)));
        }
    }

    [Theory]
    [InlineData("octave_text.mat", "Octave text")]
    [InlineData("octave_hdf5.mat", "Octave HDF5")]
    public void Octave_s_own_formats_keep_its_indices(string name, string format)
    {
        using var file = Open(name);
        Assert.Equal(format, file.Format);
        Assert.All(["H", "f8", "i2", "s.H", "s.inner.H"], path => AssertIsCube(file.Read(path), isComplex: path is "H" or "s.H"));
        Assert.Equal([2, 3], file.Read("page").Shape);
        Assert.Equal(new(20, -21), file.Read("page")[0, 2]);
        Assert.Equal(new(100, -101), file.Read("page")[1, 0]);
        Assert.Equal((0.25, Note), (file.Read("noise_var").At(0), file.ReadText("note")));
        Assert.Contains("is a sparse matrix", Refusal(() => file.Read("sparse_one")));
        Assert.False(file.Contains("offset"));
    }

    [Theory]
    [InlineData("octave_binary.mat", "in Octave's binary format, save it again: s = load(")]
    [InlineData("octave_version4.mat", "If it is a MAT-file of version 4, or in Octave's binary format, save it again: s = load(")]
    [InlineData("octave_zip.mat", "is compressed with gzip. Unpack it: gunzip <")]
    public void A_format_that_is_not_read_is_named_with_the_command_that_saves_it_again(string name, string expected) =>
        Assert.Contains(expected, Refusal(() => Open(name)));

    [Theory]
    [InlineData(" 1 2\n", "'H' should have 4 numbers, but has 2")]
    [InlineData(" 1 2\n 3 x\n", "'H' holds 'x', which is not a number")]
    [InlineData(" 1 2\n 3 4.1", "its last line has no line break")]
    public void Octave_text_that_is_cut_or_damaged_is_refused(string values, string expected)
    {
        using var folder = new TempFolder();
        var path = folder.Write("a.mat", $"# name: H\n# type: matrix\n# rows: 2\n# columns: 2\n{values}");
        Assert.Contains(expected, Refusal(() => LoadChannel(path, null, null, 2, 2)));
    }
}
