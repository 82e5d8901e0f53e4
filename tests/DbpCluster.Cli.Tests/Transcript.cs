using System.Text;

namespace DbpCluster.Cli.Tests;

/// <summary>Keeps what a command writes. Any thread may write or read it.</summary>
/// <param name="folder">A working folder that is left out of paths, as a user who stands in it would see them.</param>
internal sealed class Transcript(string? folder = null) : TextWriter
{
    private readonly Lock _gate = new();
    private string _text = "";

    public override Encoding Encoding => Encoding.UTF8;

    public string Text =>
        folder is null ? _text : _text.Replace(Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar, "");

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + "\n");

    public override void Write(string? value)
    {
        lock (_gate)
        {
            _text += value;
        }
    }
}
