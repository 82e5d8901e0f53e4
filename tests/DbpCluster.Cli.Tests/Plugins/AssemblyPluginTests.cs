using System.Numerics;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Phy.Plugins;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>Plug-ins in C#. This assembly is one, for it holds <see cref="Probe"/>.</summary>
public sealed class AssemblyPluginTests : IDisposable
{
    private const string Self = "--plugin DbpCluster.Cli.Tests.dll";

    private const string OnChain =
        Self + " --set users=1 --set snr_db=-8 --set topology=chain --sweep direction=uplink,downlink --frames 20";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Rounds_options_and_llrs_work_and_the_sides_share_no_static_field()
    {
        var rows = await _folder.Rows(
            $"{Self} --threads 1 --set users=1 --set modulation=qpsk --set snr_db=-12 --set topology=chain --frames 20 "
            + "--set receivers=[mrc,{detector:~probe,options:~{further_rounds:~2}}]");

        // One user's matched filter is optimal. Six messages are gathered in each round, and three links carry a real down.
        AssertSameErrors(rows[0], rows[1]);
        Assert.Equal((3 * 6 * 8) + (2 * 3 * 4.0 / Coherence), Number(rows[1], "payload_bytes_per_vector"));
    }

    [Fact]
    public async Task A_chain_detects_and_precodes_as_the_built_in_ones_do()
    {
        var rows = await _folder.Rows(
            $"{OnChain} --set receivers=[mrc,chain-mrc] --set precoders=[{{precoder:~zf,exchange:~gram}},chain-zf]");

        var (up, down) = (rows.FindAll(row => row["direction"] == "uplink"), rows.FindAll(row => row["direction"] != "uplink"));
        Assert.Equal(Number(up[0], "uncoded_bit_errors"), Number(up[1], "uncoded_bit_errors"), 5.0);
        AssertSameErrors(down[0], down[1]);

        // A complex value for each vector, and in f16 one real for each block. A Hermitian array has two exponents in a frame.
        Assert.All([up[1], down[1]],
            row => Assert.Equal(3 * (8 + (2.0 / Coherence) + (2 / 256.0)), Number(row, "payload_bytes_per_vector")));
        var wrong = await _folder.Run(
            $"run s.yaml --mode local {OnChain} --set precoders=[{{precoder:~chain-zf,options:~{{is_short:~true}}}}]");
        Assert.Matches("chain-zf in cluster-.*the array 'x' has .* values, but must have", wrong.Errors);
    }

    [SkippableFact]
    public async Task A_killed_relay_changes_no_count_of_a_chain_or_a_precoder_in_either_language()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The probe finds its node in /proc.");
        File.WriteAllText(_folder.PathOf("mine.py"), """
            import os
            from richardson import Richardson
            from rls import Rls
            class Killer:
                _calls = []
                def cluster(self, local, down):
                    self._calls.append(1)
                    if local.index == 1 and len(self._calls) > 2 and os.path.exists(self.name):
                        os.remove(self.name)
                        os.kill(os.getppid(), 9)
                    return super().cluster(local, down)
            class Up(Killer, Rls): name = "up"
            class Down(Killer, Richardson): name = "down"
            """);
        var options = $"{OnChain} --plugin mine.py --set receivers=[up,chain-mrc] --set precoders=[down,chain-zf] "
            + "--set receivers.chain-mrc.options.fuse=chain-mrc --set precoders.chain-zf.options.fuse=chain-zf";
        await _folder.Rows(options);
        var undisturbed = _folder.Results.Counts;
        string[] fuses = ["up", "chain-mrc", "down", "chain-zf"];
        Array.ForEach(fuses, fuse => File.WriteAllText(_folder.PathOf(fuse), ""));

        // In a process of its own, since a mistake here would kill the process that holds the cluster.
        (await _folder.StartProcess($"run s.yaml --out out --force --threads 1 {options}").Finish()).Succeeded();

