namespace DbpCluster.Cli.Commands;

internal enum ExitStatus
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}
