using System.Diagnostics;
using System.Text;

namespace DbpCluster.Cli.Tests;

internal sealed record Finished(int Status, string Output, string Errors)
{
    public Finished Succeeded()
    {
        Assert.True(Status == 0, $"dbp exited with {Status}:\n{Errors}");
        return this;
    }

    /// <summary>Asserts exit status 2 and one message, with no stack trace, that holds these words.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(Status == 2, $"dbp exited with {Status}:\n{Errors}");
        Assert.DoesNotContain("   at ", Errors);
        Assert.All(words, word => Assert.Contains(word, Errors));
    }
}

/// <summary>The real <c>dbp</c>, as a child process that does not outlive the test.</summary>
internal sealed class Dbp : IDisposable
{
    // Only a hang takes this long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static readonly string Program =
        Path.Combine(Environment.GetEnvironmentVariable("DBP_TEST_APP") ?? AppContext.BaseDirectory, "dbp.dll");

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _errors = new();

    private Dbp(string folder, string[] arguments, bool mostlyWaits, string? shellLine = null)
    {
        string[] words = [.. shellLine is null ? [] : new[] { "sh", "-c", shellLine, "sh" }, "dotnet", Program, .. arguments];
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (mostlyWaits)
        {
            // Optimizing its hot code would only take the cores from the other tests.
            start.Environment["DOTNET_TC_CallCounting"] = "0";
        }

        _process = Process.Start(start)!;
        _output = _process.StandardOutput.ReadToEndAsync();
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_errors)
            {
                _errors.Append(line.Data is null ? "" : line.Data + "\n");
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    /// <summary>Standard error so far.</summary>
    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public static Dbp Start(string folder, params string[] arguments) => new(folder, arguments, mostlyWaits: false);

    /// <summary>For a process that spends its time waiting for a slow link.</summary>
    public static Dbp StartPaced(string folder, string[] arguments) => new(folder, arguments, mostlyWaits: true);

    /// <summary>Runs it within a shell's line, in which <c>"$@"</c> stands for the command.</summary>
    public static async Task<Finished> RunInShell(string folder, string shellLine, string arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs Linux's shell and devices.");
        using var dbp = new Dbp(folder, arguments.Split(' '), mostlyWaits: false, shellLine);
        return await dbp.Finish();
    }

    /// <summary>
    /// Runs a command to its end. One that starts no node runs in this process, where its code is compiled already.
    /// </summary>
    public static async Task<Finished> Run(string folder, params string[] arguments)
    {
        if (arguments is not (["fusion" or "antenna", ..] or ["run", ..]) || arguments.Contains("local"))
        {
            return await InProcess.Run(folder, arguments, Patience);
        }

        using var dbp = Start(folder, arguments);
        return await dbp.Finish();
    }

    public async Task<Finished> Finish()
    {
        var exit = _process.WaitForExitAsync();
        Assert.True(await Task.WhenAny(exit, Task.Delay(Patience)) == exit, $"dbp hangs:\n{Errors}");
        return new Finished(_process.ExitCode, await _output, Errors);
    }

    public Task Says(string words) => Until(() => Errors.Contains(words, StringComparison.Ordinal), $"say '{words}'");

    public async Task Until(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(50))
        {
            Assert.True(clock.Elapsed < Patience && (!_process.HasExited || condition()), $"dbp did not {what}:\n{Errors}");
        }
    }

    public void Kill() => _process.Kill();

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
