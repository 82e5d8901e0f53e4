using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static DbpCluster.Phy.Numerics.DoubleVectors;

namespace DbpCluster.Phy.Radio;

/// <summary>A stream's variation within a block, split into the part along its own column of H and the rest.</summary>
/// <remarks>
/// Where a few paths carry the power, much of the variation lies along the stream's own column, as its mean Doppler shift does.
/// That part is the same in every cluster and no detector can lower it, so it is added to the variance of the fused belief. Both
/// parts are properties of the model, and are found from draws with a seed of their own.
/// </remarks>
/// <param name="GainError">The variance of the factor by which the stream's symbol is off.</param>
/// <param name="Rest">
/// The covariance of the rest within a panel's column. Without <see cref="SelectiveChannel.Column"/> it is null: the front end
/// then takes all variation as white, and the gain error is only what exceeds that.
/// </param>
internal sealed record DriftParts(double GainError, Matrix<Complex>? Rest)
{
    private const int Streams = 16;
    private const int Slots = 16;
    private const int ElementsInASlot = 12;

    /// <summary>The two parts of each stream's variation, at that stream's speed.</summary>
    public static DriftParts[] Of(SelectiveChannel model, FrameGrid grid, int antennas, int streams)
    {
        var (drift, area, column) = (FrameDrift.Of(model, grid), grid.AreaOf(0), model.Column?.Correlation.RowCount);
        var parts = Enumerable.Range(0, streams).DistinctBy(model.OfStream).ToDictionary(model.OfStream, stream =>
        {
            var draws = Draws(model.OfStream(stream), drift.OfStream(stream).Of(area), area, antennas);
            return column is { } size ? OnPanel(draws, size) : new(BeyondWhite(draws), null);
        });
        return [.. Enumerable.Range(0, streams).Select(stream => parts[model.OfStream(stream)])];
    }

    /// <summary>E|h̄ᴴe|²/E‖h̄‖⁴, less what a white e would give.</summary>
    private static double BeyondWhite(IEnumerable<(Complex[] Mean, Complex[] Departure)> draws)
    {
        double excess = 0, power = 0;
        foreach (var (mean, departure) in draws)
        {
            var energy = Dot(mean, mean).Real;
            excess += Dot(mean, departure).MagnitudeSquared() - (energy * Dot(departure, departure).Real / mean.Length);
            power += energy * energy;
        }

        return excess > 0 ? excess / power : 0;
    }

    /// <summary>With δ = h̄ᴴe/‖h̄‖²: E|δ|², and the covariance of e − δ·h̄.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static DriftParts OnPanel(IEnumerable<(Complex[] Mean, Complex[] Departure)> draws, int column)
    {
        const int Count = Slots * ElementsInASlot * Streams;
        var (gainError, covariance, drawn) = (0.0, new Complex[column * column], 0);
        foreach (var (mean, departure) in draws)
        {
            var along = Dot(mean, departure) / Dot(mean, mean).Real;

            // The panel's columns are taken in turn.
            var first = drawn++ / Streams * column % mean.Length;
            gainError += along.MagnitudeSquared() / Count;
            for (var at = 0; at < covariance.Length; at++)
            {
                var (i, j) = (first + (at % column), first + (at / column));
                var (restAtI, restAtJ) = (departure[i] - (along * mean[i]), departure[j] - (along * mean[j]));
                covariance[at] += restAtI * Complex.Conjugate(restAtJ) / Count;
            }
        }

        return new(gainError, CreateMatrix.Dense(column, column, covariance));
    }

    /// <summary>
    /// A block's mean column h̄ and its departure e in one resource element. Each holds until the next is asked for.
    /// </summary>
    private static IEnumerable<(Complex[] Mean, Complex[] Departure)> Draws(
        SelectiveChannel model, BlockDrift drift, GridArea area, int antennas)
    {
        var lanes = new AntennaLanes(0, antennas);
        var slot = model.CreateSlot(lanes, Streams);
        var (means, elements) = (new ComplexLanes[lanes.Registers * Streams], new ComplexLanes[lanes.Registers * Streams]);
        var (mean, departure) = (new Complex[antennas], new Complex[antennas]);
        for (var draw = 0; draw < Slots * ElementsInASlot && drift.Variation >= 1e-9; draw++)
        {
            if (draw % ElementsInASlot == 0)
            {
                slot.Draw(seed: -1, frame: draw);
                slot.Mean(0, area.Subcarriers, NrCarrier.DataSymbols[..area.Symbols], means);
            }

            // The golden ratio spreads the subcarriers evenly, while the symbols are taken in turn.
            var (subcarrier, symbol) = ((int)(draw * 0.6180339887 % 1 * area.Subcarriers), draw % area.Symbols);
            slot.Mean(subcarrier, 1, NrCarrier.DataSymbols.Slice(symbol, 1), elements);
            for (var stream = 0; stream < Streams; stream++)
            {
                Take(stream, AsComplex(drift.Factors[(subcarrier * area.Symbols) + symbol]));
                yield return (mean, departure);
            }
        }

        [MethodImpl(Lanes.Kernel)]
        void Take(int stream, Complex factor)
        {
            for (var antenna = 0; antenna < antennas; antenna++)
            {
                var (at, lane) = ((antenna / Lanes.Count * Streams) + stream, antenna % Lanes.Count);
                mean[antenna] = AsComplex(means[at][lane]);
                departure[antenna] = (factor * AsComplex(elements[at][lane])) - mean[antenna];
            }
        }
    }

    private static Complex AsComplex(Vector2 value) => new(value.X, value.Y);
}
