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

        // A shell starts its background jobs with SIGINT ignored, and every descendant would inherit that.
        const int Interrupt = 2, DefaultAction = 0;
        _ = SetSignalAction(Interrupt, DefaultAction);
    }

    public static async Task Signal(string name, params IEnumerable<int> ids)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {string.Join(' ', ids)}"]);
        await kill.WaitForExitAsync();
        Assert.Equal(0, kill.ExitCode);
    }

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

    /// <summary>Waits for a line that starts with these words, and returns the word that follows them.</summary>
    public static async Task<string> WordAfter(this Dbp dbp, string words)
    {
        await dbp.Says(words);
        return dbp.Errors.Split(words)[1].Split(' ', '\n')[0].TrimEnd('.', ',');
    }

    [GeneratedRegex(@"Started \d+ antenna process(?:es)?: ([\d, ]+)\.")]
    private static partial Regex Started();

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetSignalAction(int signal, nint action);
}
