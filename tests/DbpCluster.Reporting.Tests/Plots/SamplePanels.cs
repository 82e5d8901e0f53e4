using System.Xml.Linq;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Tests.Plots;

internal static class SamplePanels
{
    /// <summary>Each would act as markup in SVG, PDF or TeX if it were written as it is.</summary>
    public static readonly string[] HostileNames =
    [
        "</text><script>", @"\input{/etc/passwd}", @"\end{axis}", "$^_%&#~{}", "^^5c", "a,b=[c]", ") Tj (", "\"it's\" `--x|",
        "a_{b}^{c}",
    ];

    public static Axis Rate { get; } = new("Bit error rate") { Log = true };

    public static string NameOf(int series) => $"gmp, clusters=80+20+20, coherence={series + 1}, format=bfp8";

    public static Panel Curves(int count) => new(
        new Axis("SNR", "dB"), Rate,
        [.. Enumerable.Range(0, count).Select(series => new Series(NameOf(series), Curve(series)))]);

    public static Panel Categories(params IEnumerable<string> labels)
    {
        List<Tick> ticks = [.. labels.Select((label, index) => new Tick(index, label))];
        return new(new Axis("Format") { Ticks = ticks }, new Axis("Loss", "dB"),
            [new Series("gmp", [.. ticks.Select(tick => new ChartPoint(tick.Value, Math.Sqrt(tick.Value)))], Trace.Markers)]);
    }

    /// <summary>Every trace, interval, mark and label, over rates down to 1e-12 and values up to 1e15.</summary>
    public static Panel Everything() => new(
        new Axis("Operations"),
        Rate,
        [
            new Series("unseen", [new(1e14, 0)]),
            new Series("gapped",
                [new(0, 0.1, 0.05, 0.2), new(2e14, 1e-3), new(4e14, 0), new(6e14, 1e-8), new(1e15, 1e-12, 0, 2e-12)]),
            new Series("line", [new(0, 0.3), new(5e14, 1e-2), new(1e15, 1e-5)], Trace.Line),
            new Series("markers",
            [
                new ChartPoint(1e14, 1e-9, Label: "knee").Between(null, 1e-8),
                new ChartPoint(8e14, 1e-2, Label: "a label that is far too long to stand beside its point in the plot")
                    .Between(1e-3, null),
            ], Trace.Markers),
        ])
    {
        Marks = [Mark.Horizontal(1e-6, "target"), Mark.Vertical(3e14, "budget")],
    };

    public static Panel Untitled() => new(new Axis(""), new Axis(""), [new Series("one", [new(100, 0), new(102, 1e6)])]);

    public static Panel Hostile() => new(
        new Axis(HostileNames[1], HostileNames[3]) { Ticks = [.. HostileNames.Select((name, index) => new Tick(index, name))] },
        new Axis(HostileNames[0], HostileNames[8]),
        [
            .. HostileNames.Concat(["two\nlines\0", "中文 😀 \u200f\u202e \ud800", "é µs σ²", new string('W', 1000)])
                .Select((name, index) => new Series(name, [new(0, index), new(4, index + 1, Label: index < 7 ? name : null)])),
        ])
    {
        Marks = [Mark.Vertical(6, HostileNames[2]), Mark.Horizontal(14, HostileNames[3])],
    };

    /// <summary>A coordinate of an SVG text: 0 for x, and 1 for y.</summary>
    public static double PlaceOf(XElement text, int axis) =>
        double.Parse(text.Attribute("transform")!.Value.Split('(', ',', ')')[1 + axis], provider: null);

    private static List<ChartPoint> Curve(int series) =>
    [
        .. from step in Enumerable.Range(0, 7)
           let rate = 0.2 * Math.Pow(10, -step * step / (7.0 + series))
           select new ChartPoint((2 * step) - 4, rate, rate / (1 + (0.1 * step)), rate * (1 + (0.1 * step))),
    ];
}
