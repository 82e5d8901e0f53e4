using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Cell-free networks against the references, their bytes against the formulas, and their counts on any nodes.</summary>
public class CellFreeTests
{
    private const string Small = """
        antennas: 36
        clusters: 9
        users: 7
        csi: pilots
        pilots: 3
        code: none
        power_dbm: 0
        frame_symbols: 100
        channel: {model: cell-free, side_m: 300, sites: random, coherence: 12}

        """;

    private static readonly List<ReferenceRow> Users = ReferenceRow.Read("cell-free", "one-drop.csv");

    private static readonly string OneDrop = $$"""
        antennas: 144
        clusters: 36
        users: 20
        csi: pilots
        pilots: 8
        code: none
        channel:
          model: cell-free
          side_m: 600
          shadowing_db: 0
          noise_dbm: -95.99
          positions: {x: [{{Listed("x")}}], y: [{{Listed("y")}}]}

        """;

    // The reference has 192 data vectors in a block. One is enough for the rate, and the pilots' share is then 8 of 9.
    [Theory]
    [InlineData("se_centralized", "exchange: gram")]
    [InlineData("se_lsfd", "exchange: lsfd")]
    [InlineData("se_lsfd_user_centric", "exchange: lsfd, serving: user-centric")]
    public async Task One_drop_has_the_authors_pilots_serving_sets_and_efficiencies(string column, string keys)
    {
        var point = (await Runs.Local(
            OneDrop + $"  coherence: 1\nframe_symbols: 1024\nstop: {{max_frames: 8}}\nreceivers: [{{detector: mmse, {keys}}}]"))
                .Single();
        var drops = point.Counts.Drops!;
        var efficiencies = Users.Select((_, user) => drops.Average(drop => drop.Se![user]) * 9 * 192 / 200).ToList();

        Assert.Equal(Users.Select(user => user.Whole("pilot")), drops[^1].Pilot);
        Assert.Equal(
            Users.Select(user => keys.Contains("serving") ? user.Whole("serving_clusters") : 36), drops[^1].ServingClusters);
        Assert.Equal(1, efficiencies.Average() / Users.Average(user => user[column]), 0.015);
        Assert.All(efficiencies, (efficiency, user) => Assert.Equal(Users[user][column], efficiency, 0.25));
    }

    // Fewer drops than the reference's 25 have a larger standard error, in proportion.
    [Theory]
    [InlineData("mmse gram", "user-centric", 5)]
    [InlineData("mmse per-user", "all", 20)]
    [InlineData("mmse per-user", "strongest", 20)]
    [InlineData("mmse lsfd", "user-centric", 20)]
    public async Task Random_drops_have_the_references_efficiency_and_errors(string receiver, string serving, int powerDbm)
    {
        const int Drops = 12;
        var row = ReferenceRow.Read("cell-free", "random-drops.csv")
            .Single(one => (one.Text("receiver"), one.Text("serving"), one.Whole("power_dbm")) == (receiver, serving, powerDbm));
        var counts = (await Runs.Local(
            $"antennas: 400\nusers: 40\ncsi: pilots\npilots: 10\ncode: none\npower_dbm: {powerDbm}\nframe_symbols: 256\n"
            + $"channel: {{model: cell-free, coherence: 1}}\nstop: {{min_frames: {Drops}, max_frames: {Drops}}}\n"
            + $"receivers: [{{detector: mmse, exchange: {receiver[5..]}, serving: {serving}}}]")).Single().Counts;
        var errors = 4 * Math.Sqrt(1 + (25.0 / Drops));

        Assert.Equal(row["se_mean"], SpectralEfficiency.Of(counts)!.Mean * 11 * 190 / 200, errors * row["se_standard_error"]);
        Assert.Equal(row["uncoded_ber"], (double)counts.BitErrors / counts.Bits, errors * row["ber_standard_error"]);
        Assert.Equal(1, counts.Calibration!.Value, 0.05);
    }

    [Theory]
    [InlineData("star")]
    [InlineData("tree")]
    [InlineData("chain")]
    public async Task Each_link_carries_the_formulas_bytes_for_the_users_that_are_served_below_it(string topology)
    {
        const double Coherence = 8, Vectors = 32, Antennas = 4;
        var yaml = OneDrop + $$"""
              coherence: 8
            frame_symbols: 32
            stop: {max_frames: 1}
            topology: {{topology}}
            receivers:
              - {name: rounds, rounds: 2, iterations: 2, serving: user-centric}
              - {name: per-sn, iterations: 1, serving: user-centric}
              - {name: gram, detector: mmse, exchange: gram, serving: user-centric}
              - {name: lsfd, detector: mmse, exchange: lsfd, serving: user-centric}
              - {name: samples, detector: mmse, exchange: samples, serving: user-centric}
            """;
        var points = (await Runs.Local(yaml)).ToDictionary(point => point.Receiver);
        var (served, parents) = (UserCentricSets(), new Shape(Enum.Parse<TopologyKind>(topology, ignoreCase: true)).Parents(36));
        IEnumerable<int> Below(int cluster) =>
            Enumerable.Range(0, 36).Where(child => parents[child] == cluster).SelectMany(Below).Append(cluster);

        Assert.Equal(
            Users.Select(user => user.Whole("serving_clusters")), Users.Select((_, k) => served.Count(set => set.Contains(k))));
        for (var link = 0; link < 36; link++)
        {
            int[] pairs = [.. Below(link).SelectMany(cluster => served[cluster])];
            var union = pairs.Distinct().Count();
            var statistics = pairs.Sum(user => (2 * Users.Count(other => other["pilot"] == Users[user]["pilot"])) - 1);
            (double Up, double Down) Reals(string name) =>
                (points[name].Links[link].UpPayload / 4.0 / Vectors, points[name].Links[link].DownPayload / 4.0 / Vectors);

            Assert.Equal((2 * 3 * union, 3 * union), Reals("rounds"));
            Assert.Equal((3 * Antennas * pairs.Length, 0), Reals("per-sn"));
            Assert.Equal(((2 * union) + (union * union / Coherence), 0), Reals("gram"));
            Assert.Equal(((2 * union) + (statistics / Vectors), 2 * pairs.Length / Vectors), Reals("lsfd"));
            Assert.Equal((Below(link).Count() * 2 * Antennas * (1 + (8 / Coherence)), 0), Reals("samples"));
        }
    }

