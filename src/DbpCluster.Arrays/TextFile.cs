using System.Text;

namespace DbpCluster.Arrays;

/// <summary>Reads text as UTF-8, or as its byte-order mark says.</summary>
internal static class TextFile
{
    /// <summary>The file's text, with every line ended by a line feed.</summary>
    public static string Read(string path, long maxBytes)
    {
        using var stream = InputFile.Open(path);
        return ReadUnlessBinary(path, stream, maxBytes)
            ?? throw new BadFileException($"{path} is not a text file. Save it as plain text, in UTF-8.");
    }

    /// <remarks>It reads in blocks, because <c>File.ReadAllText</c> has no limit and a pipe may never end.</remarks>
    public static string? ReadUnlessBinary(string path, Stream stream, long maxBytes)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var (text, block) = (new StringBuilder(), new char[4096]);
        for (int count; (count = reader.ReadBlock(block)) > 0; text.Append(block, 0, count))
        {
            if (block.AsSpan(0, count).ContainsAnyInRange('\0', '\b'))
            {
                return null;
            }

            if (Math.Max(stream.CanSeek ? stream.Length : 0, text.Length + count) > maxBytes)
            {
                throw new BadFileException($"{path} is larger than {Wording.Bytes(maxBytes)}, the limit for such a text file.");
            }
        }

        return text.ToString().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>A sentence to add to a message about text that was saved in a legacy encoding. Empty for other text.</summary>
    public static string EncodingAdvice(string text) =>
        text.Contains('\uFFFD') ? " It has a character that was not saved as Unicode: save the file as UTF-8." : "";
}
