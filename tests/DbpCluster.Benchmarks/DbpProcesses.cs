using System.Diagnostics;
using System.Globalization;

namespace DbpCluster.Benchmarks;

/// <summary>Processes of the real command, with a folder for their run. Neither outlives this.</summary>
internal sealed class DbpProcesses(Build? build = null) : IDisposable
{
    public const string AddressLine = "Fusion is at ";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("dbp-benchmark-");
    private readonly List<Process> _all = [];

    public string Folder => _folder.FullName;

    public IReadOnlyList<Process> All => _all;

    /// <summary>The peak resident size of each process that this one has started.</summary>
    public static IEnumerable<double> MegabytesOfChildren(Process parent) =>
        from folder in OperatingSystem.IsLinux() ? Directory.GetDirectories("/proc") : []
        let status = StatusIn(folder)
        where status.GetValueOrDefault("PPid") == $"{parent.Id}" && status.ContainsKey("VmHWM")
        select long.Parse(status["VmHWM"].Split(' ')[0], CultureInfo.InvariantCulture) * 1024 / 1e6;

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

    private static Dictionary<string, string> StatusIn(string folder)
    {
        try
        {
            return File.ReadLines(Path.Combine(folder, "status")).Select(line => line.Split(':', 2))
                .ToDictionary(field => field[0], field => field[^1].Trim());
        }
        catch (IOException)
        {
            // It is no process's folder, or that has just ended.
            return [];
        }
    }

    private Process Start(string[] arguments)
    {
        _all.Add(Process.Start((build ?? Build.Ours).StartInfo(arguments))!);
        _all[^1].BeginOutputReadLine();
        return _all[^1];
    }
}