    // A site serves one user on each pilot, and seldom a further one.
    [Theory]
    [InlineData(25, 500, 10)]
    [InlineData(100, 1000, 40)]
    [InlineData(400, 2000, 160)]
    public async Task A_user_centric_stars_busiest_link_does_not_grow_with_the_network(int clusters, int side, int users)
    {
        var point = (await Runs.Local(
            $"antennas: {clusters}\nclusters: {clusters}\nusers: {users}\ncsi: pilots\npilots: 10\ncode: none\nframe_symbols: 8\n"
            + $"channel: {{model: cell-free, side_m: {side}}}\nstop: {{max_frames: 2}}\n"
            + "receivers: [{detector: mmse, serving: user-centric}]")).Single();

        Assert.Equal(12 * 10, point.BusiestBytesPerVector);
    }

    [Theory]
    [InlineData("star", 1)]
    [InlineData("tree", 2)]
    [InlineData("chain", 4)]
    public async Task Counts_drops_and_payload_are_those_of_local_mode_on_any_number_of_nodes(string topology, int nodes)
    {
        var yaml = Small + $$"""
            topology: {{topology}}
            stop: {max_frames: 3}
            receivers:
              - {detector: mmse, exchange: lsfd, serving: user-centric, format: bfp8}
              - {detector: ep, exchange: gram, serving: strongest}
              - {rounds: 2, exchange: per-sn, serving: user-centric}
            """;
        await using var cluster = new TestCluster(yaml, replicas: new(1, Nodes: nodes));
        var points = await cluster.Finish(moreNodes: nodes);

        Assert.Equal(Outcome(await Runs.Local(yaml)), Outcome(points));
        Assert.All(points.SelectMany(point => point.Links), link =>
            Assert.InRange(link.UpWire!.Value, link.UpPayload + 1, long.MaxValue));
    }

    [Fact]
    public async Task A_node_with_several_clusters_is_replaced_and_nothing_changes()
    {
        const string Keys = Small + "stop: {min_frames: 30, max_frames: 30}\ntopology: tree\n"
            + "receivers: [{detector: mmse, exchange: lsfd, serving: user-centric}]\n";
        await using var cluster = new TestCluster(Keys + "link: {rate: 500kbit}", replicas: new(1, Nodes: 2));
        var points = await cluster.FinishWithTheSecondNodeReplaced();

        Assert.Contains(cluster.Fusion.Nodes, node => node.Change == NodeChange.Replaced);
        Assert.Equal(Outcome(await Runs.Local(Keys)), Outcome(points));
    }

    [Theory]
    [InlineData("channel: rayleigh")]
    [InlineData("channel: {model: correlated, rho: 0.7}")]
    public async Task Shared_pilots_leave_the_central_receiver_calibrated_and_set_a_floor(string channel)
    {
        var points = await Runs.Local(
            $"{channel}\nantennas: 24\nusers: 4\ncsi: pilots\ncode: none\nmodulation: qpsk\nsnr_db: 20\n"
            + $"sweep: {{pilots: [4, 2]}}\n"
            + "stop: {min_frames: 20, max_frames: 20}\nreceivers: [{detector: mmse, exchange: gram}]");

        // Two equally strong users on a pilot cannot be told apart, so a quarter of their bits are wrong.
        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.05));
        Assert.Equal(
            [0, 0.25], points.Select(point => Math.Round(4.0 * point.Counts.BitErrors / point.Counts.Bits, 1) / 4).Order());
    }

    private static string Listed(string column) => string.Join(", ", Users.Select(user => user.Text(column)));

    private static string[] Outcome(IEnumerable<PointResult> points) =>
    [
        .. points.Select(point => JsonSerializer.Serialize(
            new { point.Receiver, point.Counts, Payload = point.Links.Select(link => $"{link.UpPayload} {link.DownPayload}") }))
                .Order(),
    ];

    /// <summary>The users that each site of the one drop serves. Without shadowing, the strongest is the nearest.</summary>
    private static int[][] UserCentricSets()
    {
        static double Along(double offset) => Math.Min(Math.Abs(offset), 600 - Math.Abs(offset));
        double Distance(int site, int user) =>
            double.Hypot(Along(Users[user]["x"] - 50 - (site / 6 * 100)), Along(Users[user]["y"] - 50 - (site % 6 * 100)));
        var (sites, users) = (Enumerable.Range(0, 36), Enumerable.Range(0, Users.Count));
        return
        [
            .. sites.Select(site => users.Where(user => sites.MinBy(other => Distance(other, user)) == site
                || users.Where(other => Users[other]["pilot"] == Users[user]["pilot"])
                    .MinBy(other => Distance(site, other)) == user)
                .ToArray()),
        ];
    }
}
