using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;
using static DbpCluster.Cli.Tests.UserFiles;

namespace DbpCluster.Cli.Tests;

/// <summary>The commands with layers, and each user's blocks and best MCS.</summary>
public sealed class LayerCommandTests : IDisposable
{
    private const string Common = "goodput_common_mcs_mbit_per_s", PerUser = "goodput_per_user_mcs_mbit_per_s";

    private readonly TempFolder _folder = new();

    public LayerCommandTests() => _folder.Write("s.yaml", """
        {antennas: 16, users: 3, layers: 2, clusters: 2, code: ldpc, csi: pilots, snr_db: [8, 20], carrier: {prbs: 2},
         channel: {model: cdl, speed_kmh: [3, 60], power_spread_db: 20, array: {rows: 2, polarizations: 2} },
         receivers: [{name: gram, detector: mmse, exchange: gram}]}
        """);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_users_own_mcs_gives_the_sum_of_the_users_best_rows_and_never_less_than_the_common_one()
    {
        var output = await Run("run s.yaml --mode local --frames 4 --sweep mcs=[2,12,22] --sweep seed=[1,2] --out run");

        var (best, users, points) = (Folder("run").Table("best.csv"), Folder("run").Table("users.csv"), Folder("run").Rows);
        Assert.Equal(4, best.Count);
        Assert.All(best, row =>
        {
            bool IsAlike(Dictionary<string, string> other) =>
                (other["snr_db"], other["sweep.seed"]) == (row["snr_db"], row["sweep.seed"]);
            Assert.Equal(points.Where(IsAlike).Max(Goodput), Number(row[Common]));
            Assert.Equal(
                users.Where(IsAlike).GroupBy(user => user["user"]).Sum(user => user.Max(Goodput)), Number(row[PerUser]), 1e-4);
            Assert.InRange(Number(row[PerUser]), Number(row[Common]), double.MaxValue);
        });
        Assert.Contains(best, row => Number(row[PerUser]) > 1.1 * Number(row[Common]));
        Assert.All(points, point => Assert.All(
            ["blocks", "block_errors", "goodput_mbit_per_s"],
            column => Assert.Equal(
                Number(point[column]), users.Where(user => user["point"] == point["point"]).Sum(user => Number(user[column])),
                1e-4)));

        Assert.Contains("chosen afterwards", output.ReplaceLineEndings(" "));
        Assert.All(
            ["goodput-per-user-mcs.svg", "goodput-users.svg", "bler-users.svg"],
            name => Assert.True(File.Exists(_folder.PathOf("run", "figures", name))));
        await Run($"plot run --y {PerUser} --out best.csv");
        Assert.Equal(best.Select(row => row[PerUser]).Order(), Folder("").Table("best.csv").Select(row => row[PerUser]).Order());
        await Run("plot run --x user --y bler --where mcs=12 --where seed=1 --where snr_db=8 --out users.csv");
        Assert.Equal(
            users.Where(user => (user["sweep.mcs"], user["sweep.seed"], user["snr_db"]) == ("12", "1", "8")).Select(
                user => user["bler"]),
            Folder("").Table("users.csv").Select(row => row["bler"]));

        static double Goodput(Dictionary<string, string> row) => Number(row["goodput_mbit_per_s"]);
    }

    [Fact]
    public async Task Exported_frames_have_a_column_for_each_stream_and_score_what_a_run_counts()
    {
        await Run("run s.yaml --mode local --frames 3 --out run");
        await Run("frames s.yaml --frames 3 --out f.npz");
        await Run("detect f.npz --modulation 16qam --clusters 2 --detector mmse --exchange gram --out ours.npz");
        await Run("score f.npz ours.npz --name gram --out scored");

        Assert.Equal(Folder("run").Table("users.csv"), Folder("scored").Table("users.csv"));
        Assert.NotEqual("0", Folder("run").Rows[0]["bit_errors"]);

        // By TS 38.214 5.1.3.2, 288 elements on two layers hold 1,256 bits at MCS 14.
        Assert.Equal([6, 3, 1256], Load(_folder.PathOf("f.npz"), "info_bits").Shape);
        Assert.Equal([6 * 288, 16, 6], Load(_folder.PathOf("f.npz"), "H").Shape);
        Assert.False(File.Exists(_folder.PathOf("run", "best.csv")));
        (await Dbp.Run(_folder.Root, "plot", "run", "--y", PerUser)).Refused("has no best.csv", "sweeps mcs");
    }

