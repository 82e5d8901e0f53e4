namespace DbpCluster.Testing;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    /// <summary>A file of the public channel data, which is not part of the project. Skips the test without it.</summary>
    public static string OutsideData(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("DBP_TEST_DATA");
        Skip.If(string.IsNullOrEmpty(folder), "Needs DBP_TEST_DATA, the folder of public channel files and MATLAB samples.");
        return Path.Combine(folder, relativePath);
    }

    /// <summary>The Python interpreters to test with, which must have this module. Skips the test without any.</summary>
    public static string[] Pythons(string module)
    {
        var pythons = Environment.GetEnvironmentVariable("DBP_TEST_PYTHON")?.Split(Path.PathSeparator) ?? [];
        Skip.If(pythons is [], $"Needs DBP_TEST_PYTHON: the paths of Python programs that have {module}, listed as in PATH.");
        return pythons;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "DbpCluster.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
