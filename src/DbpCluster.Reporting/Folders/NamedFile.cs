using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The one file that a command's <c>--out</c> names.</summary>
internal static class NamedFile
{
    /// <summary>This name in the current folder, with a number if it is taken.</summary>
    public static string New(string stem, string extension) => Enumerable.Range(1, int.MaxValue)
        .Select(number => number == 1 ? $"{stem}{extension}" : $"{stem}-{number}{extension}").First(name => !Path.Exists(name));

    /// <exception cref="BadInputException">The name is a folder's, or would cost the user a file.</exception>
    public static void RequireFree(string file, bool force, string example)
    {
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
        {
            throw new BadInputException($"--out is '{file}', but must name a file, such as {example}.");
        }

        var name = Path.GetFileName(file);
        if (name != RunFiles.Report && RunFiles.All.Contains(name)
            && File.Exists(Path.Combine(new FileInfo(file).DirectoryName!, RunFiles.Record)))
        {
            throw new BadInputException($"{file} is one of a run's own files, which would be lost. Choose another --out.");
        }

        if (File.Exists(file) && !force)
        {
            throw new BadInputException($"{file} already exists. Choose another --out, or overwrite it with --force.");
        }
    }

    public static void Write(string file, byte[] content)
    {
        try
        {
            new FileInfo(file).Directory!.Create();
            if (Path.HasExtension(file))
            {
                AtomicFile.Write(file, stream => stream.Write(content));
            }
            else
            {
                // A device such as /dev/stdout has no extension, and must be written to rather than replaced.
                File.WriteAllBytes(file, content);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{AtomicFile.Failure(file, error.GetBaseException()).Message} Choose another --out.", error);
        }
    }
}
