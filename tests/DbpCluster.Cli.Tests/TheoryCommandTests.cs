using System.Text.Json.Nodes;

namespace DbpCluster.Cli.Tests;

public class TheoryCommandTests
{
    [Fact]
    public async Task Json_holds_the_fixed_points_the_trajectory_and_table_1()
    {
        var run = await Theory("--clusters", "80,20,20", "--snr", "0", "--modulation", "QPSK", "--iterations", "30", "--json");
        var theory = JsonNode.Parse(run.Succeeded().Output)!;

        Assert.Equal(0.147036, (double)theory["fused_variance"]!, 1e-6);
        Assert.Equal(0.152617, (double)theory["uniform_fused_variance"]!, 1e-6);
        Assert.Equal(0.131044, (double)theory["centralized_fused_variance"]!, 1e-6);

        // Equation (22) at K = N0 = 16, and the matched filter of the first iteration.
        Assert.Equal((-48 + Math.Sqrt((80 * 80) + 1024)) / 2, (double)theory["sum_node_variances"]![0]!, 1e-9);
        Assert.Equal((12 + Math.Sqrt((20 * 20) + 1024)) / 2, (double)theory["sum_node_variances"]![2]!, 1e-9);
        Assert.Equal(1 / (1 + (120.0 / 32)), (double)theory["trajectory"]![0]!, 1e-12);
        Assert.Equal(0.147036, (double)theory["trajectory"]![29]!, 1e-6);
        Assert.Equal(((6 * 4 * 30 * 120) + (8 * 30 * 120) + 120 + (5 * 4)) * 16, (long)theory["multiplications"]!["gmp"]!);
    }

    [Fact]
    public async Task Without_options_it_prints_the_papers_system()
    {
        var text = (await Theory()).Succeeded().Output;

        Assert.Matches(@"as given +0\.152617", text);
        Assert.Matches(@"gmp +1,001,600", text);
    }

    [Fact]
    public async Task Sizes_give_the_antennas_and_the_snr_may_be_negative()
    {
        var text = (await Theory("--clusters", "7+2", "--users", "10", "--snr", "-10")).Succeeded().Output;

        Assert.StartsWith("9 antennas in 2 clusters, 10 users, SNR -10 dB (N0 = 100)", text);
    }

    [Theory]
    [InlineData("--antennas 120 --clusters 40,40,39", "add up to 119")]
    [InlineData("--antennas 4 --clusters 5", "from 1 to 4")]
    [InlineData("--snr NaN", "--snr is 'NaN'")]
    [InlineData("--modulation 8psk", "qpsk, 16qam")]
    public async Task Bad_options_are_refused(string options, string words) => (await Theory(options.Split(' '))).Refused(words);

    private static Task<Finished> Theory(params string[] options) => Dbp.Run(Path.GetTempPath(), ["theory", .. options]);
}
