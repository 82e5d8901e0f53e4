using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Radio;

/// <summary>A selective channel: y = Hx + n with each resource element's own H.</summary>
/// <remarks>
/// <c>onPilots</c> is the channel of interferers who also send during the pilot symbols.
/// With <c>ofScenario</c>, the symbols must be those that its source names. A slot is then drawn only for what is not kept.
/// </remarks>
internal sealed class SlotPropagation(
    SelectiveChannel model, PowerLevels levels, FrameGrid grid, FrameDrift drift, bool pilots, long seed,
    SlotPropagation? onPilots = null, KeptSignals? ofScenario = null) : Propagation
{
    private const int RowsAtOnce = 20;

    // A slot is drawn once for many slices. Threads borrow these, and so there is at most one for each thread and cluster.
    private readonly List<DrawnSlot> _idle = [];

    // At an extreme SNR the signals are scaled.
    private readonly KeptSignals? _kept =
        ofScenario is null ? null : ofScenario with { Source = (ofScenario.Source, string.Join(' ', levels.Amplitudes)) };

    public override object? CreateScratch(int antennas) => NewSlot(new(0, antennas));

    [MethodImpl(Kernel)]
    public override IDisposable? Receive(in BlockGroup group, LaneArray? symbols, Reception reception, LaneArray? trueChannel)
    {
        var slot = Borrow(group);
        if (!pilots)
        {
            WriteMeans(group, slot, asSounded: true, reception.Channel);
        }

        if (trueChannel is not null)
        {
            WriteMeans(group, slot, asSounded: false, trueChannel);
        }

        if (symbols is not null)
        {
            var part = PartOf(Signal.Data, group, slot);
            var samples = reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
            if (_kept?.TryRead(part, samples) != true)
            {
                SendData(group, slot, symbols, reception.Samples);
                _kept?.Keep(part, samples);
            }

            AddNoise(group, reception.Samples);
        }

        reception.SlotPilots = slot.Pilots;
        return slot;
    }

    [MethodImpl(Kernel)]
    public override void Sample(
        in BlockGroup group, SampleWindows windows, ReadOnlySpan<ComplexLanes> symbols, Span<ComplexLanes> heard)
    {
        using var slot = Borrow(group);
        using var sampled = new AntennaMatrices(slot.Antennas, windows.Samples);
        for (var lane = 0; lane < Count; lane++)
        {
            slot.Sampled(windows, (int)group.Blocks[lane] / windows.Blocks, symbols, lane).CopyTo(sampled.Of(lane));
        }

        sampled.CopyTo(heard);
    }

    [MethodImpl(Kernel)]
    public override void Radiate(in BlockGroup group, LaneArray trueChannel, LaneArray samples, LaneArray heard)
    {
        // Where every resource element of a block has the same H, the block's own is at hand.
        if (grid.AreaOf(0) is { Subcarriers: 1, Symbols: var symbols } && (symbols == 1 || !model.Moves))
        {
            base.Radiate(group, trueChannel, samples, heard);
            return;
        }

        using var slot = Borrow(group);
        for (var lane = 0; lane < Count; lane++)
        {
            for (var tile = group.FirstTile; tile < group.EndTile; tile++)
            {
                if (group.Layout.VectorsOf(tile)[lane] is not LaneLayout.Empty and var vector)
                {
                    slot.Radiate(grid.Elements[group.FirstVector + vector], samples.Complexes(tile), heard.Complexes(tile), lane);
                }
            }
        }
    }

    /// <remarks>
    /// The noise belongs to the resource element, so every csi_block meets the same. In the same pass each sample is divided by
    /// the known part of its <see cref="BlockDrift"/>, as antennas and users both do. That factor is a statistic of the channel.
    /// </remarks>
    [MethodImpl(Kernel)]
    public override void AddNoise(in BlockGroup group, LaneArray heard)
    {
        var (rows, random) = (heard.Field.Series, CounterRandom.For(seed, group.Drop.Frame, Purpose.Noise));
        Span<ComplexLanes> normals = stackalloc ComplexLanes[RowsAtOnce];
        Span<uint> elements = stackalloc uint[Count];
        var areas = new (GridArea Area, Vector2[] Factors)[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            var area = grid.AreaOf((int)group.Blocks[lane]);
            areas[lane] = (area, drift.Of(area).Factors);
        }

        for (var tile = group.FirstTile; tile < group.EndTile; tile++)
        {
            ComplexLanes factor = default;
            for (var lane = 0; lane < Count; lane++)
            {
                if (group.Layout.VectorsOf(tile)[lane] is not LaneLayout.Empty and var vector)
                {
                    var (element, (area, factors)) = (grid.Elements[group.FirstVector + vector], areas[lane]);
                    var (symbol, subcarrier) = Math.DivRem(element, grid.Subcarriers);
                    elements[lane] = (uint)element;
                    factor[lane] = factors[((subcarrier - area.FirstSubcarrier) * area.Symbols) + symbol - area.FirstSymbol];
                }
            }

            for (var first = 0; first < rows; first += RowsAtOnce)
            {
                var received = heard.Complexes(tile).Slice(first, Math.Min(RowsAtOnce, rows - first));
                random.Normals(group.Cluster.FirstAntenna + first, new Vector<uint>(elements), normals[..received.Length]);
                for (var n = 0; n < received.Length; n++)
                {
                    received[n] = default(ComplexLanes).Plus(received[n].Plus(normals[n], Of(levels.NoiseAmplitude)), factor);
                }
            }
        }
    }

    private static SignalPart PartOf(Signal signal, in BlockGroup group, DrawnSlot slot) =>
        new(signal, group.Drop.Frame, slot.Antennas, group.FirstVector, group.Layout.Vectors, group.Index);

    [MethodImpl(Kernel)]
    private void WriteMeans(in BlockGroup group, DrawnSlot slot, bool asSounded, LaneArray channel)
    {
        var part = PartOf(asSounded ? Signal.KnownChannel : Signal.TrueChannel, group, slot);
        if (_kept?.TryRead(part, channel.Complexes(group.Index)) == true)
        {
            return;
        }

        using var means = new AntennaMatrices(slot.Antennas, levels.Powers.Length);
        for (var lane = 0; lane < Count && group.Layout.BlocksOf(group.Index)[lane] != LaneLayout.Empty; lane++)
        {
            slot.Mean((int)group.Blocks[lane], asSounded).CopyTo(means.Of(lane));
        }

        means.CopyTo(channel.Complexes(group.Index));
        _kept?.Keep(part, channel.Complexes(group.Index));
    }

    [MethodImpl(Kernel)]
    private void SendData(in BlockGroup group, DrawnSlot slot, LaneArray symbols, LaneArray samples)
    {
        var (layout, firstTile, streams, channel) = (group.Layout, group.FirstTile, levels.Powers.Length, slot.Elements);
        var elements = grid.Elements.AsSpan(group.FirstVector);

        // As [lane][step][stream]: a lane's elements follow each other, and share their strips of H.
        var sent = ArrayPool<Vector2>.Shared.Rent(((Count * layout.Depth) + ElementChannel.Spare) * streams);
        for (var step = 0; step < layout.Depth; step++)
        {
            Transposition.Copy(
                MemoryMarshal.Cast<RealLanes, float>(symbols.Reals(firstTile + step)), 2 * streams, Count, Count,
                MemoryMarshal.Cast<Vector2, float>(sent.AsSpan(step * streams)), 2 * layout.Depth * streams);
        }

        using var received = new AntennaMatrices(slot.Antennas, columns: 1, layout.Depth);
        for (var lane = 0; lane < Count; lane++)
        {
            channel.Times(elements[layout.RunOf(group.Index, lane)], sent.AsSpan(lane * layout.Depth * streams), received, lane);
        }

        ArrayPool<Vector2>.Shared.Return(sent);
        for (var step = 0; step < layout.Depth; step++)
        {
            received.CopyTo(samples.Complexes(firstTile + step), step);
        }
    }

    /// <summary>The group's slot: one that is drawn already, or else the one that has been idle longest, drawn anew.</summary>
    private DrawnSlot Borrow(in BlockGroup group)
    {
        var (antennas, frame) = (new AntennaLanes(group.Cluster.FirstAntenna, group.Cluster.Antennas), group.Drop.Frame);
        DrawnSlot? slot = null;
        lock (_idle)
        {
            var at = _idle.FindIndex(idle => idle.Antennas == antennas && idle.Frame == frame);
            if ((at < 0 ? _idle.FindIndex(idle => idle.Antennas == antennas) : at) is >= 0 and var found)
            {
                slot = _idle[found];
                _idle.RemoveAt(found);
            }
        }

        slot ??= NewSlot(antennas);
        if (slot.Begin(group.Drop, _kept) && onPilots is not null)
        {
            using var interferers = onPilots.Borrow(group);
            interferers.Disturb(slot.Pilots!, levels.Powers.Length, CounterRandom.For(seed, frame, Purpose.PilotInterference));
        }

        return slot;
    }

    private void Return(DrawnSlot slot)
    {
        lock (_idle)
        {
            _idle.Add(slot);
        }
    }

    private DrawnSlot NewSlot(AntennaLanes antennas) => new(model, levels, grid, pilots, antennas, seed, Return);
}
