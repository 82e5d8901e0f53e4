using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Tests;

/// <summary>Carries double-precision values into SIMD lanes and back.</summary>
internal static class LaneValues
{
    public static IEnumerable<int> EachLane => Enumerable.Range(0, Lanes.Count);

    public static RealLanes Reals(Func<int, double> ofLane) => new([.. EachLane.Select(lane => (float)ofLane(lane))]);

    public static ComplexLanes Complexes(Func<int, Complex> ofLane) =>
        new(Reals(lane => ofLane(lane).Real), Reals(lane => ofLane(lane).Imaginary));

    public static Complex In(this ComplexLanes values, int lane) => new(values.Re[lane], values.Im[lane]);

    /// <summary>One matrix a lane, stored by rows.</summary>
    public static ComplexLanes[] Pack(IEnumerable<Matrix> matrices)
    {
        Complex[][] entries = [.. matrices.Select(matrix => matrix.ToRowMajorArray())];
        return [.. entries[0].Select((_, i) => Complexes(lane => entries[lane][i]))];
    }

    public static Matrix MatrixIn(this ComplexLanes[] values, int lane, int columns) =>
        CreateMatrix.Dense(values.Length / columns, columns, (row, column) => values[(row * columns) + column].In(lane));

    public static float[] Floats(IEnumerable<Complex> values) => [.. values.SelectMany(z => new[] { (float)z.Real, (float)z.Imaginary })];

    /// <summary>Everything in an array, as [item][column].</summary>
    public static float[] Floats(this LaneArray array)
    {
        var values = new float[array.SeriesLength * array.Field.Series];
        array.Read(values);
        Assert.NotEmpty(values);
        Assert.True(values.All(float.IsFinite));
        return values;
    }

    public static Complex[] Complexes(this LaneArray array) => [.. array.Floats().Chunk(2).Select(pair => new Complex(pair[0], pair[1]))];

    public static Complex Mean(this IEnumerable<Complex> values) =>
        new(values.Average(value => value.Real), values.Average(value => value.Imaginary));

    public static void AssertClose(Matrix expected, Matrix actual, double relativeError) =>
        Assert.InRange((expected - actual).FrobeniusNorm(), 0, relativeError * expected.FrobeniusNorm());
}
