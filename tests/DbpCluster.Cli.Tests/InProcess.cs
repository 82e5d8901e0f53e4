using DbpCluster.Cli.Commands;

namespace DbpCluster.Cli.Tests;

/// <summary>Runs <c>dbp</c> from its entry point on, within the tests' own process.</summary>
/// <remarks>A process has one current folder and one console, so these runs take turns.</remarks>
internal static class InProcess
{
    private static readonly SemaphoreSlim Turn = new(1);

    public static async Task<Finished> Run(string folder, string[] arguments, TimeSpan patience)
    {
        await Turn.WaitAsync();
        var (home, output, errors) = (Environment.CurrentDirectory, Console.Out, Console.Error);
        using StringWriter printed = new(), complained = new();
        try
        {
            Environment.CurrentDirectory = folder;
            Console.SetOut(printed);
            Console.SetError(complained);
            var status = await Task.Run(() => CommandRunner.RunAsync(DbpCommand.Root(), arguments)).WaitAsync(patience);
            return new Finished(status, printed.ToString(), complained.ToString());
        }
        finally
        {
            Environment.CurrentDirectory = home;
            Console.SetOut(output);
            Console.SetError(errors);
            Turn.Release();
        }
    }
}
