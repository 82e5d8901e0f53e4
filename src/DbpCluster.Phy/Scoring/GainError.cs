using System.Numerics;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Scoring;

/// <summary>The variance of the factor by which a user's symbol is off, because its H turns as a whole within a block.</summary>
/// <remarks>
/// N0 takes what H varies as white, which an array suppresses. But where a few paths carry the power, much of it lies along the
/// user's own column, as its mean Doppler shift does. That part is the same in every cluster and no detector can lower it, so it
/// is added to the variance of the fused belief. It is a property of the model, and is found from draws with a seed of their own.
/// </remarks>
internal static class GainError
{
    private const int Users = 16;
    private const int Slots = 16;
    private const int ElementsInASlot = 12;

    /// <summary>That of each stream, at its own speed.</summary>
    public static float[] Of(SelectiveChannel model, FrameGrid grid, int antennas, int streams)
    {
        var (drift, area) = (FrameDrift.Of(model, grid), grid.AreaOf(0));
        var errors = Enumerable.Range(0, streams).DistinctBy(model.OfStream).ToDictionary(
            model.OfStream, stream => (float)Of(model.OfStream(stream), drift.OfStream(stream).Of(area), area, antennas));
        return [.. Enumerable.Range(0, streams).Select(stream => errors[model.OfStream(stream)])];
    }

    /// <summary>E|h̄ᴴe|²/E‖h̄‖⁴, less what a white e would give, for a block's mean column h̄ and its departure e.</summary>
    private static double Of(SelectiveChannel model, BlockDrift drift, GridArea area, int antennas)
    {
        var lanes = new AntennaLanes(0, antennas);
        if (drift.Variation < 1e-9)
        {
            return 0;
        }

        var slot = model.CreateSlot(lanes, Users);
        var symbols = NrCarrier.DataSymbols[..area.Symbols];
        var (mean, element) = (new ComplexLanes[lanes.Registers * Users], new ComplexLanes[lanes.Registers * Users]);
        double excess = 0, power = 0;
        for (var draw = 0; draw < Slots * ElementsInASlot; draw++)
        {
            if (draw % ElementsInASlot == 0)
            {
                slot.Draw(seed: -1, frame: draw);
                slot.Mean(0, area.Subcarriers, symbols, mean);
            }

            // The golden ratio spreads the subcarriers evenly, while the symbols are taken in turn.
            var (subcarrier, symbol) = ((int)(draw * 0.6180339887 % 1 * area.Subcarriers), draw % area.Symbols);
            slot.Mean(subcarrier, 1, symbols.Slice(symbol, 1), element);
            var factor = AsComplex(drift.Factors[(subcarrier * area.Symbols) + symbol]);
            for (var user = 0; user < Users; user++)
            {
                var (along, energy, departure) = (Complex.Zero, 0.0, 0.0);
                for (var antenna = 0; antenna < antennas; antenna++)
                {
                    var (at, lane) = ((antenna / Lanes.Count * Users) + user, antenna % Lanes.Count);
                    var held = AsComplex(mean[at][lane]);
                    var error = (factor * AsComplex(element[at][lane])) - held;
                    along += Complex.Conjugate(held) * error;
                    (energy, departure) = (energy + Energy(held), departure + Energy(error));
                }

                (excess, power) = (excess + Energy(along) - (energy * departure / antennas), power + (energy * energy));
            }
        }

        return excess > 0 ? excess / power : 0;
    }

    private static Complex AsComplex(Vector2 value) => new(value.X, value.Y);

    private static double Energy(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
