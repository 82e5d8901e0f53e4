using System.Collections.Concurrent;
using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What the clusters know of a panel.</summary>
/// <param name="Column">How a column's antennas are correlated.</param>
/// <param name="Variation">For each stream, the covariance within a column of the variation of H that counts as noise.</param>
internal sealed record PanelStatistics(IColumnStatistics Column, IReadOnlyList<Matrix<Complex>> Variation);

/// <summary>
/// One eigenvector of a column's correlation. It is like an antenna with a power and a delay profile of its own.
/// </summary>
/// <param name="Filters">Null where clusters know their channel.</param>
/// <param name="Levels">The streams' powers along it.</param>
/// <param name="Noise">The thermal noise, plus the variation of H and the errors of its estimates.</param>
/// <param name="Power">Its eigenvalue. The mean of a column's is 1.</param>
internal sealed record Mode(CombFilters? Filters, PowerLevels Levels, float Noise, float Power);

/// <summary>The modes of a panel's columns, or of the parts of them that clusters have. All threads share one.</summary>
/// <remarks>
/// Most of the power lies in one or two modes of a column, and so does most of the error of H. Taken as white, that error would
/// make beliefs wrong in variance, and an estimate antenna by antenna would keep the noise of all the empty modes.
/// </remarks>
internal sealed class PanelModes(
    PanelStatistics panel, FrameDrift drift, FrameGrid grid, IReadOnlyList<DataStream> streams, PowerLevels nominal, bool pilots,
    double interference)
{
    private const double LeastPower = 1e-9;

    private readonly ConcurrentDictionary<(int First, int Antennas), Lazy<(Matrix<Complex> Basis, Mode[] Modes)>> _runs = [];

    /// <summary>The change of basis for a cluster's antennas, and the mode that then stands in the place of each.</summary>
    public (ModeBasis Basis, Mode[] Modes) Of(ClusterView cluster)
    {
        var size = panel.Column.Correlation.RowCount;
        var runs = Enumerable.Range(cluster.FirstAntenna, cluster.Antennas).GroupBy(antenna => antenna / size)
            .Select(column => _runs.GetOrAdd((column.First() % size, column.Count()), run => new(() => Decompose(run))).Value)
            .ToList();
        return (new(runs.ConvertAll(run => run.Basis)), [.. runs.SelectMany(run => run.Modes)]);
    }

    /// <summary>The eigenvectors of some neighbours within a column, and their modes.</summary>
    private (Matrix<Complex>, Mode[]) Decompose((int First, int Antennas) run)
    {
        var correlation = panel.Column.Correlation;
        var eigen = correlation.SubMatrix(run.First, run.Antennas, run.First, run.Antennas).Evd(Symmetricity.Hermitian);
        var (modes, last) = (new Mode[run.Antennas], double.NaN);
        for (var at = 0; at < modes.Length; at++)
        {
            var (u, power) =
                (CreateVector.Dense<Complex>(correlation.RowCount), Math.Max(eigen.EigenValues[at].Real, LeastPower));
            u.SetSubVector(run.First, run.Antennas, eigen.EigenVectors.Column(at));

            // With crossed users, each mode comes once for each slant.
            (modes[at], last) = (Math.Abs(power - last) < 1e-6 * power ? modes[at - 1] : ModeAlong(u, power), power);
        }

        return (eigen.EigenVectors, modes);
    }

    private Mode ModeAlong(Column u, double power)
    {
        var levels = nominal.Times([.. streams.Select(_ => power)]) with { FrontEndNoise = nominal.FrontEndNoise };
        var correlation =
            SlotCorrelation.Within(pilots ? panel.Column.Along(u) : null, grid, CombFilters.Reach(grid, streams.Count));
        var filters =
            correlation is null ? null : new CombFilters(correlation, new(correlation, grid, drift), grid, streams, levels);
        double[] variations = [.. panel.Variation.Select(covariance => u.ConjugateDotProduct(covariance * u).Real)];
        var errors = nominal.Powers.Select((own, k) => own * (variations[k] + (power * (filters?.For(k, levels).Error ?? 0))));

        // The interferers' H is taken to vary as the users' does.
        var noise = drift.ThermalNoise(nominal) + (float)(errors.Sum() + (interference * variations.Average()));
        return new(filters, levels, noise, (float)power);
    }
}
