using System.Text;
using DbpCluster.Arrays;

namespace DbpCluster.Reporting.Folders;

/// <summary>A file that grows by whole lines, each passed to the system at once.</summary>
internal sealed class LineFile(string path, Stream stream) : IDisposable
{
    /// <summary>Opens or creates the file, and cuts off a last line that a kill left unfinished.</summary>
    public static LineFile Open(string path)
    {
        var stream = new FileStream(
            path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
        var end = EndOfLastLine(stream);
        stream.SetLength(end);
        stream.Position = end;
        return new LineFile(path, stream);
    }

    /// <summary>The lines that have a line break. A last line without one was cut off by a kill.</summary>
    public static IEnumerable<string> ReadWhole(string path)
    {
        using var reader = new StreamReader(InputFile.Open(path));
        var line = new StringBuilder();
        for (int letter, last = 0; (letter = reader.Read()) >= 0; last = letter)
        {
            if (letter is not ('\r' or '\n'))
            {
                line.Append((char)letter);
            }
            else if ((last, letter) != ('\r', '\n'))
            {
                yield return line.ToString();
                line.Clear();
            }
        }
    }

    /// <summary>Appends all of these lines or, where the disk is full, none.</summary>
    public void Append(string lines)
    {
        var end = stream.Position;
        try
        {
            stream.Write(Encoding.UTF8.GetBytes(lines));
        }
        catch (IOException error)
        {
            stream.SetLength(end);
            stream.Position = end;
            throw AtomicFile.Failure(path, error);
        }
    }

    public void Dispose() => stream.Dispose();

    private static long EndOfLastLine(FileStream stream)
    {
        Span<byte> buffer = stackalloc byte[4096];
        for (var end = stream.Length; end > 0; end -= buffer.Length)
        {
            var block = buffer[..(int)Math.Min(end, buffer.Length)];
            stream.Position = end - block.Length;
            stream.ReadExactly(block);
            if (block.LastIndexOfAny("\r\n"u8) is >= 0 and var last)
            {
                return end - block.Length + last + 1;
            }
        }

        return 0;
    }
}
