using System.Numerics;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>Where the sites or the users of a network stand. A place is x + iy, in metres from the square's corner.</summary>
/// <param name="Name">The rule that places them, or the file that the list came from.</param>
/// <param name="Listed">Empty for a rule.</param>
internal sealed record Places(string Name, IReadOnlyList<Complex> Listed)
{
    /// <summary>In the middles of equal squares, column by column. Their count must be a square number.</summary>
    public static Places Grid { get; } = new("grid", []);

    /// <summary>Uniform over the square, and new in each drop.</summary>
    public static Places Random { get; } = new("random", []);

    /// <summary>The first so many places in one drop.</summary>
    public Complex[] In(double side, int count, CounterRandom random)
    {
        if (Listed.Count > 0)
        {
            return [.. Listed.Take(count)];
        }

        if (this == Grid)
        {
            var rows = (int)Math.Sqrt(count);
            return [.. Enumerable.Range(0, count).Select(at => new Complex((at / rows) + 0.5, (at % rows) + 0.5) * side / rows)];
        }

        var (x, y) = (new float[count], new float[count]);
        random.Uniforms(0, x);
        random.Uniforms(1, y);
        return [.. x.Zip(y, (across, up) => side * new Complex(across, up))];
    }

    public bool Equals(Places? other) => Name == other?.Name && Listed.SequenceEqual(other.Listed);

    public override int GetHashCode() => HashCode.Combine(Name, Listed.Count);

    public override string ToString() => Name;
}
