using System.Numerics;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;

namespace DbpCluster.Arrays.Tests;

/// <summary>Files that MATLAB itself saved, and public channels.</summary>
public sealed class OutsideDataTests
{
    public static TheoryData<string> Versions => ["6", "7", "7.3"];

    [SkippableFact]
    public void The_Berlin_channel_is_found_beside_its_locations_with_nothing_named()
    {
        var path = Repository.OutsideData("channels/BERLIN_UMa_NLOS.mat");
        var channel = Fixture.LoadChannel(path, null, null, antennas: 32, users: 8);
        Assert.Equal(("H", 1, 32, 2048), (channel.Variable, channel.Samples, channel.Antennas, channel.Users));
        Assert.Equal(7.1350e-7, channel[0, 1, 0].Real, 0.5e-11);
        Assert.Equal(-3.2683e-6, channel[0, 1, 0].Imaginary, 0.5e-10);
        using var file = ArrayFile.Open(path);
        Assert.Equal(2.947e-6, Math.Sqrt(file.Read("H").MeanPower), 0.5e-9);
        Assert.False(file.Read("location").IsComplex);
    }

    [SkippableFact]
    public void The_measured_file_needs_a_variable_and_has_its_users_first()
    {
        var path = Repository.OutsideData("channels/channels_cali_new.mat");
        Assert.Contains("16 arrays could be the channel", Fixture.Refusal(() => Fixture.LoadChannel(path, null, null, 76, 8)));
        var channel = Fixture.LoadChannel(path, "no-indoor-a2c-chan-sci-cali", null, antennas: 76, users: 8);
        Assert.Equal((76, 28), (channel.Antennas, channel.Users));
        Assert.Equal(0.024275, channel[0, 1, 0].Real, 0.5e-6);
        Assert.Equal(0.475875, channel[0, 1, 0].Imaginary, 0.5e-6);
    }

    [SkippableTheory]
    [MemberData(nameof(Versions))]
    public void Complex_values_read_in_every_version(string version)
    {
        using var file = Open("complex", version);
        Assert.Equal([1, -1, new(1, 1), new(1, -1), new(-1, 1), new(-1, -1), Complex.ImaginaryOne], Row(file.Read("imaginary")));
    }

    [SkippableTheory]
    [MemberData(nameof(Versions))]
    public void Matrices_and_pages_keep_their_indices_in_every_version(string version)
    {
        using var file = Open("array", version);
        var (matrix, pages) = (file.Read("a2x2"), file.Read("a2x2x2"));
        Assert.Equal([1, 3, 4, 2], Enumerable.Range(0, 4).Select(i => matrix[i / 2, i % 2].Real));
        Assert.Equal([1, 3, 4, 2, 1, 2, 3, 4], Enumerable.Range(0, 8).Select(i => pages[i / 2 % 2, i % 2, i / 4].Real));
        Assert.Equal("string", file.ReadText("string"));
        Assert.Equal([0, 0], file.Arrays.Single(info => info.Name == "empty").Shape);
    }

    [SkippableTheory]
    [MemberData(nameof(Versions))]
    public void A_field_of_a_struct_reads_in_every_version(string version)
    {
        using var file = Open("struct", version);
        Assert.Equal([1, 2, 3], Row(file.Read("s.c")));
        Assert.Equal([2], Row(file.Read("s2(2).a")));
    }

    [SkippableTheory]
    [MemberData(nameof(Versions))]
    public void Every_numeric_class_reads_in_every_version(string version)
    {
        using var file = Open("simple", version);
        Assert.Equal(11, file.Arrays.Count);
        Assert.All(file.Arrays, info => Assert.Equal((info.Name, Complex.One), (info.ElementType, file.Read(info.Name)[0, 0])));
    }

    private static ArrayFile Open(string name, string version) =>
        ArrayFile.Open(Repository.OutsideData($"matlab/{name}_v{version}.mat"));

    private static Complex[] Row(NumericArray array) => [.. Enumerable.Range(0, array.Count).Select(column => array[0, column])];
}
