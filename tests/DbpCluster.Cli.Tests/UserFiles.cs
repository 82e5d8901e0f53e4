using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;

namespace DbpCluster.Cli.Tests;

/// <summary>An array of a user's, given by its value at each index.</summary>
internal sealed record UserArray(string Name, int[] Shape, Func<int[], Complex> At)
{
    public static UserArray Scalar(string name, double value) => new(name, [], _ => value);

    /// <summary>The same values with the axes in another order: axis i of the result is axis order[i] of this one.</summary>
    public UserArray Permuted(params int[] order) =>
        new(Name, [.. order.Select(axis => Shape[axis])],
            index => At([.. order.Select((_, axis) => index[Array.IndexOf(order, axis)])]));

    /// <summary>The values, with the last index running fastest.</summary>
    public Complex[] Values() =>
    [
        .. Shape.Aggregate(
            (IEnumerable<int[]>)[[]], (heads, length) =>
                heads.SelectMany(_ => Enumerable.Range(0, length), int[] (head, i) => [.. head, i]))
            .Select(At),
    ];
}

/// <summary>Writes and reads the files of arrays that the offline commands take and give.</summary>
internal static class UserFiles
{
    public static string Save(string path, params UserArray[] arrays)
    {
        using var writer = ArrayWriter.Create(
            path, [.. arrays.Select(
                array => new OutputArray(array.Name, OutputType.Complex128, [.. array.Shape.Select(length => (long)length)]))]);
        foreach (var array in arrays)
        {
            writer.Append(array.Name, array.Values());
        }

        writer.Complete();
        return path;
    }

    public static UserArray Load(string path, string name)
    {
        using var file = ArrayFile.Open(path);
        var array = file.Read(name);
        return new UserArray(name, [.. array.Shape], index => array[index]);
    }
}
