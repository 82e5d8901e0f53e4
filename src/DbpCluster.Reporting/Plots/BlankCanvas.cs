using System.Text;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Keeps nothing. Drawing on it tells where things would go.</summary>
/// <param name="canWrite">The characters of the format that the layout is for. By default, all.</param>
internal sealed class BlankCanvas(Func<Rune, bool>? canWrite = null) : Canvas
{
    public override void Markers(Marker marker, IReadOnlyList<ScreenPoint> centres, Paint paint)
    {
    }

    protected override bool CanWrite(Rune character) => canWrite?.Invoke(character) ?? true;

    protected override void Path(IReadOnlyList<IList<ScreenPoint>> lines, bool closed, Paint paint)
    {
    }

    protected override void Write(TextLine line)
    {
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    protected override void ResetClip()
    {
    }
}
