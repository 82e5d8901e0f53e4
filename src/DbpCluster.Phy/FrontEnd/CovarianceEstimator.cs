using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The MMSE estimate of one cluster's H in one drop, with each link's own covariance.</summary>
/// <remarks>
/// A despread pilot has the covariance Ψ, which is N0/P plus the covariances R of the streams on it. A stream's estimate is
/// R·Ψ⁻¹ times the pilot, and its error has the covariance R·Ψ⁻¹·(Ψ − R). Björnson and Sanguinetti 2020, section II-A.
/// </remarks>
internal sealed class CovarianceEstimator
{
    /// <param name="streams">The drop's.</param>
    /// <param name="covariances">Each stream's R.</param>
    /// <param name="pilotNoise">The variance of a despread pilot's noise.</param>
    public CovarianceEstimator(IReadOnlyList<DataStream> streams, IReadOnlyList<Matrix<Complex>> covariances, double pilotNoise)
    {
        var filters = new Matrix<Complex>[streams.Count];
        var error = CreateMatrix.Dense<Complex>(covariances[0].RowCount, covariances[0].RowCount);
        foreach (var onPilot in Enumerable.Range(0, streams.Count).GroupBy(stream => streams[stream].Pilot))
        {
            var total = onPilot.Aggregate(
                CreateMatrix.DenseDiagonal<Complex>(error.RowCount, pilotNoise), (sum, stream) => sum + covariances[stream]);
            var factor = total.Cholesky();
            foreach (var stream in onPilot)
            {
                filters[stream] = factor.Solve(covariances[stream]).ConjugateTranspose();
                error += filters[stream] * (total - covariances[stream]);
            }
        }

        (Filters, Error) = (new(filters), Array.ConvertAll(error.ToRowMajorArray(), ColumnFilters.InSingle));
    }

    /// <summary>They turn the despread pilots into the estimates.</summary>
    public ColumnFilters Filters { get; }

    /// <summary>The covariance that all streams' errors add to the noise, by rows.</summary>
    public Vector2[] Error { get; }
}
