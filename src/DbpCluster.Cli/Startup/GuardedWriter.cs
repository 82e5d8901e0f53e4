using System.Text;

namespace DbpCluster.Cli.Startup;

/// <summary>
/// A standard stream that records a failure instead of throwing it. A full disk or a closed terminal must not end a run.
/// </summary>
internal sealed class GuardedWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    /// <summary>The first failure to write, if any.</summary>
    public Exception? Failure { get; private set; }

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    // In one piece, so that the lines of several processes do not mix.
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Failure ??= error;
        }
    }
}
