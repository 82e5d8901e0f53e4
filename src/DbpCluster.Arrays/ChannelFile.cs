using DbpCluster.Phy;
using static DbpCluster.Arrays.ChannelArray;

namespace DbpCluster.Arrays;

/// <summary>Finds a scenario's channel in a file of arrays.</summary>
internal static class ChannelFile
{
    public static ChannelArray Load(string path, string? variable, IReadOnlyList<string>? axes, int antennas, int users)
    {
        using var file = ArrayFile.Open(path);
        var array = file.Read(variable ?? OnlyCandidate(file));
        var rule = new AxisRule([Sample, Antenna, User], Sample, Misfit, order => $"channel.axes: [{string.Join(", ", order)}]")
        {
            WhenNoneFits = $"Set antennas to the length of its antenna axis ({string.Join(" or ", array.Shape.Distinct())}), "
                + "and users to at most that of its user axis. ",
        };
        var view = AxisOrder.Resolve(file, array, axes, rule);
        array.RequireFinite(path);
        return new ChannelArray(array, view);

        string? Misfit(AxisView reading) =>
            reading.Length(Antenna) != antennas ? $"it has {reading.Length(Antenna)} antennas, but antennas is {antennas}"
            : reading.Length(User) < users ? $"it has only {reading.Length(User)} users, but users is {users}"
            : null;
    }

    /// <remarks>
    /// The scenario's sizes play no part: changing them must never switch to another array. A complex matrix outranks real
    /// ones, which beside it are positions or frequencies, and both outrank real vectors and scalars.
    /// </remarks>
    private static string OnlyCandidate(ArrayFile file)
    {
        var candidates = file.Arrays.Where(info => info.IsNumeric && !info.Shape.Contains(0))
            .GroupBy(info => Math.Min(2, info.Shape.Count(length => length > 1)) + (info.IsComplex ? 1 : 0))
            .MaxBy(rank => rank.Key)?.ToList();
        return candidates switch
        {
            null => throw new BadInputException($"{file.Path} has no array of numbers to be the channel. {file.Listing()}"),
            [var only] => only.Name,
            _ => throw new BadInputException(
                $"{file.Path}: {candidates.Count} arrays could be the channel. " +
                $"Name one, as in channel.variable: {Wording.Excerpt(candidates[0].Name, 200)}\n{file.Listing()}"),
        };
    }
}
