using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Phy.Frames;
using DbpCluster.Testing;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>What a cluster is given in a slot, against the definitions.</summary>
public class SlotTests
{
    private static readonly int[] DataSymbols = [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13];

    [Theory]
    [InlineData(1, 12)]
    [InlineData(5, 4)]
    [InlineData(99, 1)]
    public void Each_resource_element_lies_in_one_block_and_a_blocks_vectors_follow_each_other(int subcarriers, int symbols)
    {
        var grid = new FrameGrid(24, Math.Min(subcarriers, 24), 12, symbols);
        Assert.Equal(Enumerable.Range(0, 24 * 12), grid.Elements.Order());
        Assert.All(grid.Elements, (element, vector) =>
            Assert.Equal((element % 24 / subcarriers * (12 / symbols)) + (element / 24 / symbols), grid.BlockOf(vector)));
    }

    [Theory]
    [InlineData("tdl")]
    [InlineData("cdl")]
    public void Each_element_is_received_through_its_own_h_and_a_block_holds_the_mean_of_those(string model)
    {
        var exact = Slot(model, "1x1", snrDb: 100).Frame(0);
        Assert.All(exact, seen => Assert.InRange((seen.Y - (seen.H * seen.X)).L2Norm(), 0, 1e-3));
        Assert.NotEqual(exact[0].H, exact[1].H);
        Assert.NotEqual(exact[0].H, exact[24].H);

        var blocks = Slot(model, "5x4", snrDb: 100).Frame(0).Zip(exact).Index().GroupBy(
            element => (element.Index % 24 / 5, element.Index / 24 / 4), element => element.Item);
        Assert.All(blocks, block =>
        {
            var mean = block.Select(pair => pair.Second.H).Aggregate((a, b) => a + b) / block.Count();
            Assert.All(block, pair => Assert.InRange((pair.First.H - mean).FrobeniusNorm(), 0, 1e-4));
        });
    }

    [Theory]
    [InlineData("tdl, profile: D, rho: 0.5", "perfect")]
    [InlineData("tdl", "pilots")]
    [InlineData("cdl, profile: E", "pilots")]
    public void H_and_y_depend_on_neither_the_partition_nor_the_slicing(string model, string csi)
    {
        var slot = Slot(model, "5x4", snrDb: 10, csi);
        var (whole, other, part) = (slot.Frame(0), slot.Frame(1), slot.Frame(0, firstAntenna: 7, antennas: 3, blocksAtOnce: 1));
        Assert.Equal(whole.Select(seen => seen.H.SubMatrix(7, 3, 0, 3)), part.Select(seen => seen.H));
        Assert.Equal(whole.Select(seen => seen.Y.SubVector(7, 3)), part.Select(seen => seen.Y));
        Assert.NotEqual(whole[0].H, other[0].H);
    }

    [Theory]
    [InlineData("perfect", "12x12")]
    [InlineData("pilots", "1x12")]
    [InlineData("pilots", "7x3")]
    public void What_h_and_x_leave_of_y_has_the_variance_that_detectors_are_given(string csi, string block)
    {
        var slot = Slot("tdl", block, snrDb: 25, csi);
        var left = Enumerable.Range(0, 60).SelectMany(frame => slot.Frame(frame))
            .Average(seen => Math.Pow((seen.Y - (seen.H * seen.X)).L2Norm(), 2) / seen.Y.Count);
        Assert.InRange(slot.NoiseVariance, 1.1 * 3 / Math.Pow(10, 2.5), 1);
        Assert.Equal(1, left / slot.NoiseVariance, 0.1);
    }

