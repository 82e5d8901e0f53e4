using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Offline;

/// <summary>The file of arrays that <c>--out</c> names.</summary>
/// <param name="Path">Its name, which ends in .npz or .mat.</param>
/// <param name="Force">Whether it may replace an earlier file.</param>
internal sealed record OutputFile(string Path, bool Force)
{
    public string Option { get; init; } = "--out";

    /// <summary>Refuses a name of no known format, and all that <see cref="RequireUnused"/> does.</summary>
    public void RequireFree(params IEnumerable<string?> inputs)
    {
        ArrayWriter.RequireKnownFormat(Path);
        RequireUnused(inputs);
    }

    /// <summary>Refuses an output that would cost the user a file. Not even <c>--force</c> lets it replace an input.</summary>
    public void RequireUnused(IEnumerable<string?> inputs)
    {
        if (!File.Exists(Path))
        {
            return;
        }

        if (inputs.Any(input => InputFile.IsSame(input, Path)))
        {
            throw new BadInputException($"{Path} is also an input, which would be lost. Choose another {Option}.");
        }

        if (!Force)
        {
            throw new BadInputException($"{Path} already exists. Choose another {Option}, or overwrite it with --force.");
        }
    }

    /// <summary>Writes the arrays. If <paramref name="append"/> fails or is stopped, the disk stays as it was.</summary>
    public void Write(IReadOnlyList<OutputArray> arrays, Action<ArrayWriter> append)
    {
        using var writer = ArrayWriter.Create(Path, arrays);
        append(writer);

        // Another command may have taken the name meanwhile.
        RequireFree();
        writer.Complete();
    }
}
