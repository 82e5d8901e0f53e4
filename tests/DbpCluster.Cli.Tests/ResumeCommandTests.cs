using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public sealed class ResumeCommandTests : IDisposable
{
    private const string Small = "--set antennas=8 --set users=2 --set clusters=2 --set code=none";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(
        "--frames 3 --set snr_db=[8,12]", "--frames 7 --set snr_db=[4,8,10,12] --set receivers=[mmse,gmp] --set wait_seconds=9")]
    [InlineData("--set stop.block_errors=20 --set stop.max_frames=15 --set snr_db=[6,16]",
        "--set stop.block_errors=30 --set snr_db=[6,16]")]
    public async Task A_finished_run_grows_to_the_tables_of_a_fresh_larger_one(string first, string larger)
    {
        await Run($"run --mode local {Small} {first} --out grown");
        await Run($"run --mode local {Small} {larger} --out grown --resume");
        await Run($"run --mode local {Small} {larger} --out fresh");

        Assert.NotEmpty(new RunOnDisk(_folder.PathOf("fresh")).Rows);
        Assert.Equal(new RunOnDisk(_folder.PathOf("fresh")).Counts, new RunOnDisk(_folder.PathOf("grown")).Counts);
        Assert.Equal(Text("fresh/users.csv"), Text("grown/users.csv"));
    }

    [Fact]
    public async Task An_interrupted_plan_leaves_its_input_and_the_earlier_plan_and_resumes_to_the_plan_of_a_fresh_one()
    {
        // A downlink has the fewest candidates.
        await Run($"plan --topologies star {Small} --set direction=downlink --ber 1e-2 --frames 2 --out plan");
        var (best, table) = (Text("plan/best.yaml"), Text("plan/plan.csv"));
        File.Delete(_folder.PathOf("plan", "measured.jsonl"));
        _folder.Write("same.yaml", best);
        const string Again = "plan --topologies star plan/best.yaml --ber 2e-2 --frames 6 --out plan";

        using var stopped = new InProcessDbp(_folder.Root, $"{Again} --force".Split(' '));
        await stopped.Until(
            () => new FileInfo(_folder.PathOf("plan", "measured.jsonl")) is { Exists: true, Length: > 3000 }, "measure");
        stopped.Interrupt();
        Assert.Equal(130, (await stopped.Finish()).Status);
        Assert.Equal((best, table), (Text("plan/best.yaml"), Text("plan/plan.csv")));

        (await Dbp.Run(_folder.Root, $"{Again} --resume --set seed=2".Split(' '))).Refused("seed was 1, and is now 2");
        await Run($"{Again} --resume");
        await Run("plan --topologies star same.yaml --ber 2e-2 --frames 6 --out fresh");
        Assert.NotEmpty(new RunOnDisk(_folder.PathOf("fresh")).Table("plan.csv"));
        Assert.Equal(Measurements("fresh"), Measurements("plan"));
        Assert.Equal(best, Text("plan/input-best.yaml"));

        // A larger start that was given up does not lock the plan, and with everything measured nothing is run again.
        var length = Text("plan/measured.jsonl").Length;
        using var larger = new InProcessDbp(
            _folder.Root, "plan --topologies star same.yaml --ber 2e-2 --frames 200 --out plan --force".Split(' '));
        await larger.Until(() => new FileInfo(_folder.PathOf("plan", "measured.jsonl")).Length > length, "measure");
        larger.Interrupt();
        Assert.Equal(130, (await larger.Finish()).Status);
        var points = Text("plan/measured.jsonl").Split("\"point\"").Length;
        await Run("plan --topologies star same.yaml --ber 2e-2 --frames 6 --out plan --resume");
        Assert.InRange(points, 2, int.MaxValue);
        Assert.Equal(points, Text("plan/measured.jsonl").Split("\"point\"").Length);

        // Up to the compute time, which is a timing.
        string[] Measurements(string plan) =>
            [.. Text($"{plan}/plan.csv").Split('\n').Select(row => string.Join(',', row.Split(',').Take(16)))];
    }

    [Fact]
    public async Task A_figure_of_the_paper_grows_to_the_counts_of_a_fresh_one_and_is_not_resumed_into_a_rougher_one()
    {
        await Run("paper --figure 5 --frames 1 --out grown");
        await Run("paper --figure 5 --frames 2 --out grown --resume");
        await Run("paper --figure 5 --frames 2 --out fresh");

        Assert.Contains("| GMP beats MRC | ", Text("fresh/claims.md"));
        Assert.Contains("<svg", Text("fresh/fig5.svg"));
        Assert.Equal((Text("fresh/claims.md"), Text("fresh/fig5.svg")), (Text("grown/claims.md"), Text("grown/fig5.svg")));
        await Run("paper --figure 7 --frames 1 --out grown --force");
        (await Dbp.Run(_folder.Root, "paper --figure 5 --frames 1 --out grown --resume".Split(' ')))
            .Refused("--frames 2 or more");
    }

    private string Text(string file) => File.ReadAllText(_folder.PathOf(file));

    private async Task Run(string command) => (await Dbp.Run(_folder.Root, command.Split(' '))).Succeeded();
}
