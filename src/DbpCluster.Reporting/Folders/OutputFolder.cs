using System.Globalization;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The folder that a command writes its results to. No other process can take it until it is disposed.</summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>Where new folders go.</summary>
    public const string Results = "results";

    private const int LongestName = 40;

    private readonly IDisposable _lock;
    private readonly IReadOnlyList<string> _files;
    private readonly List<string> _madeFolders;
    private bool _cleared;

    private OutputFolder(string path, IDisposable held, IReadOnlyList<string> files, List<string> madeFolders) =>
        (Path, _lock, _files, _madeFolders) = (path, held, files, madeFolders);

    public string Path { get; }

    /// <param name="folder">The value of <c>--out</c>, or null for a new folder under results/.</param>
    /// <param name="name">Any text. A new folder is named after it and the time.</param>
    /// <param name="force">Whether earlier results may be removed.</param>
    /// <param name="files">The names of all files that the command may write. No other file is touched.</param>
    /// <exception cref="BadInputException">The folder holds earlier results, is in use or cannot be written.</exception>
    public static OutputFolder Create(string? folder, string name, bool force, IReadOnlyList<string> files)
    {
        var output = folder is null ? CreateUnder(Results, name, DateTime.Now, files) : Open(folder, files);
        return output.Prepare(() =>
        {
            output.Clear(force);
            return output;
        });
    }

    /// <summary>Takes the folder with whatever it holds, and makes it if need be.</summary>
    public static OutputFolder Open(string folder, IReadOnlyList<string> files) =>
        TryOpen(folder, files) ?? throw new BadInputException(
            $"{folder} is being written by another dbp. Wait until that one ends, or choose another --out.");

    public static OutputFolder CreateUnder(string parent, string name, DateTime time, IReadOnlyList<string> files)
    {
        var words = string.Concat(name.Take(LongestName).Select(c => char.IsLetterOrDigit(c) ? c : ' '));
        var stem = string.Join('-', [time.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture),
            .. words.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        for (var number = 1; ; number++)
        {
            var path = System.IO.Path.Combine(parent, number == 1 ? stem : $"{stem}-{number}");
            if (!System.IO.Path.Exists(path) && TryOpen(path, files) is { } output)
            {
                return output;
            }
        }
    }

    public string PathOf(string file) => System.IO.Path.Combine(Path, file);

    /// <summary>Writes or replaces a file in one step.</summary>
    public void Write(string file, string text) => AtomicFile.Write(PathOf(file), text);

    /// <summary>Makes sure that the folder holds no earlier results, and can be written.</summary>
    public void Clear(bool force)
    {
        var earlier = _files.FirstOrDefault(file => System.IO.Path.Exists(PathOf(file)));
        if (earlier is not null && !force)
        {
            var resume = earlier == RunFiles.Record ? ", continue a run with --resume" : "";
            throw new BadInputException(
                $"{Path} already holds results ({earlier}). Choose another --out{resume}, or overwrite them with --force.");
        }

        _cleared = earlier is not null;
        DeleteFiles();
        Write(_files[0], "");
        File.Delete(PathOf(_files[0]));
    }

    /// <summary>Runs the first steps in the folder. If they fail it is released, and a failure to write is bad input.</summary>
    public T Prepare<T>(Func<T> steps)
    {
        try
        {
            return steps();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or BadInputException)
        {
            Dispose();
            if (error is BadInputException)
            {
                throw;
            }

            throw Unwritable(Path, error);
        }
    }

    /// <summary>Removes what was written and the folders that were made, for work that could not begin.</summary>
    /// <remarks>Files that replaced earlier ones stay, since one of those may have been the only copy of the scenario.</remarks>
    public void Discard()
    {
        if (!_cleared)
        {
            DeleteFiles();
        }

        Dispose();
        foreach (var folder in _madeFolders.TakeWhile(folder => !Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            Directory.Delete(folder);
        }
    }

    public void Dispose() => _lock.Dispose();

    private static OutputFolder? TryOpen(string folder, IReadOnlyList<string> files)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new BadInputException($"'{folder}' is not a folder. Give --out the name of a folder, which need not exist yet.");
        }

        try
        {
            List<string> missing = [];
            for (var step = new DirectoryInfo(folder); step is { Exists: false }; step = step.Parent)
            {
                missing.Add(step.FullName);
            }

            Directory.CreateDirectory(folder);
            return FolderLock.TryTake(folder) is { } held ? new OutputFolder(folder, held, files, missing) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(folder, error);
        }
    }

    private static BadInputException Unwritable(string folder, Exception cause) =>
        new($"Results cannot be written to {folder}: {cause.GetBaseException().Message.TrimEnd('.')}. "
            + "Choose another folder with --out.", cause);

    private void DeleteFiles()
    {
        foreach (var path in _files.Select(PathOf).Where(path => Directory.Exists(System.IO.Path.GetDirectoryName(path))))
        {
            AtomicFile.Delete(path);
        }
    }
}
