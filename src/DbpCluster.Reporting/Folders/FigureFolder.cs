namespace DbpCluster.Reporting.Folders;

/// <summary>A run's figures/. A user may keep other files there, so only those with dbp's mark are replaced or removed.</summary>
internal static class FigureFolder
{
    public const string Name = "figures";
    private const string Mark = "<!-- Written with the report, and replaced with it. -->";

    /// <summary>Puts these SVG figures in the place of the earlier ones.</summary>
    public static void Write(string run, IEnumerable<(string Name, string Svg)> figures)
    {
        Clear(run);
        var folder = Path.Combine(run, Name);
        foreach (var (name, svg) in File.Exists(folder) ? [] : figures)
        {
            var path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.svg");
            if (!Path.Exists(path))
            {
                AtomicFile.Write(path, $"{Mark}\n{svg}");
            }
        }
    }

    public static void Clear(string run)
    {
        var folder = new DirectoryInfo(Path.Combine(run, Name));
        var own = folder.Exists ? Array.FindAll(folder.GetFiles("*.svg"), IsMarked) : [];
        Array.ForEach(own, file => AtomicFile.Delete(file.FullName));
        if (own.Length > 0 && folder.LinkTarget is null && !folder.EnumerateFileSystemInfos().Any())
        {
            folder.Delete();
        }
    }

    private static bool IsMarked(FileInfo file) =>
        file is { LinkTarget: null, Length: > 0 } && File.ReadLines(file.FullName).First() == Mark;
}
