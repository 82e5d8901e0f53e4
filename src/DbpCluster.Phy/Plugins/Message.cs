using System.Numerics;
using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Plugins;

/// <summary>Named arrays that cross the interconnect. Each has the batch's blocks as its first axis.</summary>
/// <remarks>The last index runs fastest. Every value is payload, and is rounded to a number format.</remarks>
public sealed class Message
{
    internal OrderedDictionary<string, Entry> Arrays { get; } = [];

    /// <summary>The names of its arrays.</summary>
    public IReadOnlyList<string> Names => Arrays.Keys;

    /// <summary>Adds a copy of a complex array.</summary>
    /// <param name="name">One that the message does not have yet.</param>
    /// <param name="values">As many as the shape holds.</param>
    /// <param name="shape">The length of each axis.</param>
    /// <returns>This message.</returns>
    public Message Add(string name, ReadOnlySpan<Complex> values, params ReadOnlySpan<int> shape) =>
        Add(name, [.. shape], isComplex: true, MemoryMarshal.Cast<Complex, double>(values));

    /// <summary>Adds a copy of a real array.</summary>
    /// <param name="name">One that the message does not have yet.</param>
    /// <param name="values">As many as the shape holds.</param>
    /// <param name="shape">The length of each axis.</param>
    /// <returns>This message.</returns>
    public Message Add(string name, ReadOnlySpan<double> values, params ReadOnlySpan<int> shape) =>
        Add(name, [.. shape], isComplex: false, values);

    /// <summary>Adds a copy of K×K Hermitian matrices. Each is sent as K² reals, and arrives whole.</summary>
    /// <param name="name">One that the message does not have yet.</param>
    /// <param name="values">As many as the shape holds.</param>
    /// <param name="shape">The length of each axis. The last two are K.</param>
    /// <returns>This message.</returns>
    public Message AddHermitian(string name, ReadOnlySpan<Complex> values, params ReadOnlySpan<int> shape)
    {
        Add(name, values, shape);
        Arrays[name] = Arrays[name] with { IsHermitian = true };
        return this;
    }

    /// <summary>Has an array sent in a number format of its own, in place of the receiver's.</summary>
    /// <param name="name">The array's.</param>
    /// <param name="format">As a scenario names it, such as <c>f32</c>.</param>
    /// <returns>This message.</returns>
    public Message WithFormat(string name, string format)
    {
        Arrays[name] = Arrays[name] with { Format = format };
        return this;
    }

    /// <summary>The values of a complex array.</summary>
    /// <param name="name">The array's.</param>
    public ReadOnlySpan<Complex> Complexes(string name) => MemoryMarshal.Cast<double, Complex>(Values(name, isComplex: true));

    /// <summary>The values of a real array.</summary>
    /// <param name="name">The array's.</param>
    public ReadOnlySpan<double> Reals(string name) => Values(name, isComplex: false);

    /// <summary>The length of each axis of an array.</summary>
    /// <param name="name">The array's.</param>
    public ReadOnlySpan<int> Shape(string name) => Arrays[name].Shape;

    private ReadOnlySpan<double> Values(string name, bool isComplex) => Arrays[name] is var array && array.IsComplex == isComplex
        ? array.Reals
        : throw new ArgumentException($"The array '{name}' is {(isComplex ? "real" : "complex")}.", nameof(name));

    private Message Add(string name, int[] shape, bool isComplex, ReadOnlySpan<double> reals)
    {
        var count = reals.Length / (isComplex ? 2 : 1);
        if (shape.Any(length => length < 0) || shape.Aggregate(1.0, (product, length) => product * length) != count)
        {
            throw new ArgumentException(
                $"The array '{name}' has {count} values, which its shape ({string.Join(", ", shape)}) does not hold.",
                nameof(shape));
        }

        Arrays.Add(name, new(shape, isComplex, reals.ToArray()));
        return this;
    }

    internal sealed record Entry(int[] Shape, bool IsComplex, double[] Reals, bool IsHermitian = false, string? Format = null);
}
