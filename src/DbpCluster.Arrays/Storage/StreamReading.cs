namespace DbpCluster.Arrays.Storage;

/// <summary>Reading from streams that may be unable to seek.</summary>
internal static class StreamReading
{
    public static byte[] ReadBytes(this Stream stream, int count)
    {
        var bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static void Skip(this Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            stream.Seek(count, SeekOrigin.Current);
            return;
        }

        var scrap = new byte[Math.Min(count, 1 << 16)];
        for (var left = count; left > 0; left -= scrap.Length)
        {
            stream.ReadExactly(scrap, 0, (int)Math.Min(left, scrap.Length));
        }
    }
}
