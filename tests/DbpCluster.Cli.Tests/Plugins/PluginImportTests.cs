using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests.Plugins;

/// <summary>What a plug-in loads from its own folder is part of it.</summary>
public sealed class PluginImportTests : IDisposable
{
    private const string Mine = "--plugin mine.py --set receivers=[{detector:~mmse,exchange:~gram},mine]";

    private readonly PluginFolder _folder = new();

    public PluginImportTests()
    {
        Directory.CreateDirectory(_folder.PathOf("kit"));
        Write("kit/__init__.py", "");
        Write("kit/late.py", "from .sign import SIGN\n");
        Write("kit/sign.py", "SIGN = 1\n");
        Write("gain.txt", "1\n");
    }

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData("gram_mmse.py")]
    [InlineData("kit/sign.py")]
    [InlineData("gain.txt")]
    [InlineData("kit/weights.h5")]
    public async Task Resume_refuses_a_changed_file_by_its_name_and_no_other(string file)
    {
        Write("kit/weights.h5", "A library in C would read this.");
        WriteMine("def later(self): return os.path.join('kit', 'weights.h5'), np.save('dump.npy', 0)");
        Write("dump.npy", "");
        await _folder.Rows(Mine);
        var before = File.ReadAllText(_folder.PathOf(file));
        Array.ForEach(["cg.py", "dump.npy"], unused => Write(unused, "It is not loaded."));
        Write(file, before + "\n");
        var resume = $"run s.yaml --mode local --out out --resume --frames 7 {Mine}";

        (await _folder.Run(resume)).Refused($"counted with mine.py with {file} (SHA-256");
        Write(file, before);
        (await _folder.Run(resume)).Succeeded();
    }

    [SkippableFact]
    public async Task A_folder_that_is_a_link_is_hashed_by_either_name()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        _folder.WriteMine("_gain = open(os.path.join(os.path.dirname(os.path.realpath(__file__)), 'gain' + '.txt')).read()");
        Directory.CreateSymbolicLink(_folder.PathOf("link"), _folder.Root);
        await _folder.Rows("--plugin link/mine.py --set receivers=mine");
        Assert.Equal(["gain.txt", "gram_mmse.py"],
            _folder.Results.Record["plugins"]![0]!["imports"]!.AsObject().Select(one => one.Key));
    }

    // The first process edits the module once it is loaded. The second process starts later, and both import it later still.
    [SkippableFact]
    public async Task A_module_that_is_edited_during_a_run_stays_as_it_was()
    {
        WriteMine("""
            def __init__(self):
                open(os.path.join(os.path.dirname(__file__), "kit", "sign.py"), "w").write("SIGN = -1")
            """);
        var rows = await _folder.Rows($"{Mine} --threads 2");

        Assert.Equal("SIGN = -1", File.ReadAllText(_folder.PathOf("kit/sign.py")));
        AssertSameErrors(rows[0], rows[1]);
    }

    [SkippableTheory]
    [InlineData("open(os.path.join(os.path.dirname(__file__), 'gain.txt'), 'w').write('-1')", "gain.txt has changed")]
    [InlineData("__import__('c' + 'g')", "it imports cg.py only while it detects")]
    public async Task What_cannot_be_kept_as_it_was_ends_the_run_by_name(string statement, string words)
    {
        WriteMine($"def __init__(self):\n    {statement}");
        var run = await _folder.Run($"run s.yaml --mode local --out out --threads 1 {Mine}");
        Assert.True(run.Status == 1 && run.Errors.Contains(words, StringComparison.Ordinal), run.Errors);
    }

    [SkippableFact]
    public async Task A_node_whose_module_differs_is_refused_by_that_files_name()
    {
        _folder.WriteMine("");
        Directory.CreateDirectory(_folder.PathOf("other"));
        File.Copy(_folder.PathOf("mine.py"), _folder.PathOf("other", "mine.py"));
        Write("other/gram_mmse.py", File.ReadAllText(_folder.PathOf("gram_mmse.py")) + "\n");
        var fusion = _folder.Start("fusion s.yaml --set receivers=mine --out out --listen 127.0.0.1:0 --plugin mine.py");

        var node = await _folder.Start($"antenna --fusion {await fusion.WordAfter("Fusion is at ")} --plugin other/mine.py")
            .Finish();
        Assert.Equal(1, node.Status);
        Assert.Contains("differs from fusion's mine.py with gram_mmse.py", node.Errors);
    }

    // Probe calls xunit's Assert, which dbp does not have. Bytes behind an assembly's end change its hash alone.
    [Fact]
    public async Task Resume_refuses_a_changed_library_by_its_name()
    {
        foreach (var library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            File.Copy(library, _folder.PathOf("kit", Path.GetFileName(library)));
        }

        var run = "run s.yaml --mode local --out out --plugin kit/DbpCluster.Cli.Tests.dll --set users=1 --set modulation=qpsk "
            + "--set receivers=probe --threads 1";
        (await _folder.Run(run)).Succeeded();
        File.AppendAllText(_folder.PathOf("kit", "xunit.assert.dll"), "edited");
        (await _folder.Run($"{run} --resume --frames 7")).Refused("with xunit.assert.dll (SHA-256");
    }

    private void Write(string name, string text) => File.WriteAllText(_folder.PathOf(name), text);

    private void WriteMine(string members) => _folder.WriteMine($$"""
        _gain = float(open(os.path.join(os.path.dirname(__file__), "gain.txt")).read())

        def cluster(self, local, down):
            from kit import late
            local.y *= late.SIGN * self._gain
            return super().cluster(local, down)

        {{members}}
        """);
}
