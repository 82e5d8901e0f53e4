using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public sealed class PlanCommandTests : IDisposable
{
    private const string Name = "<b>&";

    private readonly TempFolder _folder = new();

    // One user on four antennas without fading: every detector is then a matched filter.
    public PlanCommandTests() => _folder.Write(
        "awgn.yaml",
        """
        {name: "<b>&", antennas: 4, clusters: 2, modulation: qpsk, code: none, channel: awgn, frame_symbols: 2048, snr_db: 1}
        """);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_best_receiver_fits_needs_the_textbooks_snr_and_runs_as_planned()
    {
        var run = await Run("plan awgn.yaml --ber 1e-2 --link 1Gbit --topologies star --frames 24 --json --out plan");
        var plan = JsonNode.Parse(run.Succeeded().Output)!;
        var best = plan["best"]!;

        // QPSK has BER Q(√(N·SNR)), and Q(2.3263) is 0.01. A thousand errors find that to ±0.1 dB, and the front may
        // give away as much.
        Assert.Equal(10 * Math.Log10(2.3263 * 2.3263 / 4), (double)best["snr_db"]!, 0.2);
        Assert.InRange((double)best["busiest_link_gbit_per_s"]!, 0.1, 1);
        Assert.Equal(Name, (string?)plan["scenario"]);
        Assert.NotEmpty(plan["candidates"]!.AsArray());
        Assert.Equal(plan["candidates"]!.AsArray().Count + 1, File.ReadLines(_folder.PathOf("plan", "plan.csv")).Count());
        Assert.Contains("<b>&", XDocument.Load(_folder.PathOf("plan", "plan.svg")).Root!.Value);

        (await Run("run plan/best.yaml --mode local --out best")).Succeeded();
        var summary = File.ReadAllLines(_folder.PathOf("best", "summary.csv")).Select(line => line.Split(',')).ToList();
        double Cell(string column) => double.Parse(summary[1][Array.IndexOf(summary[0], column)], CultureInfo.InvariantCulture);
        Assert.Equal((double)best["snr_db"]!, Cell("snr_db_at_target"), 1e-4);
        Assert.Equal((double)best["busiest_link_gbit_per_s"]!, Cell("busiest_link_gbit_per_s"), 1e-6);
    }

    [Fact]
    public async Task It_says_which_receivers_never_reach_the_target_and_that_none_fits()
    {
        // Two users drown each other in a matched filter of four antennas, at any SNR.
        var run = await Run("plan awgn.yaml --set channel.model=rayleigh --set users=2 --set frame_symbols=256 "
            + "--ber 5e-3 --fusion-link 1Mbit --clusters 3+1 --topologies star --frames 12 --out plan");
        var text = run.Succeeded().Output;

        Assert.Matches(@"do not reach BER 5e-3[\s\S]*\nmrc equalized f32 ", text);
        Assert.Contains("No receiver that reaches BER 5e-3 fits 1Mbit/s into fusion.", text);
        Assert.Contains(",3+1,front,false,", File.ReadAllText(_folder.PathOf("plan", "plan.csv")));
        Assert.False(File.Exists(_folder.PathOf("plan", "best.yaml")));
    }

    [Theory]
    [InlineData("--ber 0", "--ber is '0'")]
    [InlineData("--set target_ber=0.5", "Give it as --ber")]
    [InlineData("--link 10GB", "--link is '10GB'")]
    [InlineData("--clusters 2,5", "from 1 to 4")]
    public async Task Bad_input_is_refused_before_a_folder_is_made(string options, string words)
    {
        (await Run($"plan awgn.yaml {options}")).Refused(words);

        Assert.Empty(Directory.GetDirectories(_folder.Root));
    }

    private Task<Finished> Run(string command) => Dbp.Run(_folder.Root, command.Split(' '));
}
