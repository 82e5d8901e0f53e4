using System.Globalization;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary><c>dbp frames --pcap</c>, as Wireshark reads it.</summary>
public sealed class CaptureTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public CaptureTests() => _folder.Write("s.yaml", """
        {antennas: 4, users: 2, clusters: 2, snr_db: 20, code: none, channel: tdl, carrier: {bandwidth: 10MHz, csi_block: [5, 6]},
         budget: {framing: oran, mtu: 400}, receivers: [mmse, {name: split, detector: mmse, exchange: samples, format: bfp9}]}
        """);

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData(9, "4x6")]
    [InlineData(14, "5x6")]
    public async Task Its_samples_are_the_received_ones_rounded_PRB_by_PRB(int width, string block)
    {
        (await Run($"frames s.yaml --pcap a.pcap --set receivers.split.format=bfp{width} --set carrier.csi_block={block}"))
            .Succeeded();
        (await Run($"frames s.yaml --frames 1 --out y.npz --set carrier.csi_block={block}")).Succeeded();

        var read = (await Tshark(width, "oran_fh_cus.iSample", "oran_fh_cus.qSample"))
            .SelectMany(packet => packet[0].Zip(packet[1], (i, q) => new[] { i, q })).SelectMany(pair => pair).ToList();

        // y is [symbol][subcarrier][antenna]. A block has the least exponent at which its largest value, rounded, fits.
        var y = UserFiles.Load(_folder.PathOf("y.npz"), "y").Values();
        var sent = (
            from symbol in Enumerable.Range(0, 12)
            from antenna in Enumerable.Range(0, 4)
            from prb in Enumerable.Range(symbol * 288, 288).Select(element => y[(element * 4) + antenna]).Chunk(12)
            let reals = prb.SelectMany(value => new[] { value.Real, value.Imaginary }).ToList()
            let step = Enumerable.Range(-40, 80).Select(power => Math.ScaleB(1, power))
                .First(size => reals.Max(Math.Abs) / size < (1 << (width - 1)) - 0.5)
            from real in reals
            select Math.Round(real / step) * step).ToList();
        var scale = Math.ScaleB(1, (int)Math.Round(Math.Log2(read.Max() / sent.Max())));
        Assert.Equal(sent.Count, read.Count);
        Assert.All(sent.Zip(read), pair => Assert.Equal(pair.First * scale, pair.Second, 1e-5 * Math.Abs(pair.Second) + 1e-12));
    }

    [SkippableTheory]
    [InlineData("csi=pilots")]
    [InlineData("csi=pilots --set receivers.split.exchange=beams --set receivers.split.beams=1")]
    [InlineData("csi=pilots --set carrier.bandwidth=100MHz --set budget.mtu=9000")]
    public async Task Its_packets_hold_the_measured_payload_and_the_modelled_overhead(string keys)
    {
        (await Run($"frames s.yaml --pcap a.pcap --set {keys}")).Succeeded();
        (await Run($"run s.yaml --mode local --frames 1 --out run --set {keys}")).Succeeded();

        var packets = await Tshark(9, "frame.len", "oran_fh_cus.exponent");

        var (row, payload) = (new RunOnDisk(_folder.PathOf("run")).Rows[1], 28.0 * packets.Sum(packet => packet[1].Length));
        Assert.Equal(Number(row["modelled_overhead"]), (packets.Sum(packet => packet[0][0]) / payload) - 1, 1e-8);

        // Beams also need their sounding and their weights, which are no U-plane data.
        var measured = Number(row["payload_bytes_per_vector"]) * Number(row["frame_symbols"]);
        Assert.InRange(payload / measured, row["exchange"] == "beams" ? 0.98 : 1 - 1e-8, 1 + 1e-8);
    }

    [Fact]
    public async Task It_names_what_it_needs_and_replaces_no_file_unasked()
    {
        _folder.Write("mine.pcap", "mine");

        (await Run("frames s.yaml --pcap mine.pcap")).Refused("already exists. Choose another --pcap");
        (await Run("frames s.yaml --pcap s.yaml --force")).Refused("is also an input");
        (await Run("frames s.yaml --pcap a.pcap --set receivers.split.format=f16")).Refused("samples or beams, in a format bfpW");
        (await Run("frames --pcap a.pcap")).Refused("needs an uplink on a carrier");
        (await Run("frames s.yaml")).Refused("--out FILE", "--pcap FILE");

        Assert.Equal("mine", File.ReadAllText(_folder.PathOf("mine.pcap")));
        (await Run("frames s.yaml --pcap mine.pcap --force")).Succeeded();

        // 12 symbols of 4 antennas, each with 24 PRBs in 2 packets. A packet has 34 bytes of headers, and 16 in the file.
        Assert.Equal(24 + (12 * 4 * ((24 * 28) + (2 * (34 + 16)))), new FileInfo(_folder.PathOf("mine.pcap")).Length);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Task<Finished> Run(string command) => Dbp.Run(_folder.Root, command.Split(' '));

    /// <summary>The values of these fields in each packet, all of which must be sound.</summary>
    private async Task<List<double[][]>> Tshark(int width, params string[] fields)
    {
        string[] arguments =
        [
            "-n", "-r", _folder.PathOf("a.pcap"), "-o", $"oran_fh_cus.oran.iq_bitwidth_up:{width}", "-T", "fields",
            .. fields.Prepend("_ws.expert").Prepend("_ws.malformed").SelectMany(name => new[] { "-e", name }),
        ];
        var packets = (await Tools.Output("tshark", arguments)).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('\t')).ToList();
        Assert.NotEmpty(packets);
        Assert.All(packets, packet => Assert.Equal("", packet[0] + packet[1]));
        return packets.ConvertAll(packet => Array.ConvertAll(packet[2..], values => Array.ConvertAll(values.Split(','), Number)));
    }
}
