using System.Numerics;
using DbpCluster.Arrays.Channels;
using DbpCluster.Arrays.Files;
using DbpCluster.Arrays.NumPy;
using DbpCluster.Testing;

namespace DbpCluster.Arrays.Tests;

/// <summary>The files that Fixtures/make_fixtures.py wrote, and the cube that they hold.</summary>
internal static class Fixture
{
    public const string Note = "réglage: 16qam";

    public static string PathOf(string name) => Repository.PathOf("tests", "DbpCluster.Arrays.Tests", "Fixtures", name);

    public static ArrayFile Open(string name) => ArrayFile.Open(PathOf(name));

    public static ChannelArray LoadChannel(string path, string? variable, string[]? axes, int antennas, int users)
    {
        using var file = new ChannelFile(path, variable);
        return file.Read(axes, antennas, users);
    }

    public static void AssertIsCube(NumericArray array, bool isComplex)
    {
        Assert.Equal([2, 3, 4], array.Shape);
        Assert.Equal(isComplex, array.IsComplex);
        for (var i = 0; i < 24; i++)
        {
            var (a, b, c) = (i / 12, i / 4 % 3, i % 4);
            var value = (100 * a) + (10 * b) + c;
            Assert.Equal(new Complex(value, isComplex ? -value - 1 : 0), array[a, b, c]);
        }
    }

    /// <summary>The message with which the action refuses its input.</summary>
    public static string Refusal(Func<object?> action) => Assert.Throws<BadFileException>(action).Message;

    /// <summary>Writes one array whose values count up from 0, with the last index running fastest.</summary>
    public static string Counting(this TempFolder folder, string file, params long[] shape)
    {
        var array = new OutputArray("H", OutputType.Float64, shape);
        using var writer = ArrayWriter.Create(folder.PathOf(file), array);
        writer.Append("H", Enumerable.Range(0, (int)(array.Bytes / 8)).Select(value => (double)value).ToArray());
        writer.Complete();
        return folder.PathOf(file);
    }

    /// <summary>Writes real arrays of one shape, whose names have spaces between them.</summary>
    public static string Zeros(this TempFolder folder, string file, string names, params long[] shape)
    {
        var arrays = names.Split(' ').Select(name => new OutputArray(name, OutputType.Float64, shape)).ToList();
        using var writer = ArrayWriter.Create(folder.PathOf(file), arrays);
        arrays.ForEach(array => writer.Append(array.Name, new double[array.Bytes / 8]));
        writer.Complete();
        return folder.PathOf(file);
    }

    public static string WriteBytes(this TempFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }

    public static byte[] Header(string descriptor, params long[] shape)
    {
        using var stream = new MemoryStream();
        new NpyHeader(descriptor, FortranOrder: false, shape).Write(stream);
        return stream.ToArray();
    }
}
