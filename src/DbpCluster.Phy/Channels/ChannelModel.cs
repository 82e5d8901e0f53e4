using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Channels;

/// <summary>Where H comes from. An entry depends on its antenna's place in the whole array, never on the partition.</summary>
/// <remarks>A model derives from <c>FlatChannel</c> or from <c>SelectiveChannel</c>.</remarks>
internal abstract class ChannelModel : ILargeScaleFading
{
    public virtual double Rms => 1;

    public abstract bool IsPerBlock { get; }

    public virtual Network? Network => null;

    public virtual bool HasCorrelation => false;

    /// <summary>Whether H has changed since the clusters learnt it.</summary>
    public virtual bool IsAged => false;

    /// <summary>The share of a stream's power that the H which was learnt does not explain.</summary>
    public virtual double AgeingOf(int stream) => 0;

    public virtual Matrix<Complex> CorrelationAt(ClusterView cluster, long frame, int stream) =>
        throw new NotSupportedException();

    public virtual bool HasGainsAt(ClusterView cluster) => false;

    public virtual double[] GainsAt(ClusterView cluster, long seed, long frame, int block) => throw new NotSupportedException();

    /// <summary>The channel of single-antenna senders in other cells, beside so many streams, and its seed.</summary>
    public virtual (ChannelModel Model, long Seed) OfInterferers(int streams, long seed) =>
        (this, CounterRandom.SeedFrom(seed, Purpose.Interferers));

    /// <summary>The correlation matrix of a line of antennas, from its first row.</summary>
    /// <remarks>A trace of independent fading keeps it positive definite, also where all paths come from one direction.</remarks>
    protected static Matrix<Complex> OfLine(Complex[] firstRow) => CreateMatrix.Dense(
        firstRow.Length, firstRow.Length,
        (m, n) => m == n ? 1 + 1e-9 : m < n ? firstRow[n - m] : Complex.Conjugate(firstRow[m - n]));
}