    [Theory]
    [InlineData("[antenna,user,layer]", 3, 1)]
    [InlineData("[antenna,layer,user]", 1, 5)]
    [InlineData("[antenna,user]", 2, 1)]
    public async Task A_files_layers_stay_with_their_user(string axes, int perUser, int perLayer)
    {
        // Each of the 15 columns is heard at one antenna, which tells its place in the file.
        long[] shape = axes == "[antenna,user]" ? [15, 15] : perUser == 3 ? [15, 5, 3] : [15, 3, 5];
        using (var writer = ArrayWriter.Create(_folder.PathOf("h.npz"), new OutputArray("H", OutputType.Complex128, shape)))
        {
            writer.Append("H", Enumerable.Range(0, 225).Select(at => new Complex(0, at % 16 == 0 ? 1 : 0)).ToArray().AsSpan());
            writer.Complete();
        }

        const string Command = "frames --frames 1 --set antennas=15 --set users=2 --set layers=2 --set snr_db=30 "
            + "--set channel.coherence=1 --set channel.model=file --set channel.path=h.npz --out f.npz";
        (await Dbp.Run(_folder.Root, Command.Split(' '))).Refused("With layers, name the axes");
        await Run($"{Command} --set channel.axes={axes}");

        var columns = Load(_folder.PathOf("f.npz"), "H").Values().Chunk(60)
            .Select(h => Enumerable.Range(0, 4).Select(k => Enumerable.Range(0, 15).Single(n => h[(n * 4) + k] != 0)).ToArray())
                .ToList();
        Assert.All(columns, taken => Assert.Equal(
            [perLayer, perLayer, 0, 0], [taken[1] - taken[0], taken[3] - taken[2], taken[0] % perUser, taken[2] % perUser]));
        Assert.Equal(shape.Length == 2 ? 7 : 5, columns.Select(taken => taken[0]).Distinct().Count());
    }

    /// <remarks>Release 1.0.0 wrote the fixture, and counted 653 uncoded errors in 8 frames of it. Never make it again.</remarks>
    [Fact]
    public async Task A_stored_downlink_to_moving_users_resumes_with_the_fresh_knowledge_that_it_had()
    {
        foreach (var file in Directory.GetFiles(
            Repository.PathOf("tests", "DbpCluster.Cli.Tests", "Fixtures", "format-1-downlink")))
        {
            File.Copy(file, _folder.PathOf(Path.GetFileName(file)));
        }

        File.Copy(_folder.PathOf("scenario.yaml"), _folder.PathOf("copy.yaml"));
        _folder.Write("best.csv", "mine");
        (await Dbp.Run(_folder.Root, "run scenario.yaml --mode local --frames 8 --out . --resume --set csi_age=null".Split(' ')))
            .Refused("csi_age was 0ms, and is now 5ms");
        await Run("run scenario.yaml --mode local --frames 4 --out . --resume");
        await Run("run copy.yaml --mode local --frames 5 --out . --resume");
        await Run("run scenario.yaml --mode local --frames 8 --out . --resume");

        Assert.Equal("mine", File.ReadAllText(_folder.PathOf("input-best.csv")));
        Assert.Equal(("653", "0"), (Folder("").Rows[0]["uncoded_bit_errors"], Folder("").Rows[0]["csi_age"]));
        Assert.All(Folder("").Table("users.csv"), user => Assert.Equal(("8", ""), (user["blocks"], user["block_errors"])));
    }

    private RunOnDisk Folder(string name) => new(_folder.PathOf(name));

    private async Task<string> Run(string command) => (await Dbp.Run(_folder.Root, command.Split(' '))).Succeeded().Output;
}
