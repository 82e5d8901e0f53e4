using System.Diagnostics;

namespace DbpCluster.Benchmarks;

/// <summary>Processes of the real command, with a folder for their run. Neither outlives this.</summary>
internal sealed class DbpProcesses(Build? build = null) : IDisposable
{
    public const string AddressLine = "Fusion is at ";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("dbp-benchmark-");
    private readonly List<Process> _all = [];

    public string Folder => _folder.FullName;

    public IReadOnlyList<Process> All => _all;

    /// <summary>Starts <c>dbp run</c> or <c>dbp fusion</c>. The caller reads its standard error.</summary>
    public Process StartMain(string arguments) =>
        Start([.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--out", Folder]);

    /// <summary>Starts antenna nodes for the fusion node that has just given its address in this line.</summary>
    public Process[] StartAntennas(string line, int count)
    {
        Process[] nodes =
            [.. Enumerable.Range(0, count).Select(_ => Start(["antenna", "--fusion", line[AddressLine.Length..^1]]))];
        Array.ForEach(nodes, node => node.BeginErrorReadLine());
        return nodes;
    }

    public void Dispose()
    {
        _all.ForEach(process => process.Kill(entireProcessTree: true));
        _all.ForEach(process => process.WaitForExit());
        _folder.Delete(recursive: true);
    }

    private Process Start(string[] arguments)
    {
        _all.Add(Process.Start((build ?? Build.Ours).StartInfo(arguments))!);
        _all[^1].BeginOutputReadLine();
        return _all[^1];
    }
}
