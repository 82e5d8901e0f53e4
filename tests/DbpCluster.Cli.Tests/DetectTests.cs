using System.Numerics;
using System.Text.Json.Nodes;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.UserFiles;

namespace DbpCluster.Cli.Tests;

/// <summary><c>dbp detect</c> and <c>dbp inspect</c>: through the command where it adds something, and else behind it.</summary>
public sealed class DetectTests : IDisposable
{
    private const int Vectors = 7, Antennas = 6, Users = 2;

    private static readonly UserArray H = Channel(Vectors);
    private static readonly UserArray Y = Received(H, Vectors);
    private static readonly UserArray Noise = UserArray.Scalar("noise_var", 0.01);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1, 0, "out.npz")]
    [InlineData(2, 2, "out.mat")]
    [InlineData(0, 3, "out.npz")]
    [InlineData(3, 9, "out.mat")]
    public async Task The_command_gives_the_beliefs_of_the_reference(int systemIndex, int index, string output)
    {
        var system = JsonNode.Parse(File.ReadAllText(Repository.PathOf("tests", "Reference", "vectors.json")))![systemIndex]!;
        var expected = system["expected"]![index]!;
        Save(_folder.PathOf("in.npz"), Json(system, "H", 3), Json(system, "y", 2), Json(system, "noise_var", 0));
        if (expected["options"]!["transform"] is not null)
        {
            // In the reference a rotation implies no other option.
            (expected["options"]!["iterations"], expected["options"]!["damping"]) = (5, 1);
        }

        (await Dbp.Run(
            _folder.Root,
            [
                "detect", "in.npz", "--out", output, "--modulation", (string)system["modulation"]!,
                "--detector", (string)expected["detector"]!,
                "--clusters", system["clusters"]!.ToJsonString(),
                .. expected["options"]!.AsObject().SelectMany(option => new[] { $"--{option.Key}", $"{option.Value}" }),
            ])).Succeeded();

        var variances = Json(expected, "variance", 2).Values();
        Compare("mean", 2, (i, _) => 1e-3 * Math.Sqrt(variances[i].Real));
        Compare("variance", 2, (_, value) => 1e-3 * value);
        Compare("symbols", 2, (_, _) => 1e-3);
        Compare("llr", 3, (_, value) => 1e-3 * Math.Max(1, value));
        Assert.Equal(Json(expected, "llr", 3).Values().Select(llr => new Complex(llr.Real < 0 ? 1 : 0, 0)),
            Load(_folder.PathOf(output), "bits").Values());

        void Compare(string name, int rank, Func<int, double, double> tolerance)
        {
            var (wanted, found) = (Json(expected, name, rank), Load(_folder.PathOf(output), name));
            Assert.Equal(wanted.Shape, found.Shape);
            Assert.All(wanted.Values().Zip(found.Values()), (pair, i) =>
                Assert.InRange((pair.First - pair.Second).Magnitude, 0, tolerance(i, pair.First.Magnitude)));
        }
    }

    [Fact]
    public async Task A_file_is_replaced_only_with_force_and_an_input_never()
    {
        var input = File.ReadAllBytes(Save(_folder.PathOf("in.npz"), H, Y, Noise));
        _folder.Write("out.npz", "earlier");
        string[] command = ["detect", "in.npz", "--modulation", "QPSK", "--out"];
        (await Dbp.Run(_folder.Root, [.. command, "out.npz"])).Refused("out.npz already exists", "--force");
        (await Dbp.Run(_folder.Root, [.. command, "./in.npz", "--force"])).Refused("also an input");
        Assert.Equal("earlier", File.ReadAllText(_folder.PathOf("out.npz")));
        Assert.Equal(input, File.ReadAllBytes(_folder.PathOf("in.npz")));

        var done = (await Dbp.Run(_folder.Root, [.. command, "out.npz", "--force"])).Succeeded();
        Assert.Contains("7 vectors of 2 users", done.Output);
        Assert.Equal(["in.npz", "out.npz"], Directory.GetFiles(_folder.Root).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task Inspect_lists_shapes_and_powers_and_refuses_a_cut_file()
    {
        var path = Save(
            _folder.PathOf("in.mat"),
            new("H", [3, 2], _ => new(6, 8)), new("bad", [2, 2], _ => double.NaN),
                UserArray.Scalar("big", double.NegativeInfinity));
        var listing = (await Dbp.Run(_folder.Root, "inspect", "in.mat")).Succeeded().Output;
        Assert.Matches(@"\nH +3 x 2 +complex.* 100 +20\.00\n", listing);
        Assert.Matches(@"\nbad +2 x 2 .* holds NaN.*\nbig .* infinite", listing);
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^20]);
        (await Dbp.Run(_folder.Root, "inspect", "in.mat")).Refused("in.mat is damaged or cut short");
    }

    // Zero forcing without noise gives back what was sent. The longest inputs take several blocks, the last of them short.
    [Theory]
    [InlineData(1, true, true)]
    [InlineData(12_001, true, true)]
    [InlineData(8_001, true, false)]
    [InlineData(8_001, false, true)]
    public void Every_vector_keeps_its_place_its_channel_and_its_noise(int vectors, bool oneChannel, bool oneNoise)
    {
        var all = Channel(vectors);
        var h = oneChannel ? new UserArray("H", [Antennas, Users], i => all.At([0, .. i])) : all;
        var noise = new UserArray("noise_var", [vectors], i => 0.01 * (oneNoise ? 1 : 1 + (i[0] % 5)));
        var output = Detect("in.npz", [h, Received(h, vectors), oneNoise ? Noise : noise], "");
        AssertSent(output, vectors);
        var variance = Load(output, "variance");
        for (var vector = 0; vector < vectors && oneChannel; vector += 97)
        {
            Assert.Equal(noise.At([vector]).Real / 0.01, variance.At([vector, 1]).Real / variance.At([0, 1]).Real, 1e-4);
        }
    }

    [Fact]
    public void Arrays_of_other_names_and_orders_are_read_as_the_options_say()
    {
        AssertSent(Detect("a.mat", [H.Permuted(1, 2, 0), Y.Permuted(1, 0), Noise], "--axes antenna,user,vector"));
        AssertSent(Detect("b.npz", [H.Permuted(2, 1, 0), Y, Noise], "--axes users,antennas,vectors --y-axes vector,antenna"));
        AssertSent(Detect(
            "c.npz", [H with { Name = "G" }, Y with { Name = "rx" }, Noise with { Name = "n0" }], "--h G --y rx --noise-var n0"));
        AssertSent(Detect("d.npz", [H, new("y", [Vectors, Antennas, 1], i => Y.At(i[..2]))], "--noise-var 1e-2"));
    }

    [Fact]
    public void H_and_y_may_each_have_a_file_of_their_own()
    {
        var h = new UserArray("H", [Antennas, Users], i => H.At([0, .. i]));
        var (hPath, yPath) = (Csv("canal é.csv", h), Csv("y.csv", Received(h, Vectors)));
        AssertSent(Detect(new DetectSources(hPath, null, yPath, "0.01", null, null), []));

        string Csv(string name, UserArray array) => _folder.Write(name, string.Concat(array.Values().Chunk(array.Shape[1])
            .Select(row => string.Join(
                ',', row.Select(value => $"{value.Real:R}{(value.Imaginary < 0 ? "" : "+")}{value.Imaginary:R}i")) + "\n")));
    }

    [Fact]
    public void One_users_channel_that_lost_its_last_axis_in_matlab_can_be_named()
    {
        var path = Save(_folder.PathOf("in.mat"), new("H", [Vectors, Antennas], i => H.At([.. i, 0])), Y, Noise);
        Refusals.Of(() => _ = new DetectInput(new(path, null, null, null, null, null)));
        var input = new DetectInput(new(path, null, null, null, "vector,antenna,user", null));
        Assert.Equal((Vectors, Antennas, 1), (input.Vectors, input.Antennas, input.Users));
    }

    [Fact]
    public void A_shape_that_would_allow_another_order_is_pointed_out()
    {
        var h = Channel(Antennas);
        var path = Save(_folder.PathOf("in.npz"), h, Received(h, Antennas), Noise);
        Assert.Contains("'y' (6 x 6) has axes of equal length, and is read as vector,antenna",
            new DetectInput(new(path, null, null, null, null, null)).Doubts[1]);
        Assert.Empty(new DetectInput(new(path, null, null, null, "vector,antenna,user", null)).Doubts);
    }

    [Theory]
    [InlineData("matlab order", "", "--axes antenna,user,vector  for 6 antennas, 2 users, 7 vectors")]
    [InlineData("y transposed", "", "--y-axes antenna,vector  for 6 antennas, 7 vectors")]
    [InlineData("y short", "", "it has 7 vectors, 6 antennas, 2 users, but 'y' is 7 x 5")]
    [InlineData("y empty", "", "'y' (0 x 6) is empty")]
    [InlineData("y NaN", "", "y[3, 1] is NaN")]
    [InlineData("h lower case", "", "has no array 'H'. Did you mean --h h?")]
    [InlineData("no noise", "", "Give --noise-var a value")]
    [InlineData("noise by antenna", "", "one value, or one for each of the 7 vectors")]
    [InlineData("noise negative", "", "noise_var is -3, but must be N0")]
    [InlineData("", "--noise-var -10", "not in dB")]
    [InlineData("", "--noise-var 0,1", "--noise-var is '0,1'")]
    [InlineData("", "--y rx.npy", "rx.npy: there is no such file")]
    [InlineData("", "--axes vector,antena,user", "Did you mean 'antenna'?")]
    [InlineData("", "--clusters 3,2", "add up to 5, but antennas is 6")]
    [InlineData("", "--clusters 5,1", "cluster-1 has 1")]
    [InlineData("", "--iterations 3", "zf has no option iterations")]
    [InlineData("", "--detector gpm", "Did you mean 'gmp'?")]
    [InlineData("", "--detector gmp --damping 2", "--damping 2: damping is '2', but must be a number above 0 and at most 1")]
    [InlineData("", "--modulation 8psk", "one of qpsk, 16qam, 64qam, 256qam")]
    public void A_mistake_is_refused_with_its_cause_and_writes_nothing(string fault, string options, string expected)
    {
        UserArray[] arrays = fault switch
        {
            "matlab order" => [H.Permuted(1, 2, 0), Y.Permuted(1, 0), Noise],
            "y transposed" => [H, Y.Permuted(1, 0), Noise],
            "y short" => [H, Y with { Shape = [Vectors, 5] }, Noise],
            "y empty" => [H, Y with { Shape = [0, Antennas] }, Noise],
            "y NaN" => [H, Y with { At = i => i is [3, 1] ? double.NaN : 0 }, Noise],
            "h lower case" => [H with { Name = "h" }, Y, Noise],
            "no noise" => [H, Y],
            "noise by antenna" => [H, Y, Noise with { Shape = [Antennas] }],
            "noise negative" => [H, Y, UserArray.Scalar("noise_var", -3)],
            _ => [H, Y, Noise],
        };
        Assert.Contains(expected, Refusals.Of(() => Detect("in.npz", arrays, options)).Message);
        Assert.Single(Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void Work_that_is_stopped_leaves_no_file()
    {
        using var stop = new CancellationTokenSource();
        var path = Save(_folder.PathOf("in.npz"), H, Y, Noise);
        var detection = new FileDetection(
            new(new(path, null, null, null, null, null)),
            DetectOptions.Read(key => key.Name == "modulation" ? "qpsk" : null, Catalogue.BuiltIn));
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(
            () => detection.Write(new(_folder.PathOf("out.npz"), false), new(2, _ => { }, stop.Token)));
        Assert.Equal([path], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void A_job_keeps_its_order_and_starts_no_more_items_than_it_has_threads()
    {
        var taken = 0;
        var results = new Job(3, _ => { }, default).Map(Enumerable.Range(0, 100).Select(item => taken = item + 1), item => -item);
        Assert.Equal(100, results.Select((result, index) =>
        {
            Assert.Equal((-(index + 1), Math.Min(index + 4, 100)), (result, taken));
            return result;
        }).ToList().Count);
    }

    private static UserArray Channel(int vectors) =>
        new("H", [vectors, Antennas, Users],
            i => Complex.FromPolarCoordinates(1 + (0.1 * i[1]), (0.3 * i[0]) + (i[1] * (1 + (2 * i[2])))));

    private static Complex Sent(int vector, int user) =>
        Complex.FromPolarCoordinates(1, Math.PI / 4 * (1 + (2 * ((vector * 7919 % 1013) + user))));

    private static UserArray Received(UserArray h, int vectors) => new("y", [vectors, Antennas], i =>
        Enumerable.Range(0, Users).Aggregate(
            Complex.Zero, (sum, user) => sum + (h.At(h.Shape.Length == 2 ? [i[1], user] : [.. i, user]) * Sent(i[0], user))));

    private static void AssertSent(string output, int vectors = Vectors)
    {
        var mean = Load(output, "mean");
        Assert.Equal([vectors, Users], mean.Shape);
        Assert.NotEmpty(mean.Values());
        Assert.All(mean.Values(), (value, i) => Assert.InRange((value - Sent(i / Users, i % Users)).Magnitude, 0, 1e-4));
    }

    private static UserArray Json(JsonNode parent, string name, int rank) => new(
        name,
        [.. Enumerable.Range(0, rank)
            .Select(depth => Enumerable.Range(0, depth).Aggregate(parent[name]!, (node, _) => node[0]!).AsArray().Count)],
        index => index.Aggregate(parent[name]!, (node, i) => node[i]!) is var value && value is JsonArray pair
            ? new Complex((double)pair[0]!, (double)pair[1]!)
            : (double)value);

    private string Detect(string name, UserArray[] arrays, string options)
    {
        var given = options.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2)
            .ToDictionary(pair => pair[0][2..], pair => pair[1]);
        var sources = new DetectSources(
            Save(_folder.PathOf(name), arrays), given.GetValueOrDefault("h"), given.GetValueOrDefault("y"),
            given.GetValueOrDefault("noise-var"), given.GetValueOrDefault("axes"), given.GetValueOrDefault("y-axes"));
        return Detect(sources, given);
    }

    private static string Detect(DetectSources sources, Dictionary<string, string> given)
    {
        given.TryAdd("modulation", "qpsk");
        given.TryAdd("detector", "zf");
        var output = new OutputFile(sources.Path + ".out.npz", Force: false);
        new FileDetection(
            new DetectInput(sources), DetectOptions.Read(key => given.GetValueOrDefault(key.Name), Catalogue.BuiltIn))
            .Write(output, new(2, _ => { }, default));
        return output.Path;
    }
}
