namespace DbpCluster.Arrays;

/// <summary>What a file says about one of its entries, known without unpacking it.</summary>
/// <param name="Name">Such as <c>H</c>, a struct's <c>s.H</c> or a group's <c>group/H</c>.</param>
/// <param name="Shape">In the index order of the program that saved it.</param>
/// <param name="ElementType">In the words of that program, such as <c>complex64</c> or <c>cell</c>.</param>
/// <param name="IsComplex">Whether the values have imaginary parts.</param>
/// <param name="IsNumeric">Whether it can be read as numbers.</param>
internal sealed record ArrayInfo(string Name, IReadOnlyList<long> Shape, string ElementType, bool IsComplex, bool IsNumeric)
{
    /// <summary>
    /// Whether it is a pair of parts whose names could also mean two arrays, such as <c>H_r</c> and <c>H_i</c>.
    /// </summary>
    public bool IsGuess { get; init; }

    /// <summary>Whether it is a second name of another entry, and so is not listed.</summary>
    public bool IsAlias { get; init; }

    /// <summary>Such as "32 x 2048", or "scalar".</summary>
    public string ShapeText => Wording.Shape(Shape);
}
