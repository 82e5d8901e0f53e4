using System.Diagnostics;

namespace DbpCluster.Cli.Tests;

/// <summary>The real <c>dbp</c>, as a child process.</summary>
internal sealed class DbpProcess : Dbp
{
    private readonly Transcript _errors = new();
    private readonly Process _process;

    public DbpProcess(string folder, params string[] arguments)
        : this(new ProcessStartInfo(Program[0], [.. Program[1..], .. arguments]) { WorkingDirectory = folder })
    {
    }

    private DbpProcess(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _errors.Write(line.Data is null ? "" : line.Data + "\n");
        _process.BeginErrorReadLine();
        End = WaitForEnd();
    }

    public int Id => _process.Id;

    public override string Errors => _errors.Text;

    protected override Task<Finished> End { get; }

    /// <summary>Runs it within a shell's line, in which <c>"$@"</c> stands for the command.</summary>
    public static async Task<Finished> RunInShell(string folder, string shellLine, string arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs Linux's shell and devices.");
        string[] words = ["-c", shellLine, "sh", .. Program, .. arguments.Split(' ')];
        using var dbp = new DbpProcess(new ProcessStartInfo("sh", words) { WorkingDirectory = folder });
        return await dbp.Finish();
    }

    public void Kill() => _process.Kill();

    public override void Dispose()
    {
        if (!_process.HasExited)
        {
            _process.Kill(entireProcessTree: true);
        }

        _process.WaitForExit();
        _process.Dispose();
    }

    private async Task<Finished> WaitForEnd()
    {
        var output = await _process.StandardOutput.ReadToEndAsync();
        await _process.WaitForExitAsync();
        return new Finished(_process.ExitCode, output, Errors);
    }
}
