using System.Globalization;
using DbpCluster.Arrays;
using DbpCluster.Emulation;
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
    private Destination _destination = new(null);

    private OutputFolder(string path, IDisposable held, IReadOnlyList<string> files, List<string> madeFolders)
    {
        (Path, _lock, _files, _madeFolders) = (path, held, files, madeFolders);
        Earlier = files.FirstOrDefault(file => System.IO.Path.Exists(PathOf(file)));
    }

    public string Path { get; }

    /// <summary>The first of the command's files that the folder held when it was taken, if any.</summary>
    public string? Earlier { get; }

    /// <summary>Takes the folder, and makes it if need be. Nothing in it is changed.</summary>
    /// <param name="destination">The folder, and what may happen to results in it.</param>
    /// <param name="name">Any text. A new folder is named after it and the time.</param>
    /// <param name="files">The names of all files that the command may write, first the one from which it can resume.</param>
    /// <exception cref="BadInputException">The folder holds earlier results, is in use or cannot be written.</exception>
    public static OutputFolder Take(Destination destination, string name, IReadOnlyList<string> files)
    {
        var output = destination.Folder is not { } folder
            ? CreateUnder(destination.Parent, name, DateTime.Now, files)
            : TryOpen(folder, files) ?? throw new BadInputException(
                $"{folder} is being written by another dbp. Wait until that one ends, or choose another --out.");
        output._destination = destination;
        return output.Prepare(() =>
        {
            var canResume = output.Earlier == files[0];
            if (output.Earlier is { } earlier && destination.Earlier != EarlierResults.Replace
                && !(canResume && destination.Earlier == EarlierResults.Continue))
            {
                var lack = destination.Earlier == EarlierResults.Continue ? $", but no {files[0]} to resume from" : "";
                throw new BadInputException($"{output.Path} already holds results ({earlier}){lack}. "
                    + $"Choose another --out{(canResume ? ", continue with --resume" : "")}, or overwrite them with --force.");
            }

            AtomicFile.RequireWritable(output.PathOf(files[0]));
            return output;
        });
    }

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

    /// <summary>Replaces files that belong together, but none until all are written. One without a text is removed.</summary>
    public void Replace(params IReadOnlyList<(string File, string? Text)> files)
    {
        foreach (var (file, text) in files)
        {
            KeepIfInput(PathOf(file), text);
        }

        AtomicFile.Write([.. files.Select(file => (PathOf(file.File), file.Text))]);
    }

    /// <summary>Copies a file that the command read into this folder, before its place gets another text or none.</summary>
    public void KeepIfInput(string path, string? newText)
    {
        if (_destination.Inputs.Any(input => InputFile.IsSame(input, path))
            && (newText is null || new FileInfo(path).Length > 4L * newText.Length || File.ReadAllText(path) != newText))
        {
            var copy = Enumerable.Range(1, int.MaxValue)
                .Select(number => PathOf($"input{(number == 1 ? "" : number)}-{System.IO.Path.GetFileName(path)}"))
                .First(name => !System.IO.Path.Exists(name));
            File.Copy(path, copy);
            _destination.Tell($"A result takes the name of the input {path}, which is kept as {copy}.");
        }
    }

    /// <summary>Runs the first steps in the folder. If they fail it is released, and a failure to write is bad input.</summary>
    public T Prepare<T>(Func<T> steps)
    {
        try
        {
            return steps();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || error.IsBadInput())
        {
            Dispose();
            if (error.IsBadInput())
            {
                throw;
            }

            throw Unwritable(Path, error);
        }
    }

    /// <summary>Removes what was written and the folders that were made, for work that could not begin.</summary>
    /// <remarks>A folder that held results before is left alone.</remarks>
    public void Discard()
    {
        if (Earlier is null)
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
            throw new BadInputException(
                $"'{folder}' is not a folder. Give --out the name of a folder, which need not exist yet.");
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
