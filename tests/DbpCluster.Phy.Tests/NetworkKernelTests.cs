using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Tests.LaneValues;

namespace DbpCluster.Phy.Tests;

/// <summary>The kernels for clusters of few antennas, against MathNet.</summary>
public class NetworkKernelTests
{
    public static TheoryData<int, int> Shapes => new() { { 1, 1 }, { 1, 6 }, { 4, 11 }, { 5, 3 }, { 8, 16 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Column_filters_multiply_each_column_by_its_own_matrix(int antennas, int users)
    {
        Matrix[] h = Draw(antennas, users);
        Matrix[] filters = [.. Enumerable.Range(0, users).Select(k => Transmission.Gaussian(antennas, antennas, k))];
        var values = Pack(h);
        new ColumnFilters(filters).Apply(values);

        Assert.All(EachLane, lane => AssertClose(
            CreateMatrix.DenseOfColumnVectors(filters.Select((filter, k) => filter * h[lane].Column(k))),
            values.MatrixIn(lane, users), 1e-6));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_whitener_divides_by_choleskys_factor_and_then_by_its_adjoint(int antennas, int users)
    {
        var (h, whitener) = (Draw(antennas, users), new CovarianceWhitener(antennas));
        var values = Pack(h);
        whitener.SetCovariance(values, [.. Enumerable.Repeat(Reals(_ => 3), users)]);
        whitener.Noise.Fill(Reals(_ => 2));
        whitener.Factor(RealLanes.One);
        Matrix Covariance(int lane) =>
            (3 * h[lane].ConjugateTransposeAndMultiply(h[lane])) + CreateMatrix.DenseIdentity<Complex>(antennas).Multiply(2);

        whitener.Apply(values);
        Assert.All(
            EachLane, lane => AssertClose(Covariance(lane).Cholesky().Factor.Solve(h[lane]), values.MatrixIn(lane, users), 1e-5));
        whitener.ApplyAdjoint(values);
        Assert.All(EachLane, lane => AssertClose(Covariance(lane).Solve(h[lane]), values.MatrixIn(lane, users), 1e-5));
    }

    // Beside a user who is 60 dB above the rest, single precision cannot find the best combiners. Their SINR must still be true.
    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 1000)]
    [InlineData(true, 1)]
    public void The_antenna_filter_gives_each_users_true_sinr(bool isMatched, double firstAmplitude)
    {
        const int Antennas = 4, Users = 9;
        var (h, filter) = (Draw(Antennas, Users), new AntennaFilter(Antennas, Users, isMatched));
        Array.ForEach(h, one => one.SetColumn(0, one.Column(0) * firstAmplitude));
        filter.Design(Pack(h), new(RealLanes.One, Antennas), [.. Enumerable.Repeat(RealLanes.One, Users)]);

        foreach (var (lane, user) in EachLane.SelectMany(lane => Enumerable.Range(0, Users).Select(user => (lane, user))))
        {
            var (own, others) = (h[lane].Column(user), h[lane].RemoveColumn(user));
            var rest = others.ConjugateTransposeAndMultiply(others) + CreateMatrix.DenseIdentity<Complex>(Antennas);
            var combiner = filter.Combiners.ToArray().MatrixIn(lane, Users).Column(user);
            var sinr =
                Math.Pow(combiner.ConjugateDotProduct(own).Magnitude, 2) / combiner.ConjugateDotProduct(rest * combiner).Real;
            Assert.Equal(1, filter.Precision[user][lane] / sinr, 1e-3);
            if (firstAmplitude == 1)
            {
                var best = isMatched ? own : (rest + own.OuterProduct(own.Conjugate())).Solve(own);
                Assert.InRange((combiner - best).L2Norm(), 0, 1e-4 * best.L2Norm());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_gram_message_is_the_same_with_and_without_the_matrix_in_between(int antennas, int users)
    {
        var (h, gram, scales) = (Pack(Draw(antennas, users)), new ComplexLanes[users * users], new RealLanes[users]);
        int[] streams = [.. Enumerable.Range(0, users)];
        RealLanes[] expectedEnergies = new RealLanes[users], energies = new RealLanes[users];
        ComplexLanes[] expected = new ComplexLanes[users * (users - 1) / 2], correlations = [.. expected];
        LaneMatrix.Gram(h, users, gram);
        GramSum.Split(gram, streams, expectedEnergies, expected, scales);

        GramSum.SplitProduct(h, streams, energies, correlations, new RealLanes[users]);

        Assert.Equal(expectedEnergies, energies);
        Assert.Equal(expected.Select(one => (one.Re, one.Im)), correlations.Select(one => (one.Re, one.Im)));
    }

    [Theory]
    [InlineData(0.0, 15)]
    [InlineData(1.1, 2)]
    [InlineData(-2.5, 60)]
    public void Local_scattering_is_the_integral_over_the_paths_azimuths(double azimuth, double spreadDegrees)
    {
        var paths = new Normal(azimuth, double.DegreesToRadians(spreadDegrees));
        double Mean(Func<double, double> of, int lag) => Integrate.GaussLegendre(
            angle => of(Math.PI * lag * Math.Sin(angle)) * paths.Density(angle), azimuth - (8 * paths.StdDev),
            azimuth + (8 * paths.StdDev), order: 1024);

        Assert.All(
            new LocalScattering(16, spreadDegrees).At(azimuth, 16),
            (value, lag) => Assert.InRange((value - new Complex(Mean(Math.Cos, lag), Mean(Math.Sin, lag))).Magnitude, 0, 1e-9));
    }

    private static Matrix[] Draw(int rows, int columns) =>
        [.. EachLane.Select(lane => Transmission.Gaussian(rows, columns, 1000 * (lane + 1)))];
}
