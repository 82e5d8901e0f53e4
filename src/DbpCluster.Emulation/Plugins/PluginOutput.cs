using System.Text;

namespace DbpCluster.Emulation.Plugins;

/// <summary>What a plug-in's process prints. Lines are shown up to a limit, and the last are kept for an error.</summary>
internal sealed class PluginOutput(Action<string> show)
{
    private const int MostShown = 1000;
    private const int MostKept = 40;
    private const int LongestLine = 2000;

    // How Python and .NET begin the stack trace of a process that is about to die.
    private static readonly string[] Fatal =
        ["Fatal Python error", "Stack (most recent call first)", "Stack overflow", "Unhandled exception"];

    private readonly List<string> _kept = [];
    private int _shown;
    private bool _isDying;
    private bool _isLoaded;

    /// <summary>The stack trace of a crash, or else the last lines that were not shown. Each follows a line break.</summary>
    public string LastOutput
    {
        get
        {
            lock (_kept)
            {
                return string.Concat(_kept.Where(line => line != "").Select(line => $"\n{line}"));
            }
        }
    }

    /// <summary>The process has answered. So the plug-in is loaded, and a line that looked like its last was none.</summary>
    public void Answered()
    {
        string[] held;
        lock (_kept)
        {
            held = _isDying && _isLoaded ? [.. _kept] : [];
            (_isDying, _isLoaded) = (false, true);
        }

        Array.ForEach(held, Show);
    }

    /// <summary>Returns when the process has closed the stream.</summary>
    public void ReadAll(TextReader stream)
    {
        var line = new StringBuilder();
        for (int letter; (letter = stream.Read()) >= 0;)
        {
            if (letter is '\n' or '\r')
            {
                Take(line);
            }
            else if (line.Length < LongestLine)
            {
                line.Append((char)letter);
            }
        }

        Take(line);
    }

    private void Take(StringBuilder text)
    {
        var line = text.ToString();
        text.Clear();
        lock (_kept)
        {
            if (!_isDying && Array.Exists(Fatal, start => line.StartsWith(start, StringComparison.Ordinal)))
            {
                _isDying = true;
                _kept.Clear();
            }

            if (_isDying || !_isLoaded || _shown >= MostShown)
            {
                // A stack trace has its most telling lines first.
                _kept.Add(line);
                if (_kept.Count > MostKept)
                {
                    _kept.RemoveAt(_isDying ? MostKept : 0);
                }

                return;
            }

            _kept.Clear();
        }

        Show(line);
    }

    private void Show(string line)
    {
        if (line != "" && Interlocked.Increment(ref _shown) is <= MostShown and var count)
        {
            show(count < MostShown ? line : $"(This process has printed {MostShown:N0} lines. The rest are not shown.)");
        }
    }
}
