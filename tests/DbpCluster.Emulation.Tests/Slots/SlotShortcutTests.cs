using System.Numerics;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>Neither the interpolation in time nor the cache changes what a cluster receives.</summary>
public class SlotShortcutTests
{
    private const string Slot = """
        antennas: 19
        users: 3
        clusters: 1
        carrier: {prbs: 2, csi_block: [4, 12]}
        code: ldpc
        mcs: 14
        channel: {model: cdl, speed_kmh: 30}
        csi: pilots
        seed: 1
        receivers: mmse
        """;

    public static TheoryData<double, int> SpeedsAndBlocks =>
        new() { { 0, 1 }, { 0, 12 }, { 3, 6 }, { 3, 12 }, { 30, 1 }, { 30, 3 }, { 30, 6 }, { 30, 12 }, { 120, 12 },
            { 1000, 12 } };

    [Theory]
    [MemberData(nameof(SpeedsAndBlocks))]
    public void Every_ray_is_interpolated_within_the_tolerance(double kmh, int blockSymbols)
    {
        var doppler = kmh / 3.6 * 3.5e9 / 299_792_458 / 28_000;
        var symbols =
            SymbolSpan.Cut(doppler, blockSymbols).SelectMany(span => span.Weights, (span, weights) => (span.Nodes, weights))
            .ToList();

        Assert.Equal(NrCarrier.DataSymbols.Length, symbols.Count);
        foreach (var shift in new[] { -doppler, 0.4 * doppler, doppler })
        {
            Complex Ray(int symbol) => Complex.FromPolarCoordinates(1, 2 * Math.PI * shift * symbol);
            Assert.All(symbols, (one, at) => Assert.InRange(
                one.Nodes.Zip(one.weights, (node, weight) => weight * Ray(node))
                    .Aggregate(-Ray(NrCarrier.DataSymbols[at]), Complex.Add).Magnitude,
                0, SymbolSpan.Tolerance));
        }
    }

    [Theory]
    [MemberData(nameof(SpeedsAndBlocks))]
    public void Each_element_meets_the_sum_of_the_taps_in_its_own_symbol(double kmh, int blockSymbols)
    {
        var experiment = Load("[4, 12]", $"[5, {blockSymbols}]", "30}", $"{kmh}}}");
        var (model, antennas) =
            ((SelectiveChannel)experiment.Scenario.Channel.Create(experiment.ChannelSetup), new AntennaLanes(0, 19));
        var (slot, grid, random) = (model.CreateSlot(antennas, 3), experiment.Grid, new Random(1));
        float[] amplitudes = [1, 0.5f, 2];
        Vector2[] x =
            [.. Enumerable.Range(0, 3 * (grid.Vectors + ElementChannel.Spare)).Select(_ => new Vector2(random.NextSingle(), 1))];
        var (elements, h, y) = (new ElementChannel(slot, model.LargestDoppler, grid, antennas, amplitudes),
            new ComplexLanes[3 * antennas.Registers], new ComplexLanes[19]);
        slot.Draw(seed: 1, frame: 0);

        using var received = new AntennaMatrices(antennas, columns: 1, grid.Vectors);
        elements.Times(grid.Elements, x, received, lane: 1);

        foreach (var (vector, element) in grid.Elements.Index())
        {
            slot.Mean(element % grid.Subcarriers, 1, [NrCarrier.DataSymbols[element / grid.Subcarriers]], h);
            received.CopyTo(y, vector);
            Assert.All(y, (sample, n) => Assert.InRange(
                Enumerable.Range(0, 3)
                    .Select(k => Of(h[(n / Lanes.Count * 3) + k][n % Lanes.Count]) * amplitudes[k] * Of(x[(3 * vector) + k]))
                    .Aggregate(-Of(sample[1]), Complex.Add).Magnitude,
                0, 2e-5));
        }

        static Complex Of(Vector2 value) => new(value.X, value.Y);
    }

    [Theory]
    [InlineData("pilots", "seed: 1", "seed: 2")]
    [InlineData("pilots", "mcs: 14", "mcs: 15")]
    [InlineData("pilots", "30}", "31}")]
    [InlineData("pilots", "30}", "30, power_spread_db: 6}")]
    [InlineData("pilots", "users: 3", "users: 3\nlayers: 2")]
    [InlineData("pilots", "[4, 12]", "[8, 6]")]
    [InlineData("perfect", "30}", "30, profile: A}")]
    [InlineData("pilots", "receivers: mmse", "interference: {count: 1}\nreceivers: mmse")]
    public void A_cache_gives_each_scenario_and_snr_its_own_values_bit_for_bit(string csi, string key, string other)
    {
        var cache = new SignalCache(1 << 22);
        foreach (var snrDb in new[] { 0, 10, -200 })
        {
            foreach (var experiment in new[] { Load("pilots", csi), Load("pilots", csi, key, other) })
            {
                var before = cache.Bytes;
                Assert.Equal(Observe(experiment, snrDb, cache: null), Observe(experiment, snrDb, cache));

                // At −200 dB the signals are scaled down, and so are others.
                Assert.Equal(snrDb != 10, cache.Bytes > before);
            }
        }
    }

    [Fact]
    public void A_full_cache_keeps_the_first_frames_and_makes_room_for_another_source()
    {
        var values = new ComplexLanes[1];
        var cache = new SignalCache(3 * 8 * Lanes.Count);
        SignalPart Part(int frame) => new(Signal.Data, frame, new(0, 1));
        void Keep(string source, params int[] frames) => Array.ForEach(frames, frame => cache.Keep(source, Part(frame), values));
        int[] Kept(string source) => [.. Enumerable.Range(0, 5).Where(frame => cache.TryRead(source, Part(frame), values))];

        Keep("a", 0, 1, 2, 3, 4);
        Assert.Equal([0, 1, 2], Kept("a"));
        Assert.Equal(cache.MostBytes, cache.Bytes);

        Keep("b", 0);
        Keep("c", 0, 1);
        Assert.Equal([0], Kept("b"));
        Keep("d", 0);
        Assert.Equal([[], [0], [], [0]], [Kept("a"), Kept("b"), Kept("c"), Kept("d")]);
    }

    private static Experiment Load(params string[] replacements) => Experiment.Load(ScenarioReader.Parse(
        replacements.Chunk(2).Aggregate(Slot, (text, pair) => text.Replace(pair[0], pair[1], StringComparison.Ordinal)),
        "s.yaml"));

    /// <summary>H and y of two frames.</summary>
    private static List<Vector<float>> Observe(Experiment experiment, double snrDb, SignalCache? cache)
    {
        var (scenario, values) = (experiment.Scenario, new List<Vector<float>>());
        var cluster = new Observation(experiment.Grid.LayoutOf(experiment.Grid.Vectors), scenario.Antennas, scenario.StreamCount);
        var input = experiment.RadioChainAt(snrDb, scenario.FrontEnd, cache: cache).Into(cluster, 0);
        for (var frame = 0; frame < 2; frame++)
        {
            experiment.Frames.Lend(new(frame, 0), cluster.Layout, input.Observe);
            values.AddRange([.. cluster.Channel.All, .. cluster.Received.All]);
        }

        return values;
    }
}
