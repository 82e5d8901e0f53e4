using System.Diagnostics;
using DbpCluster.Emulation.Plugins;

namespace DbpCluster.Emulation.Tests;

public sealed class PluginProcessTests
{
    // Any of the threads that wait for the process may be the first to report its end.
    [Fact]
    public void A_dead_process_names_the_call_that_it_died_in_to_later_callers_too()
    {
        var endsWithoutAnswering = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", "--list-runtimes");
        using var process = new PluginProcess(new(endsWithoutAnswering), _ => { });

        var first = process.Call(new PipeMessage(PipeMessage.Round), waitSeconds: 600, "in fusion: ");
        var later = process.Call(new PipeMessage(PipeMessage.Round), waitSeconds: 600, "in cluster-1: ");

        Assert.Equal((PipeMessage.Error, PipeMessage.Error), (first.Kind, later.Kind));
        Assert.StartsWith("in fusion: ", first.Text);
        Assert.Equal(first.Text, later.Text);
    }
}
