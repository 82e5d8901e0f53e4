using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>The payload on one direction of a link, as a diagram shows it.</summary>
internal readonly record struct LinkLoad(double Bytes, double GbitPerSecond)
{
    private const double Thickest = 7;

    public string Label =>
        Bytes == 0 ? "no payload" : $"{Display.Amount(GbitPerSecond)} Gbit/s, {Display.Amount(Bytes)} B/vector";

    public static LinkLoad Of(CurveSummary summary, long bytes) =>
        summary.Traffic.PerVector(bytes) is { } perVector ? new(perVector, summary.Scenario.GbitPerSecond(perVector)) : default;

    /// <summary>Of its line, where the busiest link of all diagrams has so many Gbit/s.</summary>
    public double Thickness(double busiest) => Math.Max(1, Thickest * GbitPerSecond / busiest);

    public override string ToString() => Label;
}
