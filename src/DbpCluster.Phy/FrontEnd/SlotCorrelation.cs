using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>A channel's correlation between resource elements, and its means over the areas of a slot.</summary>
internal sealed class SlotCorrelation
{
    private readonly ISlotStatistics _model;
    private readonly ConcurrentDictionary<ISlotStatistics, SlotCorrelation> _ofStreams = [];
    private readonly int _reach;
    private readonly bool _moves;

    // Running sums over the subcarriers apart, from −reach on, for each number of symbols apart that is not negative.
    private readonly Complex[][] _sums;

    /// <param name="model">The channel.</param>
    /// <param name="reach">The most subcarriers apart that will be asked for.</param>
    public SlotCorrelation(ISlotStatistics model, int reach)
    {
        (_model, _reach, _moves) = (model, reach, model.Moves);
        _sums = new Complex[_moves ? NrCarrier.SlotSymbols : 1][];
        for (var symbols = 0; symbols < _sums.Length; symbols++)
        {
            var sums = _sums[symbols] = new Complex[(2 * reach) + 2];
            for (var lag = -reach; lag <= reach; lag++)
            {
                sums[lag + reach + 1] = sums[lag + reach] + model.Correlation(lag, symbols);
            }
        }
    }

    /// <summary>For so many subcarriers apart, as far as the frame has them. It is null if the statistics are.</summary>
    public static SlotCorrelation? Within(ISlotStatistics? model, FrameGrid grid, int reach) =>
        model is null ? null : new(model, Math.Min(reach, grid.Subcarriers - 1));

    /// <inheritdoc cref="ISlotStatistics.OfStream"/>
    public SlotCorrelation OfStream(int stream) =>
        _model.OfStream(stream) is var own && own.Equals(_model) ? this : _ofStreams.GetOrAdd(own, _ => new(own, _reach));

    /// <summary>E[H(k + subcarriers, l + symbols)·H(k, l)*].</summary>
    public Complex Between(int subcarriers, int symbols) => Sum(subcarriers, 1, symbols);

    /// <summary>E[H̄·H*], of an area's mean H̄ and the H on that subcarrier and symbol of the slot.</summary>
    [MethodImpl(Lanes.Kernel)]
    public Complex OfMean(GridArea area, int subcarrier, int symbol)
    {
        var sum = Complex.Zero;
        foreach (var own in NrCarrier.DataSymbols.Slice(area.FirstSymbol, area.Symbols))
        {
            sum += Sum(area.FirstSubcarrier - subcarrier, area.Subcarriers, own - symbol);
        }

        return sum / (area.Subcarriers * area.Symbols);
    }

    [MethodImpl(Lanes.Inline)]
    private Complex Sum(int firstLag, int lags, int symbols)
    {
        var isBackwards = _moves && symbols < 0;
        var (sums, first) = (_sums[_moves ? Math.Abs(symbols) : 0], _reach + (isBackwards ? 1 - firstLag - lags : firstLag));
        var sum = sums[first + lags] - sums[first];
        return isBackwards ? Complex.Conjugate(sum) : sum;
    }
}
