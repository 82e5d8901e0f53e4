using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Finds Python, and starts it as a plug-in's process.</summary>
internal static class PythonInterpreter
{
    public const string Variable = "DBP_PYTHON";

    private const string Resources = "python/";
    private const string Advice = $"Name Python 3.10 or later with --python or {Variable}.";

    // The nodes already keep every core busy, and a sum's rounding would depend on the number of threads.
    private static readonly string[] ThreadCounts =
    [
        "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS", "NUMBA_NUM_THREADS",
    ];

    private static readonly string[] Endings = OperatingSystem.IsWindows() ? [".exe", ""] : [""];

    /// <summary>The module <c>dbpcluster</c>: the text of each of its files, by name.</summary>
    private static byte[] Module => field ??= Encoding.UTF8.GetBytes(new JsonObject(
        from resource in typeof(PythonInterpreter).Assembly.GetManifestResourceNames()
        where resource.StartsWith(Resources, StringComparison.Ordinal)
        select KeyValuePair.Create(resource[Resources.Length..], (JsonNode?)TextOf(resource))).ToJsonString() + "\n");

    /// <summary>The path of the interpreter that was named, or else of the usual one.</summary>
    /// <remarks>
    /// A bare name is looked for on the PATH alone. .NET would take a file of the working folder first. Each folder is tried
    /// with both usual names before the next, since a virtual environment on Windows has no python3.
    /// </remarks>
    /// <exception cref="BadInputException">There is none.</exception>
    public static string Find(string? named, Func<string, string?> variable)
    {
        var (name, source) = named is [_, ..] ? (named, "--python") : (variable(Variable), Variable);
        string[] names = name is [_, ..] ? [name] : ["python3", "python"];
        var folders = (variable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        var paths =
            from folder in Path.GetFileName(names[0]) == names[0] ? folders : [""]
            from one in names
            from ending in Endings
            select Path.Combine(folder, one + ending);
        return paths.FirstOrDefault(File.Exists) is { } found
            ? Path.GetFullPath(found)
            : throw new BadInputException(name is [_, ..]
                ? $"{source} is '{Wording.Excerpt(name, 300)}', but there is no such program. {Advice}"
                : $"A plug-in in Python needs an interpreter, but there is no python3 or python on the PATH. {Advice}");
    }

    /// <summary>The module is sent to it as a line of JSON, so it is this release's, and needs no file.</summary>
    /// <remarks>It is too long for the environment, where Windows allows 32,767 characters.</remarks>
    public static PluginStart Start(string python, string plugin, string folder)
    {
        // The last two words are for whoever lists the processes.
        var start = new ProcessStartInfo(
            python, ["-u", "-c", "import os; exec(os.environ.pop('DBP_BOOT'))", "dbpcluster", plugin]);
        start.WorkingDirectory = folder;
        start.Environment["DBP_BOOT"] = TextOf($"{Resources}_boot");
        Array.ForEach(ThreadCounts, name => start.Environment[name] = "1");
        start.Environment["PYTHONIOENCODING"] = "utf-8:backslashreplace";
        start.Environment["PYTHONHASHSEED"] = "0";
        return new(start, Module);
    }

    private static string TextOf(string resource)
    {
        using var reader = new StreamReader(typeof(PythonInterpreter).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
