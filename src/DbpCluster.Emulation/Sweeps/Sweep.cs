using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>
/// Everything that one run emulates: its curves, in the order in which they are run. Without swept keys, each receiver is one.
/// </summary>
internal sealed class Sweep
{
    private readonly Dictionary<CurveId, Curve> _curves;
    private readonly Func<string> _write;

    /// <exception cref="BadInputException">There is no curve.</exception>
    public Sweep(
        IReadOnlyList<Curve> curves, IReadOnlyList<SkippedCurve> skipped, IReadOnlyList<SweepAxis> axes, Func<string> write)
    {
        (Curves, Skipped, Axes, _write) = (curves, skipped, axes, write);
        _curves = curves.Count > 0
            ? curves.ToDictionary(curve => curve.Id)
            : throw new BadInputException($"No combination of the sweep can run.\n{string.Join('\n', Listed(skipped))}");
        Axis = CurveAxis.Shared(curves.Select(curve => curve.Scenario));
    }

    public IReadOnlyList<Curve> Curves { get; }

    public IReadOnlyList<SkippedCurve> Skipped { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public CurveAxis Axis { get; }

    /// <summary>The scenario file that gives these curves.</summary>
    public string Text => field ??= _write();

    /// <summary>The first curve's scenario, for what a run has only one of, such as its name.</summary>
    public Scenario First => Curves[0].Scenario;

    /// <summary>Those of its largest partition.</summary>
    public int MostClusters => Curves.Max(curve => curve.Clusters.Count);

    public static Sweep Of(Scenario scenario) => new(
        [.. scenario.Receivers.Select(receiver => new Curve(Coordinates.None, scenario with { Receivers = [receiver] }))],
        [], [], () => ScenarioWriter.Write(scenario));

    /// <summary>From its text alone. It touches no file.</summary>
    public static Sweep Parse(
        string text, string sourceName, Catalogue? catalogue = null, int format = ScenarioKeys.CurrentFormat) =>
        SweepReader.Read(StoredFormat.OfVersion(ScenarioDocument.Parse(text, sourceName, catalogue), format));

    /// <summary>A line for each of the first few, and then one for the rest.</summary>
    public static IEnumerable<string> Listed(IReadOnlyList<SkippedCurve> skipped)
    {
        const int MostListed = 20;
        var lines = skipped.Take(MostListed).Select(one => $"Skipped {one}");
        return skipped.Count > MostListed ? lines.Append($"Skipped {skipped.Count - MostListed:N0} more combinations.") : lines;
    }

    public Curve? Find(CurveId id) => _curves.GetValueOrDefault(id);

    /// <summary>The curve that has a place for this point, or null.</summary>
    public Curve? CurveOf(PointResult point) =>
        Find(point.Curve) is { } curve && (curve.Scenario.FindsItsSnrs || curve.Scenario.SnrDb.Contains(point.SnrDb))
            ? curve
            : null;

    /// <summary>Without these curves, which turned out not to be able to run.</summary>
    public Sweep Skipping(IEnumerable<SkippedCurve> more)
    {
        var dropped = more.Where(one => _curves.ContainsKey(one.Curve)).ToDictionary(one => one.Curve);
        return dropped.Count == 0
            ? this
            : new([.. Curves.Where(curve => !dropped.ContainsKey(curve.Id))], [.. Skipped, .. dropped.Values], Axes, _write);
    }
}
