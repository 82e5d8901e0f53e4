using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Offline;

/// <summary>Finds a command's arrays: in its input file, or in files of their own, since .npy and CSV hold only one.</summary>
internal sealed class InputArrays(string path) : IDisposable
{
    private readonly List<ArrayFile> _files = [ArrayFile.Open(path)];

    public bool Has(string name) => _files[0].Contains(name);

    /// <param name="usual">The array's documented name.</param>
    /// <param name="option">The option that gives another.</param>
    /// <param name="given">That option's value: an array of the input file, or else a file.</param>
    /// <param name="isMain">Whether a nameless array in the input file is this one.</param>
    /// <param name="hint">Follows the advice if the array is missing.</param>
    public NamedArray Read(string usual, string option, string? given, bool isMain = false, string hint = "")
    {
        var file = _files[0];
        if (given is not null && (file.Contains(given) || !LooksLikeFile(given)))
        {
            return new(file, file.Read(given));
        }

        if (given is not null)
        {
            _files.Add(file = ArrayFile.Open(given));
        }

        var only = file.Arrays is [var one] && (given is not null || (isMain && one.Name == ArrayEntry.UnnamedArray))
            ? one.Name
            : null;
        if (only is null && !file.Contains(usual))
        {
            var near = file.ArraysAndElements.FirstOrDefault(
                info => info.Name.Split('.', '/')[^1].Equals(usual, StringComparison.OrdinalIgnoreCase));
            var advice = given is not null ? "Save the array under that name, or alone."
                : near is not null ? $"Did you mean {option} {Wording.Quoted(near.Name)}?"
                : $"Give {option} {(option == DetectOptions.NoiseOption ? "a value, " : "")}an array's name, or its file.";
            throw new BadInputException($"{file.Path} has no array '{usual}'. {advice}{hint} {file.Listing()}");
        }

        return new(file, file.Read(only ?? usual));
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());

    // A missing y.npy is better reported as a missing file than as a missing array.
    private static bool LooksLikeFile(string word) =>
        File.Exists(word)
            || Path.GetExtension(word).ToUpperInvariant() is ".NPY" or ".NPZ" or ".MAT" or ".CSV" or ".H5" or ".HDF5" or ".TXT";
}
