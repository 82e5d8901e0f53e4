using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Frames;

/// <summary>Cuts a frame into windows of whole coherence blocks, each with so many samples beside its data.</summary>
/// <remarks>On a selective channel a window is some neighbouring PRBs. With block fading it is one block.</remarks>
/// <param name="Grid">The frame.</param>
/// <param name="Subcarriers">Those of a window.</param>
/// <param name="Blocks">Those of a window.</param>
/// <param name="Samples">What each antenna has in a window.</param>
internal sealed record SampleWindows(FrameGrid Grid, int Subcarriers, int Blocks, int Samples)
{
    public static SampleWindows OfBlocks(FrameGrid grid, int samples) => new(grid, grid.BlockSubcarriers, Blocks: 1, samples);

    /// <summary>Windows of so many PRBs, widened to whole blocks.</summary>
    public static SampleWindows OfPrbs(FrameGrid grid, int prbs, int samples)
    {
        var across = ((Math.Min(prbs * NrCarrier.SubcarriersPerPrb, grid.Subcarriers) - 1) / grid.BlockSubcarriers) + 1;
        return new(grid, across * grid.BlockSubcarriers, across * grid.BlocksInTime, samples);
    }

    /// <summary>The samples of so many antennas, as [antenna][sample].</summary>
    public Field FieldOf(int antennas) => Field.Complex(Samples, antennas).OncePerBlock(Blocks);

    /// <summary>
    /// Where a sample lies. A window's are spread evenly, and the last window reaches back to be as wide as the rest.
    /// </summary>
    public (int Subcarrier, int Symbol) PlaceOf(int window, int sample)
    {
        var width = Math.Min(Subcarriers, Grid.Subcarriers);
        var first = Math.Min(window * Subcarriers, Grid.Subcarriers - width);
        return (first + (((2 * sample) + 1) * width / (2 * Samples)), NrCarrier.PilotSymbols[sample % 2]);
    }
}
