namespace DbpCluster.Reporting.Plots;

/// <param name="Receiver">A curve's receiver.</param>
/// <param name="Variant">All else that tells it from that receiver's other curves, such as swept values. It may be empty.</param>
internal sealed record CurveKey(string Receiver, string Variant);

/// <summary>Gives each receiver a colour and each variant a dash, so that they look the same in every figure of a run.</summary>
/// <remarks>Markers tell the curves apart in greyscale. Where only one of the two varies, it decides the whole style.</remarks>
internal sealed class CurveStyles
{
    private readonly Dictionary<string, int> _receivers;
    private readonly Dictionary<string, int> _variants;
    private readonly bool _isSwept;

    /// <param name="all">The run's curves in their order, whether they are drawn or not.</param>
    /// <param name="isSwept">Whether dashes stand for swept values in some figure, and so for nothing else in this one.</param>
    public CurveStyles(IEnumerable<CurveKey> all, bool isSwept)
    {
        static Dictionary<string, int> Numbered(IEnumerable<string> names) =>
            names.Distinct().Index().ToDictionary(one => one.Item, one => one.Index);
        var keys = all.ToList();
        _receivers = Numbered(keys.Select(key => key.Receiver));
        _variants = Numbered(keys.Select(key => key.Variant).Where(variant => variant != ""));
        _isSwept = isSwept || _variants.Count > 1;
    }

    public SeriesStyle Of(CurveKey curve)
    {
        var (receiver, variant) = (_receivers[curve.Receiver], _variants.GetValueOrDefault(curve.Variant));
        var (round, dash) = Math.DivRem(variant, SeriesStyle.DashCount);
        return _receivers.Count == 1 ? new(variant)
            : _isSwept ? new(receiver + (_receivers.Count * dash) + round) { ColourNumber = receiver, DashNumber = dash }
            : new(receiver);
    }
}
