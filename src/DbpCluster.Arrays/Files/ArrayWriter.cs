using System.Numerics;
using System.Runtime.CompilerServices;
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
    private readonly bool _isMatlab;
    private readonly OrderedDictionary<string, (OutputArray Array, FileStream Values)> _spools = [];
    private readonly OrderedDictionary<string, string> _texts = [];

    private ArrayWriter(string path, bool isMatlab) => (_path, _isMatlab) = (path, isMatlab);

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
        var writer = new ArrayWriter(path, path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase));
        if (writer._isMatlab)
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

    public void Append(string name, ReadOnlySpan<float> values) => Append(name, OutputType.Float32, values);

    /// <summary>Rounds the values if the array is of single precision.</summary>
    public void Append(string name, ReadOnlySpan<double> values) =>
        AppendDoubles(name, OutputType.Float64, OutputType.Float32, values);

    public void Append(string name, ReadOnlySpan<byte> values) => Append(name, OutputType.UInt8, values);

    public void Append(string name, ReadOnlySpan<long> values) => Append(name, OutputType.Int64, values);

    /// <summary>Appends single-precision complex values, given as [value][re, im].</summary>
    public void AppendPairs(string name, ReadOnlySpan<float> parts) => Append(name, OutputType.Complex64, parts);

    /// <summary>Rounds the values if the array is of single precision.</summary>
    public void Append(string name, ReadOnlySpan<Complex> values) =>
        AppendDoubles(name, OutputType.Complex128, OutputType.Complex64, MemoryMarshal.Cast<Complex, double>(values));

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
                if (_isMatlab)
                {
                    MatWriter.Write(output, _spools.Values, _texts);
                }
                else
                {
                    NpzWriter.Write(output, _spools.Values, _texts);
                }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AppendDoubles(string name, OutputType wide, OutputType narrow, ReadOnlySpan<double> values)
    {
        if (_spools[name].Array.Type == wide)
        {
            Append(name, wide, values);
            return;
        }

        Span<float> block = stackalloc float[1024];
        for (int count; (count = Math.Min(block.Length, values.Length)) > 0; values = values[count..])
        {
            for (var i = 0; i < count; i++)
            {
                block[i] = (float)values[i];
            }

            Append<float>(name, narrow, block[..count]);
        }
    }

    private void Append<T>(string name, OutputType type, ReadOnlySpan<T> block)
        where T : unmanaged
    {
        var (array, values) = _spools[name];
        var bytes = MemoryMarshal.AsBytes(block);
        if (type != array.Type || values.Position + bytes.Length > array.Bytes)
        {
            throw new InvalidOperationException(
                $"These {type} values do not fit '{name}', {Wording.Shape(array.Shape)} {array.Type}.");
        }

        values.Write(bytes);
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
