using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Security.Cryptography;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Loads a plug-in's assembly, and the libraries from its folder, as they were when dbp started.</summary>
/// <remarks><c>dbpcluster/_imports.py</c> is the same for a plug-in in Python.</remarks>
/// <param name="load">The request to load it.</param>
internal sealed class PinnedAssemblies(PipeMessage load)
{
    private readonly string _folder = Path.GetDirectoryName(load.Text)!;
    private bool _isSealed = load.Imports is not null;

    /// <summary>The libraries, by the names of their files.</summary>
    public Dictionary<string, PinnedFile> Files { get; } = load.Imports ?? [];

    /// <summary>Loads it anew, so that its static fields are shared with no other load.</summary>
    public Assembly Load()
    {
        var context = new AssemblyLoadContext(load.Text);
        context.Resolving += (_, name) =>
            $"{name.Name}.dll" is var file && IsOwn(file) ? Load(context, file, Pinned(file)) : null;
        context.ResolvingUnmanagedDll += (_, name) => NativeFile(name) is { } file ? NativeLibrary.Load(Checked(file)) : 0;
        return Load(context, Path.GetFileName(load.Text)!, load.Source!);
    }

    /// <summary>Ends the search for its libraries. One that is asked for later was not hashed, and is refused.</summary>
    public void Seal() => _isSealed = true;

    private static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private Assembly Load(AssemblyLoadContext context, string file, byte[] image)
    {
        using var symbols = Path.Join(_folder, Path.ChangeExtension(file, ".pdb")) is var pdb && File.Exists(pdb)
            ? File.OpenRead(pdb)
            : null;
        var assembly = context.LoadFromStream(new MemoryStream(image), symbols);
        if (!_isSealed)
        {
            // .NET would load a library only when its code is first called, which is after the hashes are recorded.
            foreach (var name in assembly.GetReferencedAssemblies().Where(name => IsOwn($"{name.Name}.dll")))
            {
                context.LoadFromAssemblyName(name);
            }

            using var reader = new PEReader(new MemoryStream(image));
            var metadata = reader.GetMetadataReader();
            Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.ModuleRef))
                .Select(row => metadata.GetString(metadata.GetModuleReference(MetadataTokens.ModuleReferenceHandle(row)).Name))
                .Select(NativeFile).OfType<string>().ToList().ForEach(native => Pinned(native));
        }

        return assembly;
    }

    private bool IsOwn(string file) => Files.ContainsKey(file) || File.Exists(Path.Join(_folder, file));

    private string? NativeFile(string name) => Array.Find<string>(
        OperatingSystem.IsWindows() ? [name, $"{name}.dll"] : [name, $"lib{name}.so", $"{name}.so", $"lib{name}.dylib"], IsOwn);

    private byte[] Pinned(string file)
    {
        if (!_isSealed && !Files.ContainsKey(file) && File.ReadAllBytes(Path.Join(_folder, file)) is var bytes)
        {
            Files[file] = new(HashOf(bytes), bytes);
        }

        return Files.GetValueOrDefault(file)?.Bytes ?? throw new InvalidDataException(
            $"it loads {file} only while it detects, so that file has no hash. Reference it, or load it in the constructor.");
    }

    /// <summary>The path of a native library, which the system loads from its file alone.</summary>
    private string Checked(string file) =>
        Path.Join(_folder, file) is var path && File.ReadAllBytes(path).AsSpan().SequenceEqual(Pinned(file))
            ? path
            : throw new InvalidDataException($"{file} has changed since dbp started. Restore it, or start anew.");
}
