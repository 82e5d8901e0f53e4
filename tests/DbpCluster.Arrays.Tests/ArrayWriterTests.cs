using System.IO.Compression;
using System.Numerics;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class ArrayWriterTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("out.npz")]
    [InlineData("new folder/OUT.MAT")]
    public void Arrays_appended_in_turns_read_back_with_the_same_indices(string name)
    {
        var path = _folder.PathOf(name);
        WriteCubes(path);
        using var file = ArrayFile.Open(path);
        Assert.Equal([.. Enum.GetNames<OutputType>(), "note", "blank"], file.Arrays.Select(info => info.Name));
        Assert.All(Enum.GetValues<OutputType>(), type =>
            AssertIsCube(file.Read($"{type}"), isComplex: type is OutputType.Complex64 or OutputType.Complex128));
        Assert.Equal((Note, ""), (file.ReadText("note"), file.ReadText("blank")));
        Assert.Equal([path], Directory.GetFiles(_folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_member_of_the_archive_has_the_very_bytes_that_NumPy_writes()
    {
        WriteCubes(_folder.PathOf("out.npz"));
        ZipFile.ExtractToDirectory(_folder.PathOf("out.npz"), _folder.Root);
        Assert.Equal(File.ReadAllBytes(PathOf("version1.npy")), File.ReadAllBytes(_folder.PathOf("Complex64.npy")));
    }

    [Fact]
    public void An_array_of_several_tiles_and_pages_keeps_its_indices_in_MATLAB_order()
    {
        using var file = ArrayFile.Open(_folder.Counting("out.mat", 4030, 35, 30));
        var array = file.Read("H");
        Assert.Equal([4030, 35, 30], array.Shape);
        Assert.DoesNotContain(Enumerable.Range(0, array.Count), i => array[i / 1050, i / 30 % 35, i % 30] != i);
    }

    [Fact]
    public void An_unfinished_output_leaves_an_earlier_file_as_it_was_and_nothing_beside_it()
    {
        var path = _folder.Write("out.npz", "earlier");
        using (var writer = ArrayWriter.Create(path, new OutputArray("bits", OutputType.UInt8, 2)))
        {
            writer.Append("bits", new byte[1]);
            Assert.Throws<InvalidOperationException>(writer.Complete);
            writer.Append("bits", new byte[2]);
            Assert.Throws<InvalidOperationException>(writer.Complete);
        }

        Assert.Equal([path], Directory.GetFiles(_folder.Root));
        Assert.Equal("earlier", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("out.h5", "ends in .npz (NumPy) or .mat (MATLAB)")]
    [InlineData("out.mat", "'llr' (10000000 x 16 x 4) would take 2.56 GB")]
    [InlineData("taken/out.npz", "cannot be written")]
    public void An_output_that_could_not_be_written_is_refused_before_any_work(string name, string expected)
    {
        _folder.Write("taken", "a file, where a folder is needed");
        var llr = new OutputArray("llr", OutputType.Float32, 10_000_000, 16, 4);
        Assert.Contains(expected, Refusal(() => ArrayWriter.Create(_folder.PathOf(name), llr)));
    }

    private static void WriteCubes(string path)
    {
        using var writer = ArrayWriter.Create(
            path, [.. Enum.GetValues<OutputType>().Select(type => new OutputArray($"{type}", type, 2, 3, 4))]);
        for (var page = 0; page < 2; page++)
        {
            var values = Enumerable.Range(0, 12).Select(i => (100 * page) + (10 * (i / 4)) + (i % 4)).ToList();
            writer.Append("Float32", values.Select(value => (float)value).ToArray());
            writer.Append("Complex64", values.Select(value => new Complex(value, -value - 1)).ToArray());
            writer.Append("Complex128", values.Select(value => new Complex(value, -value - 1)).ToArray());
            writer.Append("UInt8", values.Select(value => (byte)value).ToArray());
            writer.Append("Float64", values.Select(value => (double)value).ToArray());
            writer.Append("Int64", values.Select(value => (long)value).ToArray());
        }

        writer.AddText("note", Note);
        writer.AddText("blank", "");
        writer.Complete();
    }
}
