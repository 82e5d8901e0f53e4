using System.Text;
using System.Text.Unicode;

namespace DbpCluster.Arrays;

/// <summary>Reads text as editors and spreadsheets save it.</summary>
internal static class TextFile
{
    private const int SampleBytes = 4096;

    // UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(true, true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>The file's text, without a byte-order mark and with every line ended by a line feed.</summary>
    public static string Read(string path, long maxBytes)
    {
        using var stream = InputFile.Open(path);
        return Decode(path, stream, maxBytes)
            ?? throw new BadFileException($"{path} is not a text file. Save it as plain text, in UTF-8.");
    }

    /// <summary>As <see cref="Read"/>, or null where the content is binary.</summary>
    public static string? Decode(string path, Stream stream, long maxBytes)
    {
        using var content = new MemoryStream(stream.CanSeek && stream.Length <= maxBytes ? (int)stream.Length : 0);
        var block = new byte[SampleBytes];
        for (int count; (count = ReadBlock(path, stream, block)) > 0;)
        {
            if (content.Length == 0 && IsBinary(Decode(block.AsSpan(0, count))))
            {
                return null;
            }

            // A pipe has no length, and a device may never end.
            if (content.Length + count > maxBytes || (stream.CanSeek && stream.Length > maxBytes))
            {
                throw new BadFileException($"{path} is larger than {Wording.Bytes(maxBytes)}, the limit for such a text file.");
            }

            content.Write(block, 0, count);
        }

        var text = Decode(content.GetBuffer().AsSpan(0, (int)content.Length));
        return IsBinary(text) ? null : text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    private static int ReadBlock(string path, Stream stream, byte[] block)
    {
        try
        {
            return stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        }
        catch (IOException error)
        {
            throw new BadFileException($"{path} cannot be read: {error.Message}", error);
        }
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = UnmarkedUtf16(bytes[..Math.Min(bytes.Length, SampleBytes)]);
        foreach (var marked in Marked)
        {
            if (bytes.StartsWith(marked.Preamble))
            {
                encoding = marked;
                break;
            }
        }

        encoding ??= Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

        // DOS programs end a file with Ctrl-Z.
        return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
    }

    /// <summary>Mostly Latin text in UTF-16 has a zero in every other byte.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        Span<int> zeros = [0, 0];
        for (var i = 0; i < sample.Length; i++)
        {
            zeros[i % 2] += sample[i] == 0 ? 1 : 0;
        }

        var half = sample.Length / 4;
        return zeros[1] > half ? Encoding.Unicode : zeros[0] > half ? Encoding.BigEndianUnicode : null;
    }

    private static bool IsBinary(ReadOnlySpan<char> text) => text.ContainsAnyInRange('\0', '\b');
}
