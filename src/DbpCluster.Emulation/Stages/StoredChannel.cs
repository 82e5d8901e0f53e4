using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Emulation.Stages;

/// <summary>Reads a scenario's channel file, and takes the scale out of it so that it fits single precision.</summary>
internal static class StoredChannel
{
    /// <summary>
    /// A channel of up to so many values is scaled once. A larger one is scaled as it is used, to hold it only once.
    /// </summary>
    private const long MostHeldValues = 4 << 20;

    // What these three choose is checked by the hash of the values, so a resumed run may find its file in another place.
    public static readonly RuleOption PathOption =
        new("path", Rules.Text(4096).Boxed(), "Of the model file: the file, relative to the scenario.")
        { IsText = true, IsFile = true, Effect = Effect.Figures };

    public static readonly RuleOption Variable =
        new("variable", Rules.Text(4096).Boxed(), "Of the model file: the array, if several could be meant.")
        { IsText = true, Effect = Effect.Figures };

    public static readonly RuleOption Axes =
        new("axes", ListRules.Axes.Boxed(), "Of the model file: the order of the array's axes, if its shape is ambiguous.")
        { Effect = Effect.Figures };

    public static readonly ChoiceOption<Normalization> Normalize =
        new("normalize", "Of the model file: scale each column to energy N, H to NK, or nothing.");

    public static ChannelKind Kind { get; } = new(
        "file",
        setup => setup.Stored switch
        {
            null => throw new InvalidOperationException("The channel file's rows have not come."),
            { Band: null } rows => new SampledChannel(rows, setup.Options.Get(Normalize), setup.Grid.Blocks),
            var rows => new SampledBand(rows, setup.Options.Get(Normalize), setup.Grid.Subcarriers),
        },
        PathOption.Is(null), Variable.Is(null), Axes.Is(null), Normalize.Is(Normalization.User))
    {
        IsSelective = options => ((IReadOnlyList<string>?)options.Get(Axes))?.Contains(ChannelArray.Subcarrier) ?? false,
        Independence = (_, _) => 0,
    };

    /// <summary>Equal for scenarios that name one array of a file, with the same axes or with none.</summary>
    public static object SourceOf(Scenario scenario) => (
        scenario.ChannelOptions.Get(Variable), string.Join(',', (IReadOnlyList<string>?)scenario.ChannelOptions.Get(Axes) ?? []));

