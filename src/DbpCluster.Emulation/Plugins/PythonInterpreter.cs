using System.Diagnostics;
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

    private static readonly string[] Endings = OperatingSystem.IsWindows() ? ["", ".exe"] : [""];

    /// <summary>The module <c>dbpcluster</c>: the text of each of its files, by name.</summary>
    private static JsonObject Module => field ??= new(
        from resource in typeof(PythonInterpreter).Assembly.GetManifestResourceNames()
        where resource.StartsWith(Resources, StringComparison.Ordinal)
        select KeyValuePair.Create(resource[Resources.Length..], (JsonNode?)TextOf(resource)));

    /// <summary>The path of the interpreter that was named, or else of the usual one.</summary>
    /// <remarks>A bare name is looked for on the PATH alone. .NET would take a file of the working folder first.</remarks>
    /// <exception cref="BadInputException">There is none.</exception>
    public static string Find(string? named)
    {
        var (name, source) = named is [_, ..] ? (named, "--python") : (Environment.GetEnvironmentVariable(Variable), Variable);
        string[] names = name is [_, ..] ? [name] : ["python3", "python"];
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        var paths =
            from one in names
            from folder in Path.GetFileName(one) == one ? folders : [""]
            from ending in Endings
            select Path.Combine(folder, one + ending);
        return paths.FirstOrDefault(File.Exists) is { } found
            ? Path.GetFullPath(found)
            : throw new BadInputException(name is [_, ..]
                ? $"{source} is '{Wording.Excerpt(name, 300)}', but there is no such program. {Advice}"
                : $"A plug-in in Python needs an interpreter, but there is no python3 on the PATH. {Advice}");
    }

    /// <summary>The module goes along in the environment, so it is this release's, and needs no file.</summary>
    public static ProcessStartInfo Start(string python, string plugin)
    {
        // The last two words are for whoever lists the processes.
        var start = new ProcessStartInfo(
            python, ["-u", "-c", "import os; exec(os.environ.pop('DBP_BOOT'))", "dbpcluster", plugin]);
        lock (ThreadCounts)
        {
            (start.Environment["DBP_BOOT"], start.Environment["DBP_MODULE"]) = ((string?)Module["_boot"], Module.ToJsonString());
        }

        Array.ForEach(ThreadCounts, name => start.Environment[name] = "1");
        start.Environment["PYTHONIOENCODING"] = "utf-8:backslashreplace";
        start.Environment["PYTHONHASHSEED"] = "0";
        return start;
    }

    private static string TextOf(string resource)
    {
        using var reader = new StreamReader(typeof(PythonInterpreter).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