        Assert.DoesNotContain(fuses, fuse => File.Exists(_folder.PathOf(fuse)));
        Assert.Equal(undisturbed, _folder.Results.Counts);
    }

    [Theory]
    [InlineData("throw", "InvalidOperationException: It was asked to.", "Probe.Cluster(")]
    [InlineData("shape", "the array 'llr' has 1 values", "probe in fusion")]
    [InlineData("exit", "exited with status 3", "probe in cluster-")]
    [InlineData("hang --set wait_seconds=5", "did not return within 5 s", "probe in ")]
    public async Task A_fault_ends_the_run_with_its_cause_and_keeps_the_finished_rows(string fault, string what, string where)
    {
        var run = await _folder.Run(Faulty(fault));
        Assert.True(run.Status == 1, run.Errors);
        Assert.All([what, where], words => Assert.Contains(words, run.Errors));
        Assert.Equal("6", _folder.Results.Rows[0]["frames"]);
    }

    [Fact]
    public async Task Its_process_ends_with_a_killed_node()
    {
        var run = _folder.StartProcess(Faulty("hang"));
        await run.Says(" hangs.");
        var id = int.Parse(await run.WordAfter("Process "), System.Globalization.CultureInfo.InvariantCulture);
        Assert.True(id != run.Id && Processes.IsRunning(id));
        run.Kill();
        await Processes.End([id]);
    }

    [Theory]
    [InlineData("text.dll", "not a .NET assembly")]
    [InlineData("Serilog.dll", "no public class that implements IDetectorPlugin")]
    [InlineData("missing.dll", "missing.dll")]
    [InlineData("s.yaml", "a Python file (.py) or a compiled .NET assembly (.dll)")]
    public async Task A_file_that_is_no_plug_in_is_refused(string file, string why)
    {
        File.WriteAllText(_folder.PathOf("text.dll"), "text");
        (await _folder.Run($"scenarios --plugin {file}")).Refused(file, why);
    }

    [Fact]
    public async Task A_plug_in_in_the_scenarios_place_is_told_its_option() =>
        (await _folder.Run("run GramMmse.dll")).Refused("GramMmse.dll is code", "--plugin");

    private static string Faulty(string fault) =>
        $"run s.yaml --mode local --out out {Self} --set receivers=[mrc,probe] --set receivers.probe.options.fault={fault}";
}

/// <summary>A matched filter for one QPSK user, which checks what it is given, and fails in the way that it is told to.</summary>
public sealed class Probe : IDetectorPlugin
{
    private static readonly HashSet<int> Roles = [];

    private int _calls;

    public string Name => "probe";

    public int FurtherRounds { get; set; }

    public string Fault { get; set; } = "none";

    public Message Cluster(ClusterInput local, Message? down)
    {
        Roles.Add(local.Index);
        Assert.Equal([local.Index], Roles);
        Assert.Equal((_calls++, local.Round - 1), (local.Round, down?.Reals("round")[0] ?? -1));
        switch (Fault)
        {
            case "throw":
                throw new InvalidOperationException("It was asked to.");
            case "prior" when local.Prior is { } prior:
                Assert.Equal(1, Math.Pow(prior.Mean[^1].Magnitude, 2) + prior.Variance[^1], 1e-3);
                throw new InvalidOperationException("It has a prior of unit energy.");
            case "exit":
                Environment.Exit(3);
                break;
            case "hang":
                Console.WriteLine($"Process {Environment.ProcessId} hangs.");
                Thread.Sleep(TimeSpan.FromMinutes(10));
                break;
        }

        var matched = new Complex[local.Blocks * local.Vectors];
        for (var i = 0; i < local.Y.Length; i++)
        {
            var (row, vector) = int.DivRem(i, local.Vectors);
            var at = (row / local.Antennas * local.Vectors) + vector;
            matched[at] += Complex.Conjugate(local.H[row * local.Users]) * local.Y[i];
        }

        return new Message().Add("matched", matched, local.Blocks, local.Vectors);
    }

    public Reply Fusion(FusionInput site, IReadOnlyList<Message> up)
    {
        Assert.Empty(Roles);
        Assert.Equal(site.Clusters.Count, up.Count);
        if (site.Round < FurtherRounds)
        {
            return Reply.Broadcast(
                new Message().Add("round", [.. Enumerable.Repeat<double>(site.Round, site.Blocks)], site.Blocks));
        }

        var llrs = Enumerable.Range(0, site.Blocks * site.Vectors)
            .Select(i => up.Aggregate(Complex.Zero, (sum, one) => sum + one.Complexes("matched")[i]))
            .SelectMany(sum => new[] { sum.Real, sum.Imaginary }, (_, part) => Math.Sqrt(8) * part / site.NoiseVariance);
        return Reply.Llrs(Fault == "shape" ? [0] : [.. llrs]);
    }
}