    /// <summary>Identifies a channel file by the values that were read from it.</summary>
    public static string Hash(ChannelRows rows, int antennas)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(MemoryMarshal.AsBytes([rows.Users, rows.Rms]));
        hash.AppendData(rows.Band is { } band ? BitConverter.GetBytes(band.Subcarriers) : []);
        foreach (var piece in rows.Pieces(0, antennas))
        {
            hash.AppendData(MemoryMarshal.AsBytes(piece.Span));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>The channel, the order of its axes, and sentences on whatever suggests that it is not the one meant.</summary>
    public static (ChannelRows Rows, string Order, List<string> Cautions) Load(
        Scenario scenario, long mostHeldValues = MostHeldValues)
    {
        var (path, options) = (scenario.Files.First(), scenario.ChannelOptions);
        var array = ChannelFile.Load(
            path, (string?)options.Get(Variable), (IReadOnlyList<string>?)options.Get(Axes), scenario.Antennas, scenario.Users,
            scenario.Grid.Subcarriers);
        if (array.Users < scenario.Users + scenario.Interferers)
        {
            throw new BadInputException(
                $"{path}: {array.Variable} has {array.Users} users. The interferers are taken from those that are not served, so "
                + $"users ({scenario.Users}) and interference.count ({scenario.Interferers}) may add up to no more.");
        }

        var (sizes, column, isReal) = (new double[array.Matrices * array.Users], new Complex[array.Antennas], true);
        for (var index = 0; index < sizes.Length; index++)
        {
            array.CopyColumn(index / array.Users, index % array.Users, 0, column);
            sizes[index] = Rms(MemoryMarshal.Cast<Complex, double>(column)) * Math.Sqrt(2);
            isReal = isReal && Array.TrueForAll(column, entry => entry.Imaginary == 0);
        }

        var rms = Rms(sizes);
        if (!(rms > 0 && double.IsFinite(rms)))
        {
            throw new BadInputException(
                $"{path}: {array.Variable} is {(rms == 0 ? "all zeros" : "too large to square")}, so it is no channel. "
                + "Name another array with channel.variable.");
        }

        var rows = new FileRows(array, sizes, rms) { Band = scenario.IsSelective ? BandOf(array, sizes, rms) : null };
        var values = sizes.Length * ((2L * array.Antennas) + 1);
        return (
            values <= mostHeldValues ? Held(rows, array.Antennas) : rows, $"[{string.Join(", ", array.Axes)}]",
            [.. Cautions(scenario, array, sizes, isReal)]);
    }

    /// <summary>Each user of a sample counts alike in the correlation, however weak it is.</summary>
    private static StoredBand BandOf(ChannelArray array, double[] sizes, double rms)
    {
        var (subcarriers, users) = (array.Subcarriers, array.Users);
        var levels = Enumerable.Range(0, array.Samples * users).Select(at => Rms(
            [.. Enumerable.Range(at / users * subcarriers, subcarriers).Select(
                matrix => sizes[(matrix * users) + (at % users)])]))
            .Select(level => level > 0 ? level : rms).ToArray();
        return StoredBand.Measure(subcarriers, levels.Length * array.Antennas, (response, subcarrier) =>
        {
            var (at, antenna) = Math.DivRem(response, array.Antennas);
            return array[(at / users * subcarriers) + subcarrier, antenna, at % users] / levels[at];
        });
    }

    private static HeldRows Held(ChannelRows rows, int antennas)
    {
        var values = new List<float>();
        foreach (var piece in rows.Pieces(0, antennas))
        {
            values.AddRange(piece.Span);
        }

        return HeldRows.Over(values.ToArray(), rows.Users, rows.Amplitudes.Length, 0, rows.Rms) with { Band = rows.Band };
    }

    private static IEnumerable<string> Cautions(Scenario scenario, ChannelArray array, double[] sizes, bool isReal)
    {
        var subject = $"The channel '{Wording.Excerpt(array.Variable)}' in {Path.GetFileName(scenario.Files.First())}";
        if (array.HasOtherReadings)
        {
            yield return $"{subject} is read as {array.Samples:N0} samples of {array.Users} users, "
                + $"but its shape allows another order. Confirm it with channel.axes: [{string.Join(", ", array.Axes)}].";
        }

        if (scenario is { HasCarrier: true, IsSelective: false } && scenario.ChannelOptions.Get(Axes) is null
            && array.Axes.Count(axis => axis == ChannelArray.Sample) > 1)
        {
            yield return $"{subject} is read without subcarriers. If an axis holds them, call it subcarrier in channel.axes.";
        }

        if (isReal)
        {
            yield return $"{subject} is purely real. If it is one of two parts, name both, as in channel.variable: 'A,B'. "
                + "If an axis holds the parts, call it part in channel.axes.";
        }

        if (sizes.Count(size => size == 0) is > 0 and var silent)
        {
            yield return $"{subject} has {silent:N0} of its {sizes.Length:N0} columns all zero, as where a file was never "
                + "written. Half of such a user's bits are wrong at any SNR.";
        }
    }

    // Scaled by the largest value first, so that no square overflows or vanishes.
    private static double Rms(ReadOnlySpan<double> values)
    {
        double largest = 0, sum = 0;
        foreach (var value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        foreach (var value in values)
        {
            sum += value / largest * (value / largest);
        }

        return largest == 0 ? 0 : largest * Math.Sqrt(sum / values.Length);
    }

    /// <summary>The file's own values, each divided by the RMS of its column when it is asked for.</summary>
    private sealed record FileRows(ChannelArray Source, double[] Sizes, double Rms)
        : ChannelRows(Source.Users, Rms, Array.ConvertAll(Sizes, size => (float)(size / Rms)))
    {
        public override void CopyColumn(int column, int firstAntenna, Span<float> destination)
        {
            Span<Complex> entries = stackalloc Complex[destination.Length / 2];
            Source.CopyColumn(column / Users, column % Users, firstAntenna, entries);
            for (var i = 0; i < entries.Length; i++)
            {
                Scale(entries[i], Sizes[column], destination[(2 * i)..]);
            }
        }

        public override void CopyRow(int antenna, int firstColumn, Span<float> destination)
        {
            for (int i = 0, column = firstColumn; i < destination.Length; i += 2, column++)
            {
                Scale(Source[column / Users, antenna, column % Users], Sizes[column], destination[i..]);
            }
        }

        private static void Scale(Complex entry, double size, Span<float> pair) =>
            (pair[0], pair[1]) = size > 0 ? ((float)(entry.Real / size), (float)(entry.Imaginary / size)) : (0, 0);
    }
}
