using DbpCluster.Arrays;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Traffic;

/// <summary>A line of the interconnect log.</summary>
internal abstract record LogEntry(DateTimeOffset Time);

/// <param name="Time">The interval's end. All lines of one interval have the same.</param>
/// <param name="Interval">What crossed the link.</param>
internal sealed record LinkEntry(DateTimeOffset Time, LinkInterval Interval) : LogEntry(Time);

internal sealed record NodeEntry(DateTimeOffset Time, NodeEvent Change) : LogEntry(Time);

/// <summary>Reads interconnect.jsonl in constant memory, also while it is written or after it was cut off.</summary>
internal sealed class InterconnectLog(string path) : IDisposable
{
    private readonly FileStream _file = InputFile.Open(path);

    // Longer than any line that is written.
    private readonly byte[] _buffer = new byte[1 << 20];

    /// <summary>Lines so far that were skipped because they are not entries. An unfinished last line is not one.</summary>
    public long DamagedLines { get; private set; }

    /// <summary>The first field of those lines whose value could not be read, if any.</summary>
    public string? FirstBadField { get; private set; }

    /// <summary>The entries that the file has now.</summary>
    public static IEnumerable<LogEntry> Read(string path)
    {
        using var log = new InterconnectLog(path);
        foreach (var entry in log.ReadNew())
        {
            yield return entry;
        }
    }

    /// <summary>The entries that have been written since the last call. Enumerate them all.</summary>
    public IEnumerable<LogEntry> ReadNew()
    {
        var (filled, overlong) = (0, false);
        for (int count; (count = _file.Read(_buffer, filled, _buffer.Length - filled)) > 0;)
        {
            filled += count;
            var start = 0;
            for (int end; (end = LineEnd(start, filled)) >= 0; start = end + 1, overlong = false)
            {
                if (LogLine.Parse(_buffer.AsSpan(start..end), out var badField) is { } entry)
                {
                    yield return entry;
                }
                else if (!overlong && !_buffer.AsSpan(start..end).Trim(" \t"u8).IsEmpty)
                {
                    DamagedLines++;
                    FirstBadField ??= badField;
                }
            }

            if (start == 0 && filled == _buffer.Length)
            {
                DamagedLines += overlong ? 0 : 1;
                (start, overlong) = (filled, true);
            }

            _buffer.AsSpan(start..filled).CopyTo(_buffer);
            filled -= start;
        }

        if (LogLine.Parse(_buffer.AsSpan(0, filled), out _) is { } last)
        {
            yield return last;
        }
        else if (_file.CanSeek)
        {
            // An unfinished line is read again next time, since its writer may complete it or take it back.
            _file.Position -= filled;
        }
    }

    public void Dispose() => _file.Dispose();

    // CR and LF each end a line. The empty one between the two of a pair is skipped.
    private int LineEnd(int start, int filled) =>
        _buffer.AsSpan(start..filled).IndexOfAny("\r\n"u8) is >= 0 and var length ? start + length : -1;
}
