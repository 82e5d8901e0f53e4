using System.Collections.Concurrent;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace DbpCluster.Cli.Terminal;

/// <summary>Redraws a job's progress on the terminal, from its own thread, so that a slow terminal delays nothing.</summary>
/// <remarks>No other class uses Spectre, so that library is loaded only for a terminal.</remarks>
internal sealed class LiveDisplay : IDisposable
{
    private const int LongestBar = 40;
    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(150);

    private readonly ConcurrentQueue<string> _messages = [];
    private readonly ManualResetEventSlim _closing = new();
    private readonly Thread _painter;
    private readonly TextWriter _terminal;
    private volatile ProgressState? _state;

    public LiveDisplay(TextWriter terminal)
    {
        _terminal = terminal;
        _painter = new Thread(Paint) { IsBackground = true, Name = "Live display" };
        _painter.Start();
    }

    public void Show(ProgressState state) => _state = state;

    public void WriteLine(string message) => _messages.Enqueue(message);

    public void Dispose()
    {
        _closing.Set();
        _painter.Join();
        _closing.Dispose();
    }

    private static Rows Render(ProgressState state, Profile terminal)
    {
        // Two columns stay free for the ^C that a terminal echoes, since a wrapped line would not be erased.
        var width = Math.Max(terminal.Width - 3, 1);
        var length = Math.Clamp(width - "100%, 59 min 59 s left ".Length, 0, LongestBar);
        var done = (int)Math.Round(state.Share * length);
        var (full, empty) = terminal.Capabilities.Unicode ? ('━', '─') : ('#', '-');
        var bar = new Paragraph(new string(full, done), new Style(Color.Green))
            .Append(new string(empty, length - done), new Style(Color.Grey))
            .Append(Cut(length > 0 ? $" {state.Status}" : state.Status, width - length));
        IRenderable[] lines = [bar, .. state.Details.Prepend(state.Label).Select(line => new Text(Cut(line, width)))];
        return new Rows(lines.Take(Math.Max(terminal.Height - 1, 1)));
    }

    private static string Cut(string line, int width) => Segment.Truncate(new Segment(line), width)?.Text ?? "";

    private void Paint()
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(_terminal), Interactive = InteractionSupport.Yes });

        // Until there is a bar, messages are plain lines that the terminal wraps by itself.
        for (var open = true; open && _state is null;)
        {
            open = !_closing.Wait(FramePeriod / 3);
            Drain(_terminal.WriteLine);
        }

        if (_state is { } first)
        {
            console.Live(Render(first, console.Profile)).AutoClear(true).Start(live =>
            {
                // A process that is killed could not bring the cursor back.
                console.Cursor.Show();
                do
                {
                    Drain(message => console.Write(new Text(message + "\n")));
                    live.UpdateTarget(Render(_state, console.Profile));
                }
                while (!_closing.Wait(FramePeriod));
            });
        }

        Drain(_terminal.WriteLine);
    }

    private void Drain(Action<string> write)
    {
        while (_messages.TryDequeue(out var message))
        {
            write(message);
        }
    }
}
