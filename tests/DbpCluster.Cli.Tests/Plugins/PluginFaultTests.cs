using System.Runtime.Versioning;
using DbpCluster.Cli.Tests.Cluster;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>A plug-in in Python that cannot be loaded, or that goes wrong in a run.</summary>
public sealed class PluginFaultTests : IDisposable
{
    private const string Run = "run s.yaml --out out --plugin mine.py --set receivers=[mrc,mine]";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("def cluster(self", "", "mine.py\", line 8", "SyntaxError")]
    [InlineData("import not_there", "", "line 8", "No module named 'not_there'")]
    [InlineData("del name", "", "mine.py", "no subclass of dbpcluster.Detector or Precoder with a name")]
    [InlineData("name = 'mrc'", "", "mine.py", "mrc")]
    [InlineData("combine = 'add'", "", "Mine.combine is 'add'", "\"gather\" or \"sequential\"")]
    [InlineData("", "--python no-such-python", "--python is 'no-such-python'", "no such program")]
    [InlineData("", "--set receivers.mine.options.lading=2", "no option 'lading'", "Its options are loading")]
    [InlineData("", "--set receivers.mine.options.loading=much", "loading", "must be a number")]
    [InlineData("", "--set receivers=[{detector:~mine,iterations:~2}]", "no option 'iterations'", "loading")]
    [InlineData("", "--set receivers.mine.loading=2", "no key 'loading'", "options.loading")]
    [InlineData("", "--sweep receivers.*.options.lading=[1,2]", "lading", "loading")]
    public async Task What_cannot_run_is_refused_before_any_node_starts(string members, string options, string what, string why)
    {
        _folder.WriteMine(members);
        var run = await _folder.Run($"{Run} --mode local {options}");
        run.Refused(what, why);
        Assert.False(Directory.Exists(_folder.PathOf("out")));
    }

    [SkippableFact]
    [UnsupportedOSPlatform("windows")]
    public async Task A_python_without_numpy_is_refused_before_any_node_starts()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a shell script.");
        _folder.WriteMine("");
        File.WriteAllText(_folder.PathOf("bare"), $"#!/bin/sh\nexec '{Pythons[^1]}' -I -S \"$@\"\n");
        File.SetUnixFileMode(_folder.PathOf("bare"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        var run = await _folder.Run($"{Run} --python ./bare");
        run.Refused("cannot import NumPy", "pip install numpy");
        Assert.DoesNotContain("Started", run.Errors);
    }

    [SkippableTheory]
    [InlineData("local", "cluster", "return 1 / 0", "line 8, in cluster", "ZeroDivisionError")]
    [InlineData("cluster", "cluster", "raise KeyError('mine')", "line 8, in cluster", "KeyError: 'mine'")]
    [InlineData("cluster", "fusion", "sys.exit(0)", "line 8, in fusion", "SystemExit")]
    [InlineData("local", "cluster", "return {'g': known.H[0]}", "the array 'g' has the shape (", "first axis must be")]
    [InlineData("local", "cluster", "return {'g': known.H}", "cannot be added", "gather")]
    [InlineData("local", "cluster", "return {'g': known.y[:, :2] * np.nan}", "the array 'g' holds a NaN", "in cluster-")]
    [InlineData("local", "cluster", "return {'g': ['text']}", "the array 'g'", "real or complex")]
    [InlineData("local", "cluster", "pass", "returned None", "a dict of arrays")]
    [InlineData("local", "fusion", "return dbp.Beliefs(np.ones(5), 1)", "the array 'mean'", "must broadcast")]
    [InlineData("local", "fusion", "return dbp.Beliefs(0, np.nan)", "the array 'variance'", "NaN")]
    [InlineData("local --set users=16", "fusion", "return dbp.Beliefs(0, np.arange(16))", "'variance'", "ends with the users")]
    [InlineData("local", "fusion", "return dbp.Beliefs(0, -1)", "the array 'variance'", "negative")]
    [InlineData("local", "fusion", "return dbp.Llrs(np.ones(4))", "the array 'llr'", "(blocks, users, vectors, bits)")]
    [InlineData("local", "cluster", "ctypes.string_at(0)", "line 8 in cluster", "ended by signal 11")]
    [InlineData("local", "fusion", "os._exit(3)", "mine in fusion", "exited with status 3")]
    [InlineData("local --set wait_seconds=2", "cluster", "time.sleep(600)", "line 8 in cluster", "did not return within 2 s")]
    public async Task A_fault_ends_the_run_with_its_cause_and_keeps_the_finished_rows(
        string mode, string half, string fault, string where, string what)
    {
        Skip.If(OperatingSystem.IsWindows(), "The messages name POSIX signals.");
        _folder.WriteMine($"def {half}(self, known, message): {fault}");
        var run = await _folder.Run($"{Run} --mode {mode}");

        Assert.True(run.Status == 1, run.Errors);
        Assert.All([where, what], words => Assert.Contains(words, run.Errors));
        Assert.DoesNotContain("   at ", run.Errors);
        Assert.DoesNotContain("<dbpcluster._host>\", line", run.Errors.Split("Traceback").Skip(1).FirstOrDefault() ?? "");
        Assert.Equal(("mrc", "6"), (_folder.Results.Rows[0]["receiver"], _folder.Results.Rows[0]["frames"]));

        // Nothing of the detector was counted, so the mended file may go on.
        _folder.WriteMine("");
        (await _folder.Run($"{Run} --mode {mode.Replace("cluster", "local")} --resume")).Succeeded();
        Assert.Equal(["6", "6"], _folder.Results.Rows.Select(row => row["frames"]));
    }

    [SkippableFact]
    public async Task Printing_does_no_harm_and_numpy_has_one_thread()
    {
        _folder.WriteMine("""
            print("while loading")

            def cluster(self, local, down):
                print("Unhandled exception, but only in words")
                print("\x1b[2Jfrom", local.index, "x" * 100_000, "\n" * 2)
                os.write(1, bytes(range(256)))
                assert sys.stdin.read() == ""
                np.ones((300, 300)) @ np.ones((300, 300))
                assert not os.path.exists("/proc/self/task") or len(os.listdir("/proc/self/task")) == 1
                return super().cluster(local, down)
            """);
        var run = await _folder.Run(
            "run s.yaml --mode local --out out --plugin mine.py --set receivers=[{detector:~mmse,exchange:~gram},mine]");
        AssertSameErrors(_folder.Results.Rows[0], _folder.Results.Rows[1]);
        Assert.Matches("mine.py: .*from 2 x", run.Succeeded().Errors);
        Assert.DoesNotContain('\u001b', run.Errors + run.Output);
    }

    // The plug-in hangs in C code that holds the interpreter's lock, and has a child of its own.
    [SkippableTheory]
    [InlineData("local", 1)]
    [InlineData("cluster", Clusters)]
    public async Task No_process_outlives_a_killed_node(string mode, int hanging)
    {
        Processes.NeedSignals();
        _folder.WriteMine("""
            def cluster(self, local, down):
                open(f"{os.getpid()}-{subprocess.Popen(['sleep', '600']).pid}.ids", "w").close()
                ctypes.PyDLL(None).sleep(600)
            """);
        var run = _folder.StartProcess($"{Run} --mode {mode} --threads 1");
        List<int> Ids() => [.. Directory.GetFiles(_folder.Root, "*.ids")
            .SelectMany(file => Path.GetFileNameWithoutExtension(file).Split('-')).Select(int.Parse)];
        await run.Until(() => Ids().Count == 2 * hanging, "call the plug-in");
        Assert.All(Ids(), id => Assert.True(Processes.IsRunning(id)));

        var ids = Ids();
        await Processes.Signal("KILL", [run.Id, .. run.Antennas()]);
        await Processes.End(ids);
    }
}
