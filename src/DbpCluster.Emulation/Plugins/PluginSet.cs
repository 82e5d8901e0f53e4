using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Plugins;

/// <summary>How a process runs its plug-ins.</summary>
/// <param name="Python">The interpreter that the user named, if any.</param>
/// <param name="AssemblyHost">The command that runs <see cref="Plugins.AssemblyHost"/>.</param>
/// <param name="Processes">How many it has of each plug-in.</param>
/// <param name="Folder">The working folder of those processes. If it is empty, that of this process.</param>
/// <param name="Variable">Reads an environment variable.</param>
/// <param name="Print">Shows a line that a plug-in printed.</param>
internal sealed record PluginSettings(
    string? Python, string[] AssemblyHost, int Processes, string Folder, Func<string, string?> Variable, Action<string> Print);

/// <summary>The plug-ins that a command line names, loaded. No other way leads to a plug-in's code.</summary>
internal sealed partial class PluginSet : IDisposable
{
    private const int LargestFile = 200_000_000;

    private readonly List<PluginPool> _pools = [];
    private readonly OrderedDictionary<PluginRecord, string> _paths = [];

    /// <exception cref="BadInputException">One cannot be loaded.</exception>
    public PluginSet(IEnumerable<string> paths, PluginSettings settings, CancellationToken stop)
    {
        Print = settings.Print;
        try
        {
            using var stopping = stop.Register(Dispose);
            foreach (var path in paths)
            {
                stop.ThrowIfCancellationRequested();
                Load(path, settings);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The built-in entries, and those of the plug-ins.</summary>
    public Catalogue Catalogue { get; private set; } = Catalogue.BuiltIn;

    /// <summary>The files, as they were named.</summary>
    public IReadOnlyList<string> Paths => _paths.Values;

    /// <summary>Shows a line that a plug-in printed, behind its file's name.</summary>
    public Action<string> Print { get; set; }

    /// <summary>The built-in entries, and the class that a trial's caller runs itself.</summary>
    public static Catalogue OfTrial(TrialCaller caller)
    {
        var pool = new PluginPool(() => caller, new(PipeMessage.Load), size: 1) { IsOfTrial = true };
        var answer = pool.Describe();
        return Catalogue.BuiltIn.With(
            new(answer.Text!, Sha256: "", DetectorsIn(answer, answer.Text!)) { ReadsPrior = true }, pool);
    }

    public string PathOf(PluginRecord plugin) => _paths[plugin];

    public void Dispose()
    {
        lock (_pools)
        {
            _pools.ForEach(pool => pool.Dispose());
        }
    }

    private static IReadOnlyList<DetectorRecord> DetectorsIn(PipeMessage answer, string source)
    {
        var detectors = answer.Detectors ?? throw new BadInputException($"{source} cannot be loaded: {answer.Text}");
        return detectors.FirstOrDefault(detector => !DetectorName().IsMatch(detector.Name)) is { } misnamed
            ? throw new BadInputException(
                $"{source}: a {misnamed.Noun} is named '{Wording.Excerpt(misnamed.Name)}', but a name must start with a letter, "
                + "and have at most 64 letters, digits and any of - _ . +")
            : detectors;
    }

    private static byte[] Read(string path)
    {
        using var file = InputFile.Open(path);
        if (!file.CanSeek || file.Length > LargestFile)
        {
            throw new BadInputException($"{path}: a plug-in must be a plain file of at most {Wording.Bytes(LargestFile)}.");
        }

        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    private static Func<PluginStart> StartOf(string path, PluginSettings settings) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PY" when PythonInterpreter.Find(settings.Python, settings.Variable) is var python =>
                () => PythonInterpreter.Start(python, path, settings.Folder),
            ".DLL" => () => new(new ProcessStartInfo(settings.AssemblyHost[0], [.. settings.AssemblyHost[1..], path])
            {
                WorkingDirectory = settings.Folder,

                // MathNet would otherwise start a thread for each core, in each of these processes.
                Environment = { ["DOTNET_PROCESSOR_COUNT"] = "1" },
            }),
            _ => throw new BadInputException($"{path}: a plug-in is a Python file (.py) or a compiled .NET assembly (.dll)."),
        };

    [GeneratedRegex(@"\A(?!null\z)[a-z][a-z0-9_.+-]{0,63}\z", RegexOptions.IgnoreCase)]
    private static partial Regex DetectorName();

    // As Python's source spells it, and as an assembly refers to it.
    [GeneratedRegex(@"[.'""]prior\b|get_Prior\0")]
    private static partial Regex UseOfPrior();

    private void Load(string path, PluginSettings settings)
    {
        var (source, name) = (Read(path), Path.GetFileName(path));
        var load = new PipeMessage(PipeMessage.Load) { Text = Path.GetFullPath(path), Source = source };
        var start = StartOf(path, settings);
        var pool = new PluginPool(() => new PluginProcess(start(), line => Print($"{name}: {line}")), load, settings.Processes);
        lock (_pools)
        {
            _pools.Add(pool);
        }

        var answer = pool.Describe();
        var detectors = DetectorsIn(answer, path);
        var imports = new SortedDictionary<string, string>(
            answer.Imports!.ToDictionary(file => file.Key, file => file.Value.Sha256), StringComparer.Ordinal);
        var record = new PluginRecord(name, Convert.ToHexStringLower(SHA256.HashData(source)), detectors, imports)
        {
            ReadsPrior = answer.Imports!.Values.Select(file => file.Bytes ?? []).Append(source)
                .Any(code => UseOfPrior().IsMatch(Encoding.Latin1.GetString(code))),
        };
        if (Catalogue.Plugins.All(loaded => loaded.DifferenceFrom(record) is not null))
        {
            (Catalogue, _paths[record]) = (Catalogue.With(record, pool), path);
        }
    }
}
