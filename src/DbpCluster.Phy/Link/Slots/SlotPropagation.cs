using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>y = Hx + n with each resource element's own H, beside the one H that the cluster holds for its block.</summary>
internal sealed class SlotPropagation(SelectiveChannel model, LinkLevels levels, FrameGrid grid, bool pilots)
    : IPropagation, IChannelEstimator
{
    private const int RowsAtOnce = 20;

    private readonly Lazy<SlotKnowledge> _knowledge = new(() => new(model, levels, grid, pilots));

    // A slot is drawn once for many slices. Threads borrow these, and so there is at most one for each thread and cluster.
    private readonly List<SlotView> _idle = [];

    public float NoiseVariance => Knowledge.NoiseVariance;

    public float ThermalNoise => levels.BelievedNoise * Knowledge.NoiseGain;

    public float Variation => Knowledge.Variation;

    private SlotKnowledge Knowledge => _knowledge.Value;

    public float NoiseAt(LinkLevels block) => Knowledge.NoiseAt(block);

    public object? CreateScratch(int antennas) => NewView(new(0, antennas));

    public (float NoiseGain, float Power) EstimateOf(int block, int user, LinkLevels known)
    {
        var (_, filter) = Knowledge.Filters!.For(user, known).In(block);
        return (filter.Energy / levels.Powers.Length, (float)(filter.Power * known.Powers[user]));
    }

    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (layout, view) = (cluster.Layout, Borrow(batch, cluster.Antennas));
        for (var lane = 0; lane < Count && layout.BlocksOf(batch.Group)[lane] != LaneLayout.Empty; lane++)
        {
            var block = (int)batch.Draw.Blocks[lane];
            ToLane(view.Held(block), cluster.Users, cluster.Channel.Complexes(batch.Group), lane);
            if (cluster.KeepsTrueChannel)
            {
                ToLane(view.Mean(block), cluster.Users, cluster.TrueChannel.Complexes(batch.Group), lane);
            }

            for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
            {
                if (batch.Symbols is not null && layout.VectorsOf(tile)[lane] is not LaneLayout.Empty and var vector)
                {
                    var received = view.Received(grid.Elements[batch.FirstVector + vector], batch.Symbols.Complexes(tile), lane);
                    ToLane(received, 1, cluster.Received.Complexes(tile), lane);
                }
            }
        }

        Return(view);
        if (batch.Symbols is not null)
        {
            AddNoise(batch, layout, cluster.Received);
        }
    }

    [MethodImpl(Kernel)]
    public void Radiate(in LinkBatch batch, Observation cluster, LaneArray heard)
    {
        // Where every resource element of a block has the same H, the block's own is at hand.
        if (grid.AreaOf(0) is { Subcarriers: 1, Symbols: var symbols } && (symbols == 1 || !model.Moves))
        {
            cluster.Radiate(batch.Group, heard);
            return;
        }

        var (layout, view) = (cluster.Layout, Borrow(batch, cluster.Antennas));
        for (var lane = 0; lane < Count; lane++)
        {
            for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
            {
                if (layout.VectorsOf(tile)[lane] is not LaneLayout.Empty and var vector)
                {
                    view.Radiate(
                        grid.Elements[batch.FirstVector + vector], cluster.Received.Complexes(tile), heard.Complexes(tile), lane);
                }
            }
        }

        Return(view);
    }

    /// <summary>Also undoes the <see cref="BlockDrift"/>.</summary>
    /// <remarks>The noise belongs to the resource element, so every csi_block meets the same.</remarks>
    [MethodImpl(Kernel)]
    public void AddNoise(in LinkBatch batch, LaneLayout layout, LaneArray heard)
    {
        var (rows, random) = (heard.Field.Series, batch.Draw.Random(Purpose.Noise));
        Span<ComplexLanes> normals = stackalloc ComplexLanes[RowsAtOnce];
        Span<uint> elements = stackalloc uint[Count];
        var areas = new (GridArea Area, Vector2[] Factors)[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            var area = grid.AreaOf((int)batch.Draw.Blocks[lane]);
            areas[lane] = (area, Knowledge.DriftOf(area).Factors);
        }

        for (var tile = batch.Group * layout.Depth; tile < (batch.Group + 1) * layout.Depth; tile++)
        {
            ComplexLanes factor = default;
            for (var lane = 0; lane < Count; lane++)
            {
                if (layout.VectorsOf(tile)[lane] is not LaneLayout.Empty and var vector)
                {
                    var (element, (area, factors)) = (grid.Elements[batch.FirstVector + vector], areas[lane]);
                    var (symbol, subcarrier) = Math.DivRem(element, grid.Subcarriers);
                    elements[lane] = (uint)element;
                    factor[lane] = factors[((subcarrier - area.FirstSubcarrier) * area.Symbols) + symbol - area.FirstSymbol];
                }
            }

            for (var first = 0; first < rows; first += RowsAtOnce)
            {
                var received = heard.Complexes(tile).Slice(first, Math.Min(RowsAtOnce, rows - first));
                random.Normals(batch.Draw.FirstAntenna + first, new Vector<uint>(elements), normals[..received.Length]);
                for (var n = 0; n < received.Length; n++)
                {
                    received[n] = default(ComplexLanes).Plus(received[n].Plus(normals[n], Of(levels.NoiseAmplitude)), factor);
                }
            }
        }
    }

    /// <summary>
    /// Copies a matrix whose antennas are in the lanes, [register][column], into one lane of [antenna][column].
    /// </summary>
    [MethodImpl(Loop)]
    private static void ToLane(ReadOnlySpan<ComplexLanes> source, int columns, Span<ComplexLanes> target, int lane)
    {
        for (int antenna = 0, at = 0; at < target.Length; antenna++)
        {
            foreach (ref readonly var entry in source.Slice((int)((uint)antenna / Count) * columns, columns))
            {
                target[at++][lane] = entry[antenna & (Count - 1)];
            }
        }
    }

    /// <summary>A view of the draw's slot: one that shows it already, or else the one that has been idle longest.</summary>
    private SlotView Borrow(in LinkBatch batch, int count)
    {
        var (antennas, frame) = (new AntennaLanes(batch.Draw.FirstAntenna, count), batch.Draw.Frame);
        SlotView? view = null;
        lock (_idle)
        {
            var at = _idle.FindIndex(idle => idle.Antennas == antennas && idle.Frame == frame);
            if ((at < 0 ? _idle.FindIndex(idle => idle.Antennas == antennas) : at) is >= 0 and var found)
            {
                view = _idle[found];
                _idle.RemoveAt(found);
            }
        }

        view ??= NewView(antennas);
        view.Show(batch.Draw.Seed, frame, batch.Levels?[0] ?? levels);
        return view;
    }

    private void Return(SlotView view)
    {
        lock (_idle)
        {
            _idle.Add(view);
        }
    }

    private SlotView NewView(AntennaLanes antennas) => new(model, levels, grid, Knowledge.Filters, antennas);
}
