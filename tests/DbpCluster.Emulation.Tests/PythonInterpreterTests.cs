using DbpCluster.Emulation.Plugins;
using DbpCluster.Testing;

namespace DbpCluster.Emulation.Tests;

public sealed class PythonInterpreterTests
{
    // A virtual environment on Windows has no python3.
    [Fact]
    public void The_first_folder_on_the_path_wins_whichever_name_it_has()
    {
        using TempFolder environment = new(), system = new();
        var (own, _) = (environment.Write("python", ""), system.Write("python3", ""));
        var path = $"{environment.Root}{Path.PathSeparator}{system.Root}";
        Assert.Equal(own, PythonInterpreter.Find(null, name => name == "PATH" ? path : null));
    }

    [Fact]
    public void Its_environment_stays_within_the_limit_of_windows()
    {
        var start = PythonInterpreter.Start("python", "mine.py", folder: "");
        var added = start.Command.Environment.Where(variable => Environment.GetEnvironmentVariable(variable.Key) is null);
        Assert.InRange(added.Sum(variable => variable.Key.Length + variable.Value!.Length + 2), 1, 32_767 / 2);
    }
}
