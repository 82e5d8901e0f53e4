using System.Text;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Cli.Tests.Plugins;

namespace DbpCluster.Cli.Tests;

/// <summary>A cell-free network from the command line: its files, its refusals, its tables and its plug-ins.</summary>
public sealed class CellFreeCommandTests : IDisposable
{
    private const string Scenario = """
        antennas: 12
        clusters: 4
        users: 3
        csi: pilots
        pilots: 2
        code: none
        power_dbm: -5
        frame_symbols: 128
        channel: {model: cell-free, side_m: 200, coherence: 8, positions: users.csv}
        stop: {min_frames: 4, max_frames: 4}

        """;

    private const string Clean = "x,y\n10.5,20\n150,0\n200,99.25\n";

    private readonly PluginFolder _folder = new();

    public CellFreeCommandTests()
    {
        File.WriteAllText(_folder.PathOf("s.yaml"), Scenario);
        File.WriteAllText(_folder.PathOf("users.csv"), Clean);
    }

    private List<Dictionary<string, string>> Drops => _folder.Results.Table("drops.csv");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("\uFEFFx,y\r\n10.5,20\r\n150,0\r\n200,99.25\r\n,\r\n", "utf-8")]
    [InlineData("Name;Y (m);X (m)\r\n\"Hall; north\";20;10,5\r\nB;0;150\r\nC;99,25;200\r\nD;999;999", "utf-8")]
    [InlineData("\uFEFFx_m\ty_m\r\n1.05E+01\t20\r\n150\t0\r\n200\t99.25\r\n", "utf-16")]
    [InlineData("10.5,20\n150,0\n200,99.25", "utf-8")]
    public async Task Positions_as_a_spreadsheet_saves_them_are_read_right(string text, string encoding)
    {
        File.WriteAllBytes(_folder.PathOf("users.csv"), Encoding.GetEncoding(encoding).GetBytes(text));
        await _folder.Rows("--frames 1 --set receivers=mrc");

        Assert.Equal([("10.5", "20"), ("150", "0"), ("200", "99.25")], Drops.Select(row => (row["x"], row["y"])));
    }

    [Theory]
    [InlineData("users=4", "users.csv has 3 rows, but users is 4")]
    [InlineData("channel.side_m=180", "place 3 of users.csv, at x = 200 and y = 99.25, lies outside the square")]
    [InlineData("clusters=3", "needs a square number, but clusters is 3. Give 1 or 4")]
    [InlineData("snr_db=10", "Give the users' power instead, as in power_dbm")]
    [InlineData("channel.sites=s.yaml", "no header with the columns x and y")]
    [InlineData("direction=downlink", "cell-free has only an uplink")]
    [InlineData("carrier=20MHz", "cannot go with a carrier")]
    [InlineData("interference.count=1", "cannot go with interference")]
    [InlineData("channel.model=rayleigh", "power_dbm is for the model cell-free")]
    public async Task A_mistake_is_named(string setting, string words) =>
        (await _folder.Run($"run s.yaml --mode local --set {setting}")).Refused(words);

    [Fact]
    public async Task The_default_receivers_fill_the_tables_and_a_cdf_can_be_drawn()
    {
        var rows = await _folder.Rows("");

        Assert.Equal(["mmse gram", "mmse per-user", "mmse lsfd", "gmp rounds=5"], rows.Select(row => row["receiver"]));
        Assert.Equal(
            "point,receiver,power_dbm,frame,user,x,y,pilot,serving_clusters,se,bits_per_symbol,bit_errors,block_errors",
            File.ReadLines(_folder.PathOf("out", "drops.csv")).First());
        foreach (var row in rows)
        {
            var own = Drops.FindAll(drop => drop["point"] == row["point"]);
            double Sum(string column) => own.Sum(drop => RunOnDisk.Number(drop[column]));
            Assert.Equal((4 * 3, RunOnDisk.Number(row["bit_errors"])), (own.Count, Sum("bit_errors")));
            Assert.Equal(RunOnDisk.Number(row["bits_per_vector"]), Sum("bits_per_symbol") / 4, 1e-3);
            if (row["detector"] == "gmp")
            {
                Assert.All(own.Select(drop => drop["se"]).Append(row["se_mean"]), cell => Assert.Equal("", cell));
            }
            else
            {
                Assert.Equal(RunOnDisk.Number(row["se_mean"]), Sum("se") / own.Count, 1e-4);
            }
        }

        (await _folder.Run("plot out --cdf se --out se.svg")).Succeeded();
        Assert.Contains("mmse lsfd", File.ReadAllText(_folder.PathOf("se.svg")));
        Assert.Contains("The first drop", File.ReadAllText(_folder.PathOf("out", "report.html")));
    }

    [Fact]
    public async Task A_resumed_run_has_the_drops_of_a_whole_one_and_its_stored_scenario_needs_no_file()
    {
        const string Lsfd = "--set receivers=[{detector:~mmse,exchange:~lsfd,serving:~user-centric}]";
        await _folder.Rows(Lsfd);
        var whole = Drops;
        await _folder.Rows($"{Lsfd} --frames 2");
        File.Copy(_folder.PathOf("out", "scenario.yaml"), _folder.PathOf("stored.yaml"));
        File.Delete(_folder.PathOf("users.csv"));

        (await _folder.Run("run stored.yaml --mode local --replicas 2 --frames 4 --out out --resume")).Succeeded();

        Assert.Equal(whole, Drops);
    }

    [Fact]
    public async Task By_default_all_receivers_get_the_same_drops()
    {
        File.WriteAllText(_folder.PathOf("s.yaml"), Scenario.Replace("stop:", "#").Replace("users: 3", "users: 16"));
        var rows = await _folder.Rows("--set channel.positions=random --set receivers=[mrc,mmse]");

        Assert.All(rows, row => Assert.Equal("25", row["frames"]));
        Assert.InRange(RunOnDisk.Number(rows[0]["block_errors"]), 200, 400);
    }

    // One served user takes 12 bytes a vector, or 3.42 Gbit/s. In some drop one site is the strongest of all three.
    [Theory]
    [InlineData("5Gbit", "no")]
    [InlineData("10.3Gbit", "yes")]
    public async Task A_budget_must_hold_in_the_busiest_drop(string link, string fits)
    {
        var row = (await _folder.Rows(
            $"--set channel.positions=random --set receivers=[{{detector:~mmse,serving:~strongest}}] --set budget.link={link} "
            + "--frames 25")).Single();

        Assert.InRange(RunOnDisk.Number(row["busiest_link_gbit_per_s"]), 3.42 * 3 / 4, 5);
        Assert.Equal(fits, row["fits"]);
    }

    [Fact]
    public async Task A_file_of_sites_gives_the_number_of_clusters()
    {
        File.WriteAllText(_folder.PathOf("s.yaml"), Scenario.Replace("clusters: 4", ""));

        Assert.Equal("4+4+4", (await _folder.Rows("--frames 1 --set receivers=mrc --set channel.sites=users.csv"))[0]["clusters"]);
    }

    [Fact]
    public async Task Files_of_one_name_can_be_swept()
    {
        Directory.CreateDirectory(_folder.PathOf("later"));
        File.WriteAllText(_folder.PathOf("later", "users.csv"), Clean.Replace("10.5", "77"));
        await _folder.Rows("--frames 1 --set receivers=mrc --sweep channel.positions=[users.csv,later/users.csv]");

        Assert.Equal(
            [("users.csv", "10.5"), ("users.csv #2", "77")],
            Drops.Where(row => row["user"] == "0").Select(row => (row["sweep.channel.positions"], row["x"])));
        (await _folder.Run("report out")).Succeeded();
    }

    [SkippableFact]
    public async Task A_linear_plug_in_that_sends_its_served_users_equals_the_built_in_receiver()
    {
        var rows = await _folder.Rows(
            "--plugin served_mmse.py --set receivers=[mmse,served-mmse] --set receivers.*.serving=user-centric --frames 20");

        PluginFolder.AssertSameErrors(rows[0], rows[1]);
        Assert.Equal(RunOnDisk.Number(rows[0]["se_mean"]), RunOnDisk.Number(rows[1]["se_mean"]), 1e-3);

        // It sends a precision once in a block of 8, where the built-in one sends it with each vector.
        Assert.Equal(
            RunOnDisk.Number(rows[0]["payload_bytes_per_vector"]) * (2 + (1 / 8.0)) / 3,
            RunOnDisk.Number(rows[1]["payload_bytes_per_vector"]), 1e-4);
    }
}
