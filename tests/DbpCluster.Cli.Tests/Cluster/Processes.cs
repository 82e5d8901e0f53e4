using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

// The tests of faults mostly wait, for a paced link or for a node to be missed, so more of them run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 8)]

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>What a user, a terminal or a crash does to the processes that a test has started.</summary>
internal static partial class Processes
{
    /// <summary>Call it before starting a process that is to get a signal.</summary>
    public static void NeedSignals()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no POSIX signals to send to a process.");

        // A shell starts its background jobs with SIGINT ignored, as nohup does SIGHUP, and every descendant would inherit that.
        const int HangUp = 1, Interrupt = 2, DefaultAction = 0;
        _ = SetSignalAction(HangUp, DefaultAction);
        _ = SetSignalAction(Interrupt, DefaultAction);
    }

    public static Task Signal(string name, params IEnumerable<int> ids) => Shell($"kill -s {name} {string.Join(' ', ids)}");

    /// <summary>
    /// A moment apart, since the system would merge two that come at once. The process may be gone by the second.
    /// </summary>
    public static Task SignalTwice(string name, int id) =>
        Shell($"kill -s {name} {id} && sleep 0.02 && (kill -s {name} {id} || true)");

    public static void Kill(int id)
    {
        using var process = Process.GetProcessById(id);
        process.Kill();
    }

    /// <summary>Every antenna process that <c>dbp run</c> has started so far.</summary>
    public static int[] Antennas(this Dbp run) =>
    [
        .. Started().Matches(run.Errors).SelectMany(line => line.Groups[1].Value.Split(", "))
            .Select(id => int.Parse(id, CultureInfo.InvariantCulture)),
    ];

    public static void AssertNoneLeft(this Dbp run)
    {
        Assert.NotEmpty(run.Antennas());
        Assert.DoesNotContain(run.Antennas(), IsRunning);
    }

    /// <summary>Asserts that they end, which may take a moment. Any that do not are killed.</summary>
    public static async Task End(IReadOnlyList<int> ids)
    {
        for (var clock = Stopwatch.StartNew(); ids.Any(IsRunning) && clock.Elapsed < TimeSpan.FromSeconds(30);)
        {
            await Task.Delay(50);
        }

        var left = ids.Where(IsRunning).ToList();
        left.ForEach(Kill);
        Assert.True(left.Count == 0, $"These processes outlived the one that started them: {string.Join(", ", left)}.");
    }

    public static bool IsRunning(int id)
    {
        try
        {
            // An orphan that has exited stays listed until the system's first process collects it, which not all do.
            using var process = Process.GetProcessById(id);
            return !OperatingSystem.IsLinux()
                || !File.ReadAllText($"/proc/{id}/status").Contains("(zombie)", StringComparison.Ordinal);
        }
        catch (Exception error) when (error is ArgumentException or IOException)
        {
            return false;
        }
    }

    private static async Task Shell(string command)
    {
        using var shell = Process.Start("sh", ["-c", command]);
        await shell.WaitForExitAsync();
        Assert.Equal(0, shell.ExitCode);
    }

    [GeneratedRegex(@"Started \d+ antenna process(?:es)?: ([\d, ]+)\.")]
    private static partial Regex Started();

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetSignalAction(int signal, nint action);
}
