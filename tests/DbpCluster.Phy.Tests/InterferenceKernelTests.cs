using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

/// <summary>The kernels of estimated interference and of beams, beside MathNet in double precision.</summary>
public class InterferenceKernelTests
{
    [Theory]
    [InlineData(8, 48, 3)]
    [InlineData(64, 24, 5)]
    public void The_directions_span_the_eigenvectors_above_the_edge_of_the_noise(int antennas, int samples, int interferers)
    {
        Matrix[] residuals =
        [
            .. EachLane.Select(lane => Normals(antennas, samples, lane)
                + (5 * Normals(antennas, interferers, 100 + lane) * Normals(interferers, samples, 200 + lane))),
        ];
        var found = new ComplexLanes[(interferers + 2) * samples];

        new ResidualDirections(antennas, samples, interferers + 2).FromResiduals(Pack(residuals), found);

        foreach (var lane in EachLane)
        {
            var eigen = residuals[lane].ConjugateTransposeThisAndMultiply(residuals[lane]).Evd(Symmetricity.Hermitian);
            var strong = eigen.EigenValues.Count(value => value.Real > Math.Pow(Math.Sqrt(antennas) + Math.Sqrt(samples), 2));
            var (expected, actual) =
                (eigen.EigenVectors.SubMatrix(0, samples, samples - strong, strong), found.MatrixIn(lane, samples).Transpose());
            Assert.Equal(interferers, strong);
            AssertClose(expected.ConjugateTransposeAndMultiply(expected), actual.ConjugateTransposeAndMultiply(actual), 1e-3);
        }
    }

    [Theory]
    [InlineData(16, 48, 8)]
    [InlineData(16, 3, 16)]
    [InlineData(12, 0, 4)]
    public void Beams_are_orthonormal_and_keep_what_the_strongest_eigenvectors_do(int antennas, int rank, int beams)
    {
        var layout = new LaneLayout(Lanes.Count, 1);
        var (sounding, former) = (new LaneArray(layout, Field.Complex(Math.Max(rank, 1), antennas).OncePerBlock()),
            new Beamformer(layout, antennas, beams, null));
        Matrix[] heard = [.. EachLane.Select(lane => Math.Sign(rank) * Normals(antennas, Math.Max(rank, 1), lane))];
        Pack(heard).CopyTo(sounding.Complexes(0));

        former.Choose(sounding);

        foreach (var lane in EachLane)
        {
            var weights = former.Weights.Complexes(0).ToArray().MatrixIn(lane, antennas);
            var best = heard[lane].Svd(computeVectors: false).S.Take(beams).Sum(value => value.Real * value.Real);
            AssertClose(CreateMatrix.DenseIdentity<Complex>(beams), weights.ConjugateTransposeAndMultiply(weights), 1e-5);
            Assert.InRange(Math.Pow((weights * heard[lane]).FrobeniusNorm(), 2), 0.98 * best, 1.0001 * best);
        }
    }

    [Fact]
    public void Interferers_as_further_columns_give_the_beliefs_of_a_whitened_array()
    {
        const int Antennas = 12, Users = 3, Interferers = 4;
        const float Noise = 0.5f;
        Matrix[] h = [.. EachLane.Select(lane => Normals(Antennas, Users, lane))];
        Matrix[] g = [.. EachLane.Select(lane => 3 * Normals(Antennas, Interferers, 100 + lane))];
        Matrix[] y = [.. EachLane.Select(lane => Normals(Antennas, 1, 200 + lane))];
        var canceller = new InterferenceCanceller(new LinearDetector(Users, Users, new LinearFilter(Users)), Users, Interferers);
        Matrix[] both = [.. h.Zip(g, (own, others) => own.Append(others))];
        var (precision, weightedMean) = (new RealLanes[Users], new ComplexLanes[Users]);

        Pack(both.Select(a => a.ConjugateTransposeThisAndMultiply(a))).CopyTo(canceller.Gram);
        canceller.Prepare(new(Lanes.Of(Noise), Antennas));
        canceller.Detect(Pack(both.Zip(y, (a, heard) => a.ConjugateTransposeThisAndMultiply(heard))), precision, weightedMean);

        foreach (var lane in EachLane)
        {
            var covariance =
                g[lane].ConjugateTransposeAndMultiply(g[lane]) + CreateMatrix.DenseDiagonal<Complex>(Antennas, Noise);
            var whitening = covariance.Cholesky().Factor.Inverse();
            var expected = PlainLinear.Detect(
                PlainLinear.Mmse(whitening * h[lane], 1), whitening * h[lane], [.. (whitening * y[lane]).Column(0)], 1);
            Assert.All(
                Enumerable.Range(0, Users), user => Assert.Equal(1, precision[user][lane] / expected.Precision[user], 1e-3));
            AssertClose(CreateMatrix.DenseOfColumnArrays(expected.WeightedMean), weightedMean.MatrixIn(lane, 1), 1e-3);
        }
    }

    private static Matrix Normals(int rows, int columns, int seed)
    {
        var normal = new Normal(0, Math.Sqrt(0.5), new Random(seed));
        return CreateMatrix.Dense(rows, columns, (_, _) => new Complex(normal.Sample(), normal.Sample()));
    }
}
