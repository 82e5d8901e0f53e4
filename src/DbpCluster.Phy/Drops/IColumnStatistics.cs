using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace DbpCluster.Phy.Drops;

/// <summary>What a base station knows of the antennas in one column of its panel, as a mean over all users' places.</summary>
/// <remarks>All users lie near the horizon, so these antennas are far more alike than those of a row.</remarks>
internal interface IColumnStatistics
{
    /// <summary>E[h·hᴴ] of a column, or of each of the equal parts of a long one. Its diagonal is 1.</summary>
    Matrix<Complex> Correlation { get; }

    /// <summary>How uᴴh varies within a slot, at a power of 1.</summary>
    ISlotStatistics Along(Column u);
}
