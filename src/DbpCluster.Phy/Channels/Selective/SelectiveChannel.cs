using System.Numerics;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>
/// A channel that differs from subcarrier to subcarrier, and perhaps from symbol to symbol. Each slot has a new draw.
/// </summary>
internal abstract class SelectiveChannel : ChannelModel, ISlotStatistics
{
    public sealed override bool IsPerBlock => false;

    public bool Moves => LargestDoppler > 0;

    /// <summary>The fastest user's largest Doppler shift, in turns from one symbol to the next.</summary>
    public abstract double LargestDoppler { get; }

    /// <summary>Whether a stream's two pilot symbols are alike enough to tell what lies between them.</summary>
    public bool IsResolvedInTime(int stream) =>
        OfStream(stream).Correlation(0, NrCarrier.PilotSymbols[1] - NrCarrier.PilotSymbols[0]).Real >= 0.5;

    /// <summary>The share of its power that comes later than the cyclic prefix ends, or 0 where that is not known.</summary>
    public virtual double PowerBeyondPrefix => 0;

    /// <summary>Null where a cluster takes its antennas as independent.</summary>
    public virtual IColumnStatistics? Column => null;

    public abstract Complex Correlation(int subcarriers, int symbols);

    /// <summary>Whether pilots so many subcarriers apart are close enough to tell what lies between them.</summary>
    public abstract bool IsResolvedBy(int comb);

    /// <inheritdoc cref="ISlotStatistics.OfStream"/>
    public virtual SelectiveChannel OfStream(int stream) => this;

    ISlotStatistics ISlotStatistics.OfStream(int stream) => OfStream(stream);

    /// <param name="antennas">The rows of H.</param>
    /// <param name="streams">Its columns.</param>
    /// <param name="isSounding">Whether each draw is the same channel earlier, when the clusters learnt it.</param>
    public abstract SlotChannel CreateSlot(AntennaLanes antennas, int streams, bool isSounding = false);
}

/// <summary>Some antennas' rows of H in one slot, at a mean power of 1. It is for one thread at a time.</summary>
/// <remarks>Symbols are given by their numbers in the slot, from 0 to 13.</remarks>
internal abstract class SlotChannel
{
    /// <summary>The subcarriers of a strip. A PRB holds whole strips.</summary>
    public const int Strip = SharedWeights.SetsAtOnce;

    /// <summary>Makes this the channel of that slot.</summary>
    public abstract void Draw(long seed, long frame);

    /// <summary>The mean of H over some subcarriers and symbols, as [register][stream].</summary>
    public abstract void Mean(int firstSubcarrier, int subcarriers, ReadOnlySpan<int> symbols, Span<ComplexLanes> rows);

    /// <summary>H in one symbol on each subcarrier of a strip, as [register][stream], and so many entries apart.</summary>
    public abstract void WriteStrip(int firstSubcarrier, int symbol, Span<ComplexLanes> rows, int stride);

    /// <summary>One stream's column of H in one resource element, as [register].</summary>
    public abstract void Column(int subcarrier, int symbol, int stream, Span<ComplexLanes> column);
}
