using DbpCluster.Arrays.Files;
using DbpCluster.Testing;

namespace DbpCluster.Arrays.Tests;

public sealed class NumericArrayTests
{
    [Theory]
    [InlineData("a.npz", double.NaN, "a.npz: H[1, 0] is NaN")]
    [InlineData("a.mat", double.NaN, "a.mat: H(2,1) is NaN")]
    [InlineData("a.mat", double.NegativeInfinity, "a.mat: H(2,1) is infinite")]
    public void The_first_value_that_is_not_finite_is_named_as_its_source_counts(string name, double value, string expected)
    {
        var array = Matrix(name, 0, 0, 0, value, 0, double.NaN);
        Assert.StartsWith(expected, Assert.Throws<BadFileException>(() => array.RequireFinite(name)).Message);
    }

    [Theory]
    [InlineData(3.0)]
    [InlineData(1e154)]
    [InlineData(1e-150)]
    public void Mean_power_is_right_even_where_the_sum_of_squares_overflows(double size) =>
        Assert.Equal(4.0 / 6, Matrix("a.npz", size, -size, 0, size, 0, size).MeanPower / (size * size), 1e-12);

    [Fact]
    public void An_index_past_its_axis_does_not_wrap_into_the_next_row() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Matrix("a.npz", 1, 2, 3, 4, 5, 6)[0, 3]);

    private static NumericArray Matrix(string name, params double[] values)
    {
        using var folder = new TempFolder();
        using var writer = ArrayWriter.Create(folder.PathOf(name), new OutputArray("H", OutputType.Float64, 2, 3));
        writer.Append("H", values);
        writer.Complete();
        using var file = ArrayFile.Open(folder.PathOf(name));
        return file.Read("H");
    }
}