    [Theory]
    [InlineData("tdl", 3, 1, 0)]
    [InlineData("tdl", 100, 12, 20)]
    [InlineData("cdl", 3, 48, 20)]
    [InlineData("cdl", 100, 4, 0)]
    public void The_estimates_error_is_that_of_wieners_formula(string model, int speed, int width, int snrDb)
    {
        const int Users = 8, Subcarriers = 48;
        SeenSlot With(string csi) => new($$"""
            {antennas: 8, users: {{Users}}, snr_db: {{snrDb}}, csi: {{csi}}, code: none,
             carrier: {prbs: 4, csi_block: {{width}} }, channel: {model: {{model}}, speed_kmh: {{speed}} } }
            """);
        var (known, estimated) = (With("perfect"), With("pilots"));
        var channel = known.Channel;
        Complex Between((int Subcarrier, int Symbol) a, (int Subcarrier, int Symbol) b) =>
            channel.Correlation(a.Subcarrier - b.Subcarrier, a.Symbol - b.Symbol);

        // The first block's mean, from all pilots of user 5. Each has noise of N0/K, which is 1/SNR.
        var block = Enumerable.Range(0, width).SelectMany(k => DataSymbols, (k, symbol) => (k, symbol)).ToList();
        var pilots = Enumerable.Range(0, Subcarriers / Users)
            .SelectMany(i => new[] { (5 + (i * Users), 2), (5 + (i * Users), 11) }).ToList();
        var heard = CreateMatrix.Dense(
            pilots.Count, pilots.Count, (i, j) => Between(pilots[i], pilots[j]) + (i == j ? Math.Pow(10, -snrDb / 10.0) : 0));
        var wanted = CreateVector.Dense(
            pilots.Count, i => block.Select(element => Between(pilots[i], element)).Aggregate(Complex.Add) / block.Count);
        var power = block.SelectMany(_ => block, (a, b) => Between(a, b).Real).Average();
        var expected = power - wanted.ConjugateDotProduct(heard.Solve(wanted)).Real;

        var measured = Enumerable.Range(0, 250)
            .SelectMany(frame => (known.Frame(frame)[0].H - estimated.Frame(frame)[0].H).Column(5))
            .Average(error => error.MagnitudeSquared());
        Assert.Equal(1, measured / expected, 0.1);
    }

    [Fact]
    public void A_file_gives_each_slot_a_sample_and_each_subcarrier_its_own_matrix()
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        Complex[] values = [.. Enumerable.Range(0, 2 * 4 * 3 * 30).Select(
            _ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];
        using (var writer = ArrayWriter.Create(folder.PathOf("h.npz"), new OutputArray("H", OutputType.Complex128, 2, 4, 3, 30)))
        {
            writer.Append("H", values);
            writer.Complete();
        }

        var slots = new SeenSlot($$"""
            {antennas: 4, users: 3, snr_db: 100, carrier: {prbs: 2},
             channel: {model: file, path: '{{folder.PathOf("h.npz")}}', axes: [sample, antenna, user, subcarrier],
                       normalize: user} }
            """);
        Complex Stored(int antenna, int user, int subcarrier) => values[((((4 + antenna) * 3) + user) * 30) + subcarrier];

        // In each pass over the two samples, one slot has the second. Which one does is drawn anew.
        var ofSecond = Enumerable.Range(0, 16)
            .Where(frame => Math.Abs((slots.Frame(frame)[0].H[0, 0] / Stored(0, 0, 0)).Phase) < 1e-4);
        Assert.Equal(Enumerable.Range(0, 8), ofSecond.Select(frame => frame / 2));
        Assert.Equal(2, ofSecond.DistinctBy(frame => frame % 2).Count());
        var seen = slots.Frame(ofSecond.Last());

        // A user's mean power over the emulated subcarriers is 1.
        double Rms(int user) =>
            Math.Sqrt(Enumerable.Range(0, 4 * 24).Average(at => Stored(at / 24, user, at % 24).MagnitudeSquared()));
        Assert.All(seen, (element, at) =>
        {
            var expected = CreateMatrix.Dense(4, 3, (antenna, user) => Stored(antenna, user, at % 24) / Rms(user));
            Assert.InRange((element.H - expected).FrobeniusNorm(), 0, 1e-5);
            Assert.InRange((element.Y - (expected * element.X)).L2Norm(), 0, 1e-3);
        });
    }

    private static SeenSlot Slot(string model, string block, int snrDb, string csi = "perfect") => new($$"""
        {antennas: 19, users: 3, snr_db: {{snrDb}}, csi: {{csi}}, carrier: {prbs: 2, csi_block: {{block}} },
         channel: {model: {{model}}, speed_kmh: 100, power_spread_db: 6} }
        """);
}
