using System.Globalization;
using System.Text.RegularExpressions;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed partial class MetricsServerTests
{
    [Fact]
    public async Task A_run_serves_its_bytes_frames_latency_and_members_under_the_names_in_the_manual()
    {
        using var paced = new PacedRun(clusters: 1);
        var run = paced.Start(Fusion("127.0.0.1:0", "--metrics", "127.0.0.1:0"));
        paced.Start(Antenna(await run.WordAfter("Fusion is at ")));
        var port = await run.WordAfter("Metrics are on port ");
        await paced.Midway(run);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        var text = await client.GetStringAsync(new Uri($"http://127.0.0.1:{port}/metrics"));

        var samples = text.Split('\n').Where(line => line.StartsWith("dbp_", StringComparison.Ordinal))
            .Select(line => line.Split(' '))
            .ToDictionary(words => words[0], words => double.Parse(words[1], CultureInfo.InvariantCulture));
        const string Up = """{link="cluster-0",direction="up"}""";
        Assert.InRange(samples["dbp_link_payload_bytes_total" + Up], 1, samples["dbp_link_wire_bytes_total" + Up]);
        Assert.True(samples["""dbp_frames_total{receiver="gmp"}"""] >= 4);
        Assert.True(samples["""dbp_latency_p50_seconds{receiver="gmp"}"""] > 0);
        Assert.Equal(
            (1, 1, 2), (samples["""dbp_members{role="active"}"""], samples["dbp_points_finished"], samples["dbp_points"]));
        Assert.Equal(NamesIn(File.ReadAllText(Repository.PathOf("docs", "deployment.md"))), NamesIn(text));
    }

    private static string[] NamesIn(string text) => [.. MetricName().Matches(text).Select(name => name.Value).Distinct().Order()];

    [GeneratedRegex(@"\bdbp_\w+")]
    private static partial Regex MetricName();
}
