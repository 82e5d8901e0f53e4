namespace DbpCluster.Arrays;

/// <summary>What a file says about one of its entries, known without unpacking it.</summary>
/// <param name="Name">Such as <c>H</c>, a struct's <c>s.H</c> or a group's <c>group/H</c>.</param>
/// <param name="Shape">In the index order of the program that saved it.</param>
/// <param name="ElementType">In the words of that program, such as <c>complex64</c> or <c>cell</c>.</param>
/// <param name="IsComplex">Whether the values have imaginary parts.</param>
/// <param name="IsNumeric">Whether <see cref="ArrayFile.Read"/> can read it.</param>
internal sealed record ArrayInfo(string Name, IReadOnlyList<long> Shape, string ElementType, bool IsComplex, bool IsNumeric)
{
    /// <summary>Such as "32 x 2048", or "scalar".</summary>
    public string ShapeText => Wording.Shape(Shape);
}
