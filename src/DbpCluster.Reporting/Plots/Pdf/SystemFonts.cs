namespace DbpCluster.Reporting.Plots.Pdf;

/// <summary>Finds the machine's TrueType fonts whose letters are as wide as Helvetica's, which layouts are measured in.</summary>
internal static class SystemFonts
{
    private static readonly string[] FileNames = ["LiberationSans-Regular.ttf", "Arial.ttf"];

    /// <summary>Their files, the preferred first. There may be none.</summary>
    public static IEnumerable<string> LikeHelvetica()
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] folders =
        [
            "/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts",
            Environment.GetFolderPath(Environment.SpecialFolder.Fonts), Path.Join(home, ".local", "share", "fonts"),
        ];

        // The depth is limited because a link among the folders may lead in a circle.
        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 4,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        return from name in FileNames
               from folder in folders.Where(Directory.Exists)
               from file in Directory.EnumerateFiles(folder, name, search).Order(StringComparer.Ordinal)
               select file;
    }
}
