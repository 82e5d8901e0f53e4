using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link.Impairments;

/// <summary>
/// Senders in other cells. Their Gaussian symbols take the same way as the users', through a channel of their own.
/// </summary>
internal sealed class Interference : ILinkStep
{
    private readonly ILinkStep _propagation;
    private readonly FrameGrid _grid;
    private readonly long _seed;

    public Interference(ChannelModel model, LinkLevels levels, FrameGrid grid, FrontEndSettings settings, long seed)
    {
        (model, _seed) = model.OfInterferers(levels.Powers.Length, seed);
        double[] powers = [.. Enumerable.Repeat(settings.InterferenceAt(levels) / settings.Interferers, settings.Interferers)];
        (_propagation, _grid) = (model.Steps(new LinkLevels(powers, Noise: 0, BelievedNoise: 0), grid, pilots: false)[0], grid);
    }

    /// <summary>What their channel varies within a coherence block. No one G describes it, so it is taken as white.</summary>
    public float NoiseVariance => _propagation.NoiseVariance;

    public object? CreateScratch(int antennas) => _propagation.CreateScratch(antennas);

    [MethodImpl(Lanes.Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (others, symbols, layout) =
            (cluster.Disturbance!.Interferers, cluster.Disturbance.InterferingSymbols, cluster.Layout);
        var (random, firstTile) = (batch.Draw.Random(Purpose.Interferers), batch.Group * layout.Depth);
        Span<uint> elements = stackalloc uint[Lanes.Count];
        for (var tile = firstTile; tile < firstTile + layout.Depth; tile++)
        {
            var vectors = LinkBatch.Positions(layout.VectorsOf(tile), batch.FirstVector);
            for (var lane = 0; lane < elements.Length; lane++)
            {
                elements[lane] = (uint)_grid.Elements[vectors[lane]];
            }

            random.Normals(0, new Vector<uint>(elements), symbols.Complexes(tile));
        }

        _propagation.Apply(
            new(batch.Draw with { Seed = _seed, Users = others.Users }, batch.Group, batch.FirstVector, symbols), others);
        for (var tile = firstTile; tile < firstTile + layout.Depth; tile++)
        {
            Lanes.Add(others.Received.Reals(tile), cluster.Received.Reals(tile));
        }
    }
}
