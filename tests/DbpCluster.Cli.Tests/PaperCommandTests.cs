using System.Xml.Linq;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public sealed class PaperCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_figure_and_claim_is_written_and_a_figures_scenario_gives_its_counts_again()
    {
        var paper = (await Run("paper --quick --frames 2 --out out")).Succeeded();

        Assert.All(Enumerable.Range(3, 5), number =>
        {
            Assert.Equal("svg", XDocument.Load(_folder.PathOf("out", $"fig{number}.svg")).Root!.Name.LocalName);
            Assert.InRange(File.ReadLines(_folder.PathOf("out", $"fig{number}.csv")).Count(), 30, 300);
        });
        var claims = File.ReadAllText(_folder.PathOf("out", "claims.md"));
        Assert.DoesNotContain("not tested", claims);
        Assert.Contains("| Table I: exponent of K, from K = 4 to 64 | 1.00 | exact | holds |", claims);
        Assert.All(["soft-decoded", "hard-decoded", "uncoded"], decoding =>
            Assert.Matches($"over LAMA +K = 16, 16QAM, {decoding}", paper.Output));

        // This scenario's GMP curve is taken from figure 4's run.
        (await Run("run out/fig6-16qam.yaml --mode local --out again")).Succeeded();
        var plotted = Counts(new RunOnDisk(_folder.PathOf("out")).Table("fig6.csv")
            .Where(row => (row["scenario"], row["decoding"]) == ("fig6-16qam", "soft")));
        Assert.Contains(plotted, row => row.StartsWith("GMP,", StringComparison.Ordinal));
        Assert.Subset(Counts(new RunOnDisk(_folder.PathOf("again")).Rows), plotted);
    }

    [Fact]
    public async Task One_figure_needs_force_and_keeps_the_folder_s_other_figures_with_their_claims()
    {
        (await Run("paper --figure 7 --quick --out .")).Succeeded();
        var seventh = File.ReadAllText(_folder.PathOf("fig7.svg"));
        Assert.Contains("<svg", seventh);

        (await Run("paper --figure 5 --frames 1 --out .")).Refused("--force");
        (await Run("paper --figure 5 --frames 1 --out . --force")).Succeeded();

        Assert.Equal(seventh, File.ReadAllText(_folder.PathOf("fig7.svg")));
        var claims = File.ReadAllText(_folder.PathOf("claims.md"));
        Assert.Contains("From 1 frame per point, of figure 5. From a quick run, of figure 7.", claims);
        Assert.Contains("| Table I: exponent of K, from K = 4 to 64 | 1.00 | exact | holds |", claims);
        Assert.Contains("## GMP beats MRC", claims);
    }

    [Fact]
    public async Task Claims_that_cannot_be_merged_are_set_aside()
    {
        _folder.Write("fig4.svg", "earlier figure");
        _folder.Write("claims.md", "earlier claims");

        (await Run("paper --figure 7 --quick --out . --force")).Succeeded();

        Assert.Equal("earlier figure", File.ReadAllText(_folder.PathOf("fig4.svg")));
        Assert.Equal("earlier claims", File.ReadAllText(_folder.PathOf("earlier-claims.md")));
        Assert.Contains("are in earlier-claims.md", File.ReadAllText(_folder.PathOf("claims.md")));
    }

    [Fact]
    public async Task An_interrupted_run_keeps_the_figures_that_were_finished()
    {
        using var dbp = new InProcessDbp(_folder.Root, "paper", "--quick", "--out", "out");
        await dbp.Until(() => File.Exists(_folder.PathOf("out", "claims.md")), "finish a figure");
        dbp.Interrupt();

        var end = await dbp.Finish();

        Assert.Equal(130, end.Status);
        Assert.Contains("finished so far", end.Errors);
        Assert.True(File.Exists(_folder.PathOf("out", "fig3.svg")));
    }

    [Fact]
    public async Task A_figure_that_the_paper_does_not_plot_is_refused_before_a_folder_is_made()
    {
        (await Run("paper --figure 5,2")).Refused("--figure is '2'", "from 3 to 7");

        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    private static HashSet<string> Counts(IEnumerable<Dictionary<string, string>> rows)
    {
        const string Columns = "receiver detector exchange format iterations rounds antennas users clusters modulation code "
            + "snr_db ebn0_db frames bits bit_errors";
        return [.. rows.Select(row => string.Join(',', Columns.Split(' ').Select(column => row[column])))];
    }

    private Task<Finished> Run(string command) => Dbp.Run(_folder.Root, command.Split(' '));
}
