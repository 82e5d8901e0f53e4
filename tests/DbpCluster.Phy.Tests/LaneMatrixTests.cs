using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

/// <summary>The matrix kernels against MathNet, with another matrix in every lane.</summary>
public class LaneMatrixTests
{
    public static TheoryData<int, int> Shapes => new() { { 1, 1 }, { 1, 4 }, { 7, 1 }, { 3, 5 }, { 6, 6 }, { 21, 7 }, { 41, 16 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Products_match_double_precision(int rows, int columns)
    {
        Matrix[] a = Draw(rows, columns), x = Draw(columns, 1), y = Draw(rows, 1);
        ComplexLanes[] gram = new ComplexLanes[columns * columns], image = new ComplexLanes[rows], matched = new ComplexLanes[columns];
        var energies = new RealLanes[columns];
        LaneMatrix.Gram(Pack(a), columns, gram);
        LaneMatrix.Times(Pack(a), Pack(x), image);
        LaneMatrix.AdjointTimes(Pack(a), Pack(y), matched);
        LaneMatrix.ColumnEnergies(Pack(a), energies);
        foreach (var lane in EachLane)
        {
            AssertClose(GramOf(a[lane]), gram.MatrixIn(lane, columns), 1e-6);
            AssertClose(a[lane] * x[lane], image.MatrixIn(lane, 1), 2e-6);
            AssertClose(a[lane].ConjugateTranspose() * y[lane], matched.MatrixIn(lane, 1), 2e-6);
            Assert.All(energies, (energy, k) => Assert.Equal(1, energy[lane] / GramOf(a[lane])[k, k].Real, 1e-6));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_hermitian_inverse_matches_double_precision(int rows, int columns)
    {
        Matrix[] grams = [.. Draw(rows, columns).Select(GramOf)];
        var inverse = new ComplexLanes[columns * columns];
        RealLanes[] diagonal = [.. Enumerable.Range(0, columns).Select(k => Reals(lane => 0.5 + k + lane))];
        var (inverter, x, solved) = (new HermitianInverse(columns), Draw(columns, 1), new ComplexLanes[columns]);
        inverter.Invert(Pack(grams), diagonal, inverse);
        inverter.Times(Pack(x), solved);
        foreach (var lane in EachLane)
        {
            var loaded = grams[lane] + CreateMatrix.DenseDiagonal<Complex>(columns, columns, k => 0.5 + k + lane);
            AssertClose(loaded.Inverse(), inverse.MatrixIn(lane, columns), 1e-5);
            AssertClose(loaded.Solve(x[lane]), solved.MatrixIn(lane, 1), 1e-5);
            Assert.All(loaded.Inverse().Diagonal(), (entry, k) => Assert.Equal(1, inverter.Diagonal[k][lane] / entry.Real, 1e-5));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Products_with_shared_weights_match_double_precision(int rows, int columns)
    {
        var (a, sets) = (Draw(rows, columns), Transmission.Gaussian(columns, SharedWeights.SetsAtOnce, 7));
        var weights = Array.ConvertAll(sets.ToColumnMajorArray(), ColumnFilters.InSingle);
        ComplexLanes[] one = new ComplexLanes[rows], each = new ComplexLanes[sets.ColumnCount * rows];

        SharedWeights.Times(Pack(a), weights.AsSpan(0, columns), one);
        SharedWeights.TimesEach(Pack(a), weights, each, rows);

        foreach (var lane in EachLane)
        {
            AssertClose((a[lane] * sets).SubMatrix(0, rows, 0, 1), one.MatrixIn(lane, 1), 2e-6);
            AssertClose((a[lane] * sets).Transpose(), each.MatrixIn(lane, rows), 2e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_transposition_of_any_shape_moves_every_entry_and_touches_nothing_between_its_rows(int rows, int columns)
    {
        float[] source = [.. Enumerable.Range(1, rows * (columns + 2))], target = new float[columns * (rows + 1)];

        Transposition.Copy(source, rows, columns, columns + 2, target, rows + 1);

        Assert.Equal(
            from column in Enumerable.Range(0, columns)
            from row in Enumerable.Range(0, rows + 1)
            select row < rows ? source[(row * (columns + 2)) + column] : 0,
            target);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e5)]
    public void A_lane_has_the_same_beliefs_whatever_the_noise_in_its_neighbours(double noiseOfNeighbours)
    {
        float[] Precisions(double others)
        {
            var filter = new LinearFilter(7);
            filter.Design(
                Pack(Draw(21, 7).Select(GramOf)), new ChannelFacts(Reals(lane => lane == 0 ? 2 : others), 21),
                [.. Enumerable.Range(1, 7).Select(k => Reals(_ => 0.7 * k))]);
            return [.. filter.Precision.ToArray().Select(precision => precision[0])];
        }

        Assert.Equal(Precisions(2), Precisions(noiseOfNeighbours));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_svd_rotation_leaves_orthogonal_rows_of_the_singular_values_and_loses_nothing(int rows, int columns)
    {
        Matrix[] h = Draw(rows, columns), y = Draw(rows, 1);
        h[1].SetColumn(columns - 1, h[1].Column(0));
        h[2].ClearColumn(columns / 2);
        var source = new Observation(new LaneLayout(Lanes.Count, 1), rows, columns);
        Pack(h).CopyTo(source.Channel.Complexes(0));
        Pack(y).CopyTo(source.Received.Complexes(0));
        var rotation = new SvdRotation(source);
        rotation.Apply();
        foreach (var lane in EachLane)
        {
            var rotated = rotation.Rotated.Channel.Complexes(0).ToArray().MatrixIn(lane, columns);
            var received = rotation.Rotated.Received.Complexes(0).ToArray().MatrixIn(lane, 1);
            var sorted = CreateMatrix.DenseOfRowVectors(rotated.EnumerateRows().OrderByDescending(row => row.L2Norm()));
            var singular = CreateMatrix.DenseOfDiagonalVector(h[lane].Svd(computeVectors: false).S);
            AssertClose(singular * singular, GramOf(sorted.ConjugateTranspose()), 1e-5);
            AssertClose(GramOf(h[lane]), GramOf(rotated), 1e-5);
            AssertClose(h[lane].ConjugateTranspose() * y[lane], rotated.ConjugateTranspose() * received, 1e-5);
        }
    }

    private static Matrix GramOf(Matrix a) => a.ConjugateTranspose() * a;

    private static Matrix[] Draw(int rows, int columns) =>
        [.. EachLane.Select(lane => Transmission.Gaussian(rows, columns, (1000 * lane) + (50 * columns) + rows))];
}
