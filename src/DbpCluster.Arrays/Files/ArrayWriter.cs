using System.Runtime.InteropServices;
using DbpCluster.Arrays.Matlab;
using DbpCluster.Arrays.NumPy;

namespace DbpCluster.Arrays.Files;

/// <summary>Streams named arrays of known shapes to a .npz or .mat file, in constant memory.</summary>
/// <remarks>
/// Append each array's values with the last index running fastest, in blocks of any size and in any turns, then call
/// <see cref="Complete"/>. Until then they wait in temporary files, and a file of the output's name is left as it is.
/// </remarks>
internal sealed class ArrayWriter : IDisposable
{
    private readonly string _path;
    private readonly OrderedDictionary<string, (OutputArray Array, FileStream Values)> _spools = [];
    private readonly OrderedDictionary<string, string> _texts = [];

    private ArrayWriter(string path) => _path = path;

    private bool IsMatlab => _path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses a name without a known extension, which is known before any input is read.</summary>
    public static void RequireKnownFormat(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".NPZ" or ".MAT") || Directory.Exists(path))
        {
            throw new BadFileException($"{path}: the output must be a file whose name ends in .npz (NumPy) or .mat (MATLAB).");
        }
    }

    /// <summary>Refuses at once an output that could not be written in the end. Makes its folder if need be.</summary>
    public static ArrayWriter Create(string path, params IReadOnlyList<OutputArray> arrays)
    {
        RequireKnownFormat(path);
        var writer = new ArrayWriter(path);
        if (writer.IsMatlab)
        {
            MatWriter.RequireRoom(path, arrays);
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            foreach (var array in arrays)
            {
                writer._spools.Add(array.Name, (array, writer.CreateSpool()));
            }

            return writer;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            writer.Dispose();
            throw new BadFileException($"{path} cannot be written: {error.Message}", error);
        }
    }

    /// <summary>Takes values of the array's type, or their parts. Doubles are rounded for a single-precision array.</summary>
    public void Append<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var (array, spool) = _spools[name];
        if (array.Type is not (OutputType.Float32 or OutputType.Complex64) || typeof(T) == typeof(float))
        {
            spool.Write(MemoryMarshal.AsBytes(values));
            return;
        }

        var doubles = MemoryMarshal.Cast<T, double>(values);
        var singles = new float[doubles.Length];
        for (var i = 0; i < singles.Length; i++)
        {
            singles[i] = (float)doubles[i];
        }

        spool.Write(MemoryMarshal.AsBytes(singles.AsSpan()));
    }

    /// <summary>Adds a text, which <see cref="ArrayFile.ReadText"/> gives back.</summary>
    public void AddText(string name, string text) => _texts.Add(name, text);

    /// <summary>Puts the output under its name, replacing any file that is there.</summary>
    public void Complete()
    {
        foreach (var (array, values) in _spools.Values)
        {
            if (values.Length != array.Bytes)
            {
                throw new InvalidOperationException($"'{array.Name}' got {values.Length} of its {array.Bytes} bytes.");
            }

            values.Position = 0;
        }

        var partial = TemporaryName();
        try
        {
            using (var output = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                Action<FileStream, IEnumerable<(OutputArray, FileStream)>, IReadOnlyDictionary<string, string>> write =
                    IsMatlab ? MatWriter.Write : NpzWriter.Write;
                write(output, _spools.Values, _texts);
            }

            File.Move(partial, _path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
            Dispose();
        }
    }

    public void Dispose()
    {
        foreach (var (_, values) in _spools.Values)
        {
            try
            {
                values.Dispose();
            }
            catch (IOException)
            {
                // On a full disk the last flush fails too. Its bytes are not needed, and the other spools must still go.
            }
        }
    }

    // Beside the output, because the system's temporary folder is often small, or in memory.
    private string TemporaryName() =>
        Path.Combine(Path.GetDirectoryName(Path.GetFullPath(_path))!, $".dbp-{Guid.NewGuid():N}.tmp");

    private FileStream CreateSpool()
    {
        // Unix keeps an open file that has no name, so nothing is left even if the process is killed.
        var (name, isWindows) = (TemporaryName(), OperatingSystem.IsWindows());
        var options = isWindows ? FileOptions.DeleteOnClose : FileOptions.None;
        var spool = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, options);
        if (!isWindows)
        {
            File.Delete(name);
        }

        return spool;
    }
}
