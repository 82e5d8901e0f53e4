using System.Diagnostics;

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

/// <summary>A command that a test has started. It does not outlive the test.</summary>
/// <remarks>
/// A new process spends seconds compiling code. So a command runs in the tests' process, unless it is to get a signal.
/// </remarks>
internal abstract class Dbp : IDisposable
{
    // Only a hang takes this long, even while other tests and programs crowd the machine.
    protected static readonly TimeSpan HangTimeout = TimeSpan.FromMinutes(10);

    protected static readonly string[] Program =
        ["dotnet", Path.Combine(Environment.GetEnvironmentVariable("DBP_TEST_APP") ?? AppContext.BaseDirectory, "dbp.dll")];

    // Child processes inherit this. They end so soon that compiling their hot code a second time would not pay.
    static Dbp() => Environment.SetEnvironmentVariable("DOTNET_TC_CallCounting", "0");

    /// <summary>Standard error so far.</summary>
    public abstract string Errors { get; }

    protected abstract Task<Finished> End { get; }

    public static async Task<Finished> Run(string folder, params string[] arguments)
    {
        using var dbp = new InProcessDbp(folder, arguments);
        return await dbp.Finish();
    }

    /// <summary>Runs <c>dbp fusion</c> with these arguments, and so many antenna nodes, all in the tests' own process.</summary>
    public static async Task<Finished> RunCluster(string folder, int nodes, params string[] arguments)
    {
        using var fusion = new InProcessDbp(folder, ["fusion", .. arguments, "--listen", "127.0.0.1:0"]);
        var address = await fusion.WordAfter("Fusion is at ");
        var antennas = await Task.WhenAll(Enumerable.Range(0, nodes).Select(_ => Run(folder, "antenna", "--fusion", address)));
        var end = (await fusion.Finish()).Succeeded();
        Assert.All(antennas, antenna => antenna.Succeeded());
        return end;
    }

    public async Task<Finished> Finish()
    {
        Assert.True(await Task.WhenAny(End, Task.Delay(HangTimeout)) == End, $"dbp hangs:\n{Errors}");
        return await End;
    }

    public Task Says(string words) => Until(() => Errors.Contains(words, StringComparison.Ordinal), $"say '{words}'");

    /// <summary>Waits for these words, and returns the word that follows them.</summary>
    public async Task<string> WordAfter(string words)
    {
        await Says(words);
        return Errors.Split(words)[1].Split(' ', '\n')[0].TrimEnd('.', ',');
    }

    public async Task Until(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(50))
        {
            Assert.True(clock.Elapsed < HangTimeout && (!End.IsCompleted || condition()), $"dbp did not {what}:\n{Errors}");
        }
    }

    public abstract void Dispose();
}
