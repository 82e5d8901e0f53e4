using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Axes;
using DbpCluster.Arrays.Channels;
using DbpCluster.Arrays.Files;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Offline;

/// <summary>An array that a command needs, and the file in which it was found.</summary>
internal sealed record NamedArray(ArrayFile File, NumericArray Array)
{
    public const string Vector = "vector";
    public const string Antenna = ChannelArray.Antenna;
    public const string User = ChannelArray.User;

    public string Subject => $"{File.Path}: '{Array.Name}' ({Array.ShapeText})";

    /// <summary>The lengths of the axes that have more than one value.</summary>
    public int[] LongAxes => [.. Array.Shape.Where(length => length != 1)];

    /// <summary>Axis names as an option gives them, with commas between.</summary>
    public static string[]? Order(string? typed) => typed?.Trim('[', ']', '(', ')').Split(',', StringSplitOptions.TrimEntries);

    /// <summary>A rule under which any order but that of <paramref name="names"/> must be asked for with the option.</summary>
    public static AxisRule Rule(string option, string[] names, Func<AxisView, string?> misfit) =>
        new(names, Vector, misfit, order => $"{option} {string.Join(',', order)}") { NamesAreDefaultOrder = true };

    public AxisView Axes(IReadOnlyList<string>? order, AxisRule rule) => AxisOrder.Resolve(File, Array, order, rule);

    /// <summary>Refuses the first value that is not a real number which <paramref name="suits"/>.</summary>
    /// <remarks>A variance that was worked out in complex arithmetic keeps an imaginary part of the size of its rounding.</remarks>
    public void RequireReal(Func<double, bool> suits, string expected)
    {
        for (var offset = 0; offset < Array.Count; offset++)
        {
            var value = Array.At(offset);
            if (!suits(value.Real) || !(Math.Abs(value.Imaginary) <= 1e-3 * Math.Abs(value.Real)))
            {
                throw new BadInputException($"{File.Path}: {Array.ElementName(offset)} is {Shown(value)}, but must be {expected}.");
            }
        }
    }

    private static string Shown(Complex value) =>
        value.Imaginary == 0 ? $"{value.Real:G6}" : $"{value.Real:G6}{(value.Imaginary < 0 ? "" : "+")}{value.Imaginary:G6}i";
}
