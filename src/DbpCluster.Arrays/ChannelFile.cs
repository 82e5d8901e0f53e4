using DbpCluster.Arrays.Storage;
using static DbpCluster.Arrays.ChannelArray;

namespace DbpCluster.Arrays;

/// <summary>Finds a scenario's channel in a file of arrays.</summary>
internal static class ChannelFile
{
    /// <summary>A channel's axes, whatever their lengths.</summary>
    public static AxisRule Rule(string key) =>
        new([Sample, Antenna, User], Sample, _ => null, order => $"{key} [{string.Join(", ", order)}]")
        {
            OptionalRepeats = true,
            OnlyIfNamed = [Subcarrier],
        };

    /// <remarks>An array with a subcarrier axis must have at least so many subcarriers.</remarks>
    public static ChannelArray Load(
        string path, string? variable, IReadOnlyList<string>? axes, int antennas, int users, int subcarriers = 1)
    {
        using var file = ArrayFile.Open(path);
        var array = file.Read(variable ?? OnlyCandidate(file));
        var rule = Rule("channel.axes:") with
        {
            Misfit = Misfit,
            IsExact = reading => reading.Length(User) == users,
            WhenNoneFits = $"Set antennas to the length of its antenna axis ({string.Join(" or ", array.Shape.Distinct())}), "
                + "and users to at most that of its user axis. ",
        };
        var view = AxisOrder.Resolve(file, array, axes, rule);
        if (view.Has(Subcarrier) && view.Length(Subcarrier) is var stored && stored < subcarriers)
        {
            throw new BadFileException(
                $"{path}: '{array.Name}' has {stored} subcarriers, but the emulated PRBs have {subcarriers}. "
                + (stored >= 12 ? $"Set carrier.prbs to at most {stored / 12}."
                    : "A PRB needs 12. Call that axis sample instead."));
        }

        array.RequireFinite(path);
        var others = axes is null ? AxisReadings.All(array, rule).Count(reading => Misfit(reading) is null) - 1 : 0;
        return new ChannelArray(array, view) { HasOtherReadings = others > 0 };

        string? Misfit(AxisView reading) =>
            reading.Length(Antenna) != antennas ? $"it has {reading.Length(Antenna)} antennas, but antennas is {antennas}"
            : reading.Length(User) < users ? $"it has only {reading.Length(User)} users, but users is {users}"
            : null;
    }

    /// <remarks>
    /// The scenario's sizes play no part: changing them must never switch to another array. Cells and struct arrays are
    /// searched only where no matrix lies outside them.
    /// </remarks>
    private static string OnlyCandidate(ArrayFile file)
    {
        var arrays = file.Arrays.Any(info => info.IsNumeric && Rank(info) > 1) ? file.Arrays : file.ArraysAndElements;
        var candidates = arrays.Where(info => info.IsNumeric && !info.Shape.Contains(0))
            .GroupBy(info => (Rank(info), !info.IsGuess)).MaxBy(rank => rank.Key)?.ToList();
        return candidates switch
        {
            null => throw new BadFileException($"{file.Path} has no array of numbers to be the channel. {file.Listing()}"),
            [var only] => only.Name,
            _ => throw new BadFileException(
                $"{file.Path}: {candidates.Count} arrays could be the channel. {Advice()}\n{file.Listing()}"),
        };

        // One of two real arrays of a shape is more likely half a channel than a whole one.
        string Advice() => candidates.Skip(1).FirstOrDefault(other => ComplexPairs.AreParts(candidates[0], other)) is { } twin
            ? "If two are its real and its imaginary part, name them in that order, as in " +
                $"channel.variable: {Wording.Quoted($"{candidates[0].Name},{twin.Name}")}. Otherwise name one."
            : $"Name one, as in channel.variable: {Wording.Quoted(candidates[0].Name)}";
    }

    /// <summary>
    /// A complex matrix outranks real ones, which beside it are positions or frequencies, and both outrank vectors.
    /// </summary>
    private static int Rank(ArrayInfo info) => Math.Min(2, info.Shape.Count(length => length > 1)) + (info.IsComplex ? 1 : 0);
}
