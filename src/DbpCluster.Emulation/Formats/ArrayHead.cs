using System.Globalization;

namespace DbpCluster.Emulation.Formats;

/// <summary>A plug-in's array: its name, its shape, and whether its values are pairs of reals.</summary>
internal sealed record ArrayHead(string Name, int[] Shape, bool IsComplex)
{
    private static readonly Memo<ArrayHead, string> Lines = new(LineOf);
    private static readonly Memo<string, ArrayHead[]> Manifests = new(manifest => [.. Parse(manifest)]);

    /// <summary>
    /// Whether its last two axes hold Hermitian matrices. On a link it is real: see <see cref="HermitianPacking"/>.
    /// </summary>
    public bool IsHermitian { get; init; }

    /// <summary>The name of its own number format. Null is the receiver's.</summary>
    public string? Format { get; init; }

    /// <summary>As a double, so that no shape overflows it.</summary>
    public double Reals()
    {
        double count = IsComplex ? 2 : 1;
        foreach (var length in Shape)
        {
            count *= length;
        }

        return count;
    }

    public bool Equals(ArrayHead? other) =>
        other is not null && Shape.AsSpan().SequenceEqual(other.Shape)
        && (Name, IsComplex, IsHermitian, Format) == (other.Name, other.IsComplex, other.IsHermitian, other.Format);

    public override int GetHashCode() => HashCode.Combine(Name, Shape is [.., var last] ? last : 0);

    /// <summary>The shape as NumPy prints it.</summary>
    public string ShapeText() => $"({string.Join(", ", Shape)}{(Shape.Length == 1 ? "," : "")})";

    public override string ToString() =>
        $"'{Wording.Excerpt(Name)}' as {(IsHermitian ? "Hermitian" : IsComplex ? "complex" : "real")} {ShapeText()}"
        + (Format is null ? "" : $" in {Format}");

    /// <summary>
    /// Says what a message holds: a line such as <c>c16x8 matched</c> or <c>r16x8/f32 energy</c> for each array.
    /// </summary>
    public static string Manifest(BlockArray[] message) => string.Concat(Array.ConvertAll(message, array => Lines[array.Head]));

    /// <summary>Callers share the result, and must not change it.</summary>
    public static ArrayHead[] In(string manifest) => Manifests[manifest];

    private static string LineOf(ArrayHead head) =>
        $"{(head.IsHermitian ? 'h' : head.IsComplex ? 'c' : 'r')}{string.Join('x', head.Shape)}"
        + $"{(head.Format is null ? "" : "/")}{head.Format} {head.Name}\n";

    private static IEnumerable<ArrayHead> Parse(string manifest) =>
        from line in manifest.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        let space = line.IndexOf(' ')
        let words = line[1..space].Split('/')
        let shape = Array.ConvertAll(words[0].Split('x'), length => int.Parse(length, CultureInfo.InvariantCulture))
        select new ArrayHead(line[(space + 1)..], shape, line[0] == 'c')
        { IsHermitian = line[0] == 'h', Format = words.ElementAtOrDefault(1) };
}
