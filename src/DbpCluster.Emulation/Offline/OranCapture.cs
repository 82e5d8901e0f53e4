using System.Numerics;
using System.Text;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Offline;

/// <summary>Writes what the clusters send of a slot as O-RAN's U-plane packets, in a pcap file.</summary>
/// <remarks>
/// The mantissas are those of the links. O-RAN's exponent has 4 bits and no sign, so all exponents are counted from one common
/// value. Each antenna or beam is an eAxC, and each cluster has an Ethernet address of its own.
/// </remarks>
internal sealed class OranCapture
{
    private const int RealsPerPrb = 2 * NrCarrier.SubcarriersPerPrb;
    private const int LargestExponent = 15;

    private readonly Point _point;
    private readonly OranFraming _framing;
    private readonly int _width;

    // Each stream's samples, as [symbol of the slot][subcarrier].
    private readonly List<(int Cluster, Vector2[] Samples)> _streams;
    private readonly int _leastExponent;

    /// <summary>Runs the first slot of the first receiver that sends PRBs, at the first SNR.</summary>
    /// <exception cref="BadInputException">There is no such receiver.</exception>
    public OranCapture(Experiment experiment)
    {
        var (scenario, receiver) = (experiment.Scenario, ReceiverOf(experiment.Scenario));
        _point = new(experiment, receiver, scenario.SnrDb[0]);
        _framing = scenario.Budget.FramingOf(scenario.Carrier!.Prbs, receiver.Format.BytesPerReal);
        (_width, _streams) = (((BlockFloatFormat)receiver.Format).Width, SentSlot.Of(_point));
        var exponents = _streams.SelectMany(stream => stream.Samples.Chunk(NrCarrier.SubcarriersPerPrb)).Select(ExponentOf)
            .OfType<int>().ToList();
        _leastExponent = exponents is [] ? 0 : Math.Max(exponents.Min(), exponents.Max() - LargestExponent);
    }

    public Receiver Receiver => _point.Receiver;

    public int Width => _width;

    public int Streams => _streams.Count;

    /// <summary>With pilots all of the slot's, and otherwise those with data.</summary>
    public int[] Symbols => _point.Exchange.Setup.Split.HasPilotSymbols
        ? [.. Enumerable.Range(0, NrCarrier.SlotSymbols)]
        : [.. NrCarrier.DataSymbols];

    /// <exception cref="BadInputException">The scenario has none that sends PRBs.</exception>
    public static Receiver ReceiverOf(Scenario scenario) => !scenario.HasCarrier || scenario.IsDownlink
        ? throw new BadInputException(
            "--pcap needs an uplink on a carrier, since O-RAN's packets hold PRBs. Try the scenario oran.")
        : scenario.Receivers.FirstOrDefault(receiver => receiver is { Detector.SendsReception: true, Format: BlockFloatFormat })
            ?? throw new BadInputException(
                "--pcap needs a receiver with the exchange samples or beams, in a format bfpW. Add one, as with "
                + "--set 'receivers=[{detector: mmse, exchange: samples, format: bfp9}]'.");

    /// <returns>The packets, and their bytes without the file's own records.</returns>
    public (int Packets, long Bytes) Write(Stream file)
    {
        // pcap 2.4 with times in nanoseconds, the longest packet, and Ethernet as the link type.
        using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
        Array.ForEach<uint>([0xA1B23C4D, 0x00040002, 0, 0, ushort.MaxValue, 1], writer.Write);
        var (packets, bytes, sent) = (0, 0L, new byte[Streams]);
        foreach (var symbol in Symbols)
        {
            var nanoseconds = (int)(1e9 * symbol / NrCarrier.SlotSymbols / _point.Scenario.Carrier!.SlotsPerSecond);
            for (var stream = 0; stream < Streams; stream++)
            {
                for (var prb = 0; prb < _framing.Prbs; prb += _framing.PrbsPerPacket, packets++)
                {
                    var packet =
                        Packet(stream, sent[stream]++, symbol, prb, Math.Min(_framing.PrbsPerPacket, _framing.Prbs - prb));
                    Array.ForEach([0, nanoseconds, packet.Length, packet.Length], writer.Write);
                    writer.Write(packet);
                    bytes += packet.Length;
                }
            }
        }

        return (packets, bytes);
    }

    /// <summary>
    /// The least exponent at which a PRB's values fit their mantissas, which is the link's. Null if all are zero.
    /// </summary>
    private int? ExponentOf(Vector2[] prb) =>
        prb.Max(sample => Math.Max(Math.Abs(sample.X), Math.Abs(sample.Y))) is > 0 and var largest
            ? MathF.ILogB(largest) + 2 - _width
            : null;

    private byte[] Packet(int stream, byte sequence, int symbol, int firstPrb, int prbs)
    {
        var (cluster, samples) = _streams[stream];
        var payload = samples.AsSpan(
            ((symbol * _framing.Prbs) + firstPrb) * NrCarrier.SubcarriersPerPrb, prbs * NrCarrier.SubcarriersPerPrb)
            .ToArray().Chunk(NrCarrier.SubcarriersPerPrb).SelectMany(Compressed).ToArray();
        var size = OranFraming.HeaderBytes - OranFraming.EthernetBytes - 4 + payload.Length;
        return
        [
            // To fusion, from the cluster, by locally administered addresses. Then VLAN 1 at priority 7, and eCPRI's EtherType.
            2, 0, 0, 0, 0, 0, 2, 0, 0, 1, .. Word(cluster), .. Word(0x8100), .. Word(0xE001), .. Word(0xAEFE),

            // eCPRI revision 1 with IQ data, the bytes after that size, the eAxC, and the number of a whole message.
            0x10, 0, .. Word(size), .. Word(stream), sequence, 0x80,

            // An uplink of payload version 1, in frame 0 and slot 0. Then section 0, with its first PRB and their count.
            0x10, 0, 0, (byte)symbol, 0, .. Word(firstPrb), (byte)(prbs > byte.MaxValue ? 0 : prbs),
            .. payload,
        ];

        static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];
    }

    /// <summary>The exponent's byte, and then I and Q of each subcarrier, with the highest bit first.</summary>
    private byte[] Compressed(Vector2[] prb)
    {
        var exponent = Math.Max(ExponentOf(prb) ?? _leastExponent, _leastExponent);
        var bytes = new byte[1 + (RealsPerPrb * _width / 8)];
        bytes[0] = (byte)(exponent - _leastExponent);
        for (var bit = 0; bit < RealsPerPrb * _width; bit++)
        {
            var (real, place) = Math.DivRem(bit, _width);
            var mantissa = (int)MathF.Round(MathF.ScaleB(prb[real / 2][real % 2], -exponent));
            bytes[1 + (bit / 8)] |= (byte)(((mantissa >> (_width - 1 - place)) & 1) << (7 - (bit % 8)));
        }

        return bytes;
    }
}
