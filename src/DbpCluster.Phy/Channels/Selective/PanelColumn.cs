using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The correlation within a column of a <see cref="CdlChannel"/>'s panel, tap by tap.</summary>
internal sealed class PanelColumn : IColumnStatistics
{
    // The front end's work per antenna grows with this.
    private const int MostAntennas = 32;

    private readonly CdlChannel _model;
    private readonly Matrix<Complex>[] _ofTaps;

    /// <param name="model">The channel.</param>
    /// <param name="shares">The mean share of the power, as [tap][zenith angle of departure].</param>
    public PanelColumn(CdlChannel model, double[][] shares)
    {
        var panel = model.Panel;
        var antennas =
            panel.Polarizations * Enumerable.Range(1, MostAntennas / panel.Polarizations).Last(rows => panel.Rows % rows == 0);
        (_model, _ofTaps) = (model, [.. model.Clusters.Zip(shares, OfTap)]);
        Correlation = _ofTaps.Aggregate((sum, tap) => sum + tap);

        Matrix<Complex> OfTap(CdlChannel.Rays rays, double[] powers)
        {
            // Both slants hear what a vertical user keeps vertical. A crossed pair sends as much in the other polarization.
            var slants = model.Layers > 1 ? 0 : (1 - Math.Pow(rays.Leakage, 2)) / (1 + Math.Pow(rays.Leakage, 2));
            return CreateMatrix.Dense(antennas, antennas, (i, j) =>
            {
                var turn = 2 * Math.PI * panel.Spacing.Vertical * (panel.PlaceOf(i).Row - panel.PlaceOf(j).Row);
                return powers.Zip(rays.DepartureCosines, (power, cosine) => Complex.FromPolarCoordinates(power, turn * cosine))
                    .Aggregate(Complex.Add) * ((i - j) % panel.Polarizations == 0 ? 1 : slants);
            });
        }
    }

    public Matrix<Complex> Correlation { get; }

    public ISlotStatistics Along(Column u)
    {
        var powers = Array.ConvertAll(_ofTaps, tap => Math.Max(u.ConjugateDotProduct(tap * u).Real, Lanes.Tiny));
        return new Weighted(_model, DelayLineChannel.SharesOf(powers));
    }

    /// <summary>The model's taps at other powers.</summary>
    private sealed record Weighted(DelayLineChannel Model, double[] Powers) : ISlotStatistics
    {
        public bool Moves => Model.Moves;

        public Complex Correlation(int subcarriers, int symbols) => Model.Correlation(Powers, subcarriers, symbols);

        public ISlotStatistics OfStream(int stream) => this with { Model = Model.OfStream(stream) };
    }
}
