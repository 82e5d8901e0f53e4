using DbpCluster.Arrays.Axes;
using DbpCluster.Arrays.Files;
using DbpCluster.Arrays.Storage;
using static DbpCluster.Arrays.Channels.ChannelArray;

namespace DbpCluster.Arrays.Channels;

/// <summary>The array of a file that holds a channel. It is unpacked once, however many scenarios read it.</summary>
internal sealed class ChannelFile(string path, string? variable) : IDisposable
{
    private readonly ArrayFile _file = ArrayFile.Open(path);
    private NumericArray? _array;
    private bool _isChecked;

    /// <summary>A channel's axes, whatever their lengths.</summary>
    public static AxisRule Rule(string key) =>
        new([Sample, Antenna, User], Sample, _ => null, order => $"{key} [{string.Join(", ", order)}]")
        {
            OptionalRepeats = true,
            OnlyIfNamed = [Layer, Subcarrier, ChannelArray.Path],
        };

    /// <summary>The array as a channel of these sizes. Where it has a subcarrier axis, that must be at least so long.</summary>
    public ChannelArray Read(
        IReadOnlyList<string>? axes, int antennas, int users, int subcarriers = 1, int interferers = 0, int layers = 1)
    {
        var array = _array ??= _file.Read(variable ?? OnlyCandidate(_file));
        var rule = Rule("channel.axes:") with
        {
            Misfit = Misfit,
            IsExact = reading => reading.Length(User) == users * (reading.Has(Layer) ? 1 : layers),
            WhenNoneFits = (layers > 1 ? "With layers, name the axes, as in channel.axes: [sample, antenna, user, layer]. " : "")
                + $"Set antennas to the length of its antenna axis ({string.Join(" or ", array.Shape.Distinct())}), "
                + "and users to at most that of its user axis. ",
        };
        var view = AxisOrder.Resolve(_file, array, axes, rule);
        if (view.Has(Subcarrier) && view.Length(Subcarrier) is var stored && stored < subcarriers)
        {
            throw new BadFileException(
                $"{path}: '{array.Name}' has {stored} subcarriers, but the emulated PRBs have {subcarriers}. "
                + (stored >= 12 ? $"Set carrier.prbs to at most {stored / 12}."
                    : "A PRB needs 12. Call that axis sample instead."));
        }

        if (!_isChecked)
        {
            array.RequireFinite(path, skipsMissing: true);
            _isChecked = true;
        }

        var others = axes is null ? AxisReadings.All(array, rule).Count(reading => Misfit(reading) is null) - 1 : 0;
        var kept = array.MayLackValues ? MissingValues.Kept(new(array, view, layers), users + interferers) : null;
        var channel = new ChannelArray(array, view, layers) { HasOtherReadings = others > 0, Kept = kept };
        if (channel.Samples == 0 || channel.Users < users)
        {
            throw new BadFileException(
                $"{path}: '{array.Name}' holds its fill value in so many places that no sample has {users} complete users. "
                + "Lower users, fill the gaps, or leave out an antenna that has no values.");
        }

        return channel.Users >= users + interferers ? channel : throw new BadFileException(
            $"{path}: {array.Name} has {channel.Users} users. The interferers are taken from those that are not served, so "
            + $"users ({users}) and interference.count ({interferers}) may add up to no more.");

        string? Misfit(AxisView reading) =>
            reading.Length(Antenna) != antennas ? $"it has {reading.Length(Antenna)} antennas, but antennas is {antennas}"
            : reading.Has(Layer) && reading.Length(Layer) < layers
                ? $"it has only {reading.Length(Layer)} layers, but layers is {layers}"
            : UsersIn(reading, layers) < users
                ? $"it has only {UsersIn(reading, layers)} users{(layers > 1 ? $" of {layers} layers" : "")}, "
                    + $"but users is {users}"

            // A shape cannot tell layers from users or samples.
            : axes is null && layers > 1
                && (reading.Length(User) != users * layers || array.Shape.Count(length => length > 1) > 3)
                ? "it is not plain where its layers are"
            : null;
    }

    public void Dispose() => _file.Dispose();

    /// <remarks>
    /// The scenario's sizes play no part: changing them must never switch to another array. Cells and struct arrays are
    /// searched only where no matrix lies outside them.
    /// </remarks>
    private static string OnlyCandidate(ArrayFile file)
    {
        var arrays = file.Arrays.Any(info => info.IsNumeric && Rank(info) > 1) ? file.Arrays : file.ArraysAndStacks;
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
    private static int Rank(ArrayEntry info) => Math.Min(2, info.Shape.Count(length => length > 1)) + (info.IsComplex ? 1 : 0);
}
