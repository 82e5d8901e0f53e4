using System.Numerics;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Benchmarks;

/// <summary>What the front end and the downlink cost.</summary>
internal static class RadioCost
{
    private const int Interferers = 4;
    private const int Users = 16;
    private const string Slots = "--set carrier.prbs=12 --set channel.model=tdl --set csi=pilots --set code=ldpc";

    public static string Measure()
    {
        var table = new Ceilings();
        foreach (var antennas in new[] { 120, 400 })
        {
            var growth =
                Timing.Alternate(() => WhiteningMicroseconds(antennas), () => WhiteningMicroseconds(antennas / 10), rounds: 5);
            table.Add($"whitening 4 interferers, {antennas} antennas over {antennas / 10}", growth.First / growth.Second, 12);
        }

        const string Mmse = "--set receivers=[mmse]";
        table.Add("mmse uplink, with 4 interferers over without", Ratio($"{Mmse} --set interference.count=4", Mmse));
        table.Add("the same, with 3-bit converters over ideal ones", Ratio($"{Mmse} --set adc_bits=3", Mmse));
        foreach (var covariance in new[] { "local", "joint" })
        {
            var ratio = Ratio(Estimating(covariance), Estimating("known"), "oran", frames: 4);
            table.Add($"oran, mmse gram with the covariance {covariance} over known", ratio, 2);
        }

        table.Add("the same, joint on 256 antennas in 16 clusters over 64 in 4", Ratio(
            $"{Estimating("joint")} --set antennas=256 --set clusters=16", Estimating("joint"), "oran", frames: 4), 4);
        table.Add("the same, joint on 256 antennas in 4 clusters over 64", Ratio(
            $"{Estimating("joint")} --set antennas=256", Estimating("joint"), "oran", frames: 4), 4);
        table.Add("joint over known, on the paper's system with 4 interferers", Ratio(
            Estimating("joint"), Estimating("known"), "--set interference.count=4", frames: 100), 2);
        foreach (var (down, up) in new[] { ("symbols", "per-user"), ("gram", "gram"), ("samples", "samples") })
        {
            foreach (var precoder in down == "symbols" ? ["mrt", "zf", "mmse"] : new[] { "mmse" })
            {
                table.Add($"{precoder} {down} over the uplink's mmse {up}", Ratio(Downlink(precoder, down), Uplink(up)), 1.5);
            }
        }

        var (symbols, perUser) = (Downlink("mmse", "symbols"), Uplink("per-user"));
        table.Add("mmse symbols, at a coherence of 1", Ratio(symbols, perUser, "--set channel.coherence=1", frames: 200), 1.5);
        table.Add("mmse symbols, on 12 PRBs of TDL-C with pilots", Ratio(symbols, perUser, Slots, frames: 30), 1.5);
        return $"The front end and the downlink. All but the first two rows are times of whole runs\n{table}";
    }

    private static string Uplink(string exchange) => $"--set receivers=[mmse] --set receivers.*.exchange={exchange}";

    private static string Estimating(string covariance) => $"{Uplink("gram")} --set receivers.*.covariance={covariance}";

    private static string Downlink(string precoder, string exchange) =>
        $"--set direction=downlink --set precoders=[{precoder}] --set precoders.*.exchange={exchange}";

    /// <summary>Of the times a vector, on one core.</summary>
    private static double Ratio(string first, string second, string both = "--set code=conv", int frames = 600)
    {
        double Run(string own) =>
            new DbpRun(1, $"run --mode local --threads 1 {both} {own} {DbpRun.PointsFrom(8, points: 8, frames)}").Microseconds;
        var (over, under) = Timing.Alternate(() => Run(first), () => Run(second), rounds: 3);
        return over / under;
    }

    /// <summary>One group: the factorization, and H's columns.</summary>
    private static double WhiteningMicroseconds(int antennas)
    {
        var (g, channel, work) =
            (Normals(antennas * Interferers), Normals(antennas * Users), new LaneBuffer<ComplexLanes>(antennas * Users));
        var (whitener, diagonal) = (new Whitener(antennas, Interferers), Enumerable.Repeat(RealLanes.One, antennas).ToArray());
        return Timing.Microseconds(
            () =>
            {
                channel.Span.CopyTo(work.Span);
                whitener.Factor(g.Span, diagonal, RealLanes.One);
                whitener.Apply(g.Span, work.Span, isByAntenna: true);
            },
            Lanes.Count);
    }

    private static LaneBuffer<ComplexLanes> Normals(int count)
    {
        var values = new LaneBuffer<ComplexLanes>(count);
        CounterRandom.For(count, 0, Purpose.Channel).Normals(0, Vector<uint>.Indices, values.Span);
        return values;
    }
}
