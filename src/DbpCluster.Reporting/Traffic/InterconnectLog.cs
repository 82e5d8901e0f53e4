using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Traffic;

/// <summary>Reads interconnect.jsonl in constant memory, also while it is written or after it was cut off.</summary>
internal sealed class InterconnectLog(string path) : IDisposable
{
    // No interval holds a petabyte or lasts a decade, and sums of more could overflow.
    private const long MostCount = 1L << 50;
    private const double MostSeconds = 3e8;

    private readonly FileStream _file = InputFile.Open(path);

    // Longer than any line that is written.
    private readonly byte[] _buffer = new byte[1 << 20];

    /// <summary>Lines so far that were skipped because they are not entries. An unfinished last line is not one.</summary>
    public long DamagedLines { get; private set; }

    /// <summary>The first field of those lines whose value could not be read, if any.</summary>
    public string? FirstBadField { get; private set; }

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
                if (Parse(_buffer.AsSpan(start..end)) is { } entry)
                {
                    yield return entry;
                }
                else if (!overlong && !_buffer.AsSpan(start..end).Trim(" \t"u8).IsEmpty)
                {
                    DamagedLines++;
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

        if (Parse(_buffer.AsSpan(0, filled)) is { } last)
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

    private static bool IsSound(LogEntry entry) => entry.Time != default && entry is NodeEvent or LinkInterval
    {
        Seconds: >= 0 and < MostSeconds, Vectors: >= 0 and < MostCount, DegradedVectors: >= 0 and < MostCount,
        Messages: >= 0 and < MostCount, PayloadBytes: >= 0 and < MostCount, WireBytes: null or (>= 0 and < MostCount),
    };

    /// <summary>Null for a line that is not an entry. Fields may come in any order, and unknown ones are ignored.</summary>
    private LogEntry? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            // An exception for each line would make a large file of another kind slow to refuse.
            return line.TrimStart("\uFEFF \t"u8).TrimEnd(" \t"u8) is [(byte)'{', .., (byte)'}'] json
                && JsonSerializer.Deserialize(json, LogJson.Default.LogEntry) is { } entry && IsSound(entry) ? entry : null;
        }
        catch (JsonException error)
        {
            FirstBadField ??= error.Path?.Trim('$', '.', '[', ']', '\'') is [_, ..] name ? name : null;
            return null;
        }
    }

    // CR and LF each end a line. The empty one between the two of a pair is skipped.
    private int LineEnd(int start, int filled) =>
        _buffer.AsSpan(start..filled).IndexOfAny("\r\n"u8) is >= 0 and var length ? start + length : -1;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    AllowOutOfOrderMetadataProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(SnakeCaseEnum<LinkDirection>), typeof(SnakeCaseEnum<NodeChange>)])]
[JsonSerializable(typeof(LogEntry))]
internal sealed partial class LogJson : JsonSerializerContext;
