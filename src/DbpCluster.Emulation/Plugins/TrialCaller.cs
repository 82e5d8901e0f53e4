namespace DbpCluster.Emulation.Plugins;

/// <summary>
/// The Python process that has started dbp for <c>dbp.trial</c>. It may sit in a debugger, so it never counts as hanging.
/// </summary>
internal sealed class TrialCaller(PluginPipe pipe) : IPluginProcess
{
    private readonly Lock _lock = new();

    public PluginPipe Pipe => pipe;

    public bool HasFailed => false;

    public PipeMessage Call(PipeMessage request, double waitSeconds = double.PositiveInfinity, string caller = "")
    {
        lock (_lock)
        {
            try
            {
                var answer = pipe.Exchange(request);
                return answer.Kind == PipeMessage.Error ? answer with { Text = caller + answer.Text } : answer;
            }
            catch (Exception error) when (error is IOException or InvalidDataException)
            {
                return new(PipeMessage.Error) { Text = caller + error.Message };
            }
        }
    }

    public void Dispose()
    {
    }
}
