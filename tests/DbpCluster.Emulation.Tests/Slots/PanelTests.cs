using System.Collections.Concurrent;
using System.Numerics;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>The draws of CDL on a panel, against closed forms from the tables of TR 38.901.</summary>
public class PanelTests
{
    private const int Streams = 32, Slots = 120;
    private const double Across = 0.5, Up = 0.8;

    private static readonly List<StandardTable.Row> Clusters = StandardTable.Read("cdl");
    private static readonly List<StandardTable.Row> Spreads = StandardTable.Read("cdl-spreads");
    private static readonly ConcurrentDictionary<object, double> MeanPowers = [];
    private static readonly double[] Offsets = [.. StandardTable.Read("cdl-ray-offsets").Select(ray => ray.Number("offset"))];

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(32.5, 0, -3)]
    [InlineData(0, -32.5, -3)]
    [InlineData(65, 32.5, -15)]
    [InlineData(-295, 0, -12)]
    [InlineData(90, 65, -30)]
    [InlineData(180, 0, -30)]
    public void The_element_has_the_pattern_of_table_7_3_1(double azimuth, double elevation, double db) => Assert.Equal(
        db, 10 * Math.Log10(
            ElementPattern.Gain(ElementPattern.Sector.Cut(elevation / 360), ElementPattern.Sector.Cut(azimuth / 360))),
        1e-9);

    [Theory]
    [InlineData("A", 2, 4, 60)]
    [InlineData("B", 2, 1, 0)]
    [InlineData("C", 2, 1, 60)]
    [InlineData("C", 1, 2, 0)]
    [InlineData("D", 2, 4, 60)]
    [InlineData("E", 2, 2, 0)]
    [InlineData("E", 2, 1, 60)]
    public void Rows_columns_slants_and_layers_are_correlated_as_the_tables_say(
        string profile, int slants, int layers, int sector)
    {
        var model = Model(profile, slants, layers, sector);
        Port first = new(), row = new(Row: 1), column = new(Column: 1), slant = new(Slant: slants - 1);
        (Port, Port)[] pairs =
        [
            (first, first), (slant, slant), (row, first), (new(Row: 3), first), (column, first), (new(Column: 2, Row: 1), first),
            (slant, first), (new(Row: 1, Slant: slants - 1), first), (new(Layer: layers - 1), new(Layer: layers - 1)),
            (new(Layer: layers - 1), first), (new(Layer: layers / 2), first), (new(Slant: slants - 1, Layer: layers - 1), first),
        ];
        var (lanes, sums) = (new AntennaLanes(0, 12 * slants), new Complex[pairs.Length]);
        var (slot, entries) = (model.CreateSlot(lanes, Streams), new ComplexLanes[lanes.Registers * Streams]);
        for (var frame = 0; frame < Slots * layers; frame++)
        {
            slot.Draw(seed: 1, frame);
            slot.Mean(0, 1, [0], entries);
            for (var at = 0; at < Streams / layers * pairs.Length; at++)
            {
                var (user, (a, b)) = (at / pairs.Length, pairs[at % pairs.Length]);
                sums[at % pairs.Length] += Entry(user, a) * Complex.Conjugate(Entry(user, b)) / (Streams * Slots);
            }
        }

        // Four standard errors of a mean of products of unit variance.
        Assert.All(pairs, (pair, at) => Assert.InRange(
            (sums[at] - ClosedForm(profile, slants, layers, sector, pair.Item1, pair.Item2)).Magnitude, 0,
            4 / Math.Sqrt(Streams * Slots)));

        Complex Entry(int user, Port port)
        {
            var antenna = (((port.Column * 4) + port.Row) * slants) + port.Slant;
            var entry = entries[(antenna / Lanes.Count * Streams) + (user * layers) + port.Layer][antenna % Lanes.Count];
            return new(entry.X, entry.Y);
        }
    }

    [Theory]
    [InlineData("A", 1)]
    [InlineData("D", 1)]
    [InlineData("C", 2)]
    public void The_correlation_that_a_cluster_knows_of_a_column_is_the_tables(string profile, int layers)
    {
        var known = Model(profile, slants: 2, layers, sector: 60).Column!.Correlation;

        Assert.All(Enumerable.Range(0, 8), antenna => Assert.InRange(
            (known[antenna, 0] - (Enumerable.Range(0, layers)
                .Select(layer => ClosedForm(profile, 2, layers, 60, new(0, antenna / 2, antenna % 2, layer), new(Layer: layer)))
                .Aggregate(Complex.Add) / layers)).Magnitude,
            0, 2e-3));
    }

    [Theory]
    [InlineData("perfect", 0)]
    [InlineData("pilots", 0)]
    [InlineData("pilots", 3)]
    public void What_h_and_x_leave_of_y_is_white_at_the_variance_that_detectors_are_given(string csi, int firstAntenna)
    {
        // With the gain error, which is not white, left out: the users stand still and the blocks are narrow.
        var slot = new SeenSlot($$"""
            {antennas: 16, users: 2, layers: 2, snr_db: 0, csi: {{csi}}, carrier: {prbs: 2},
             channel: {model: cdl, array: {rows: 4, polarizations: 2, pattern: 38.901} } }
            """);

        var left = Enumerable.Range(0, 80).SelectMany(frame => slot.Frame(frame, firstAntenna, antennas: 8))
            .Select(seen => seen.Y - (seen.H * seen.X)).ToList();

        var covariance = left.Select(one => one.OuterProduct(one.Conjugate())).Aggregate((a, b) => a + b) / left.Count;
        Assert.InRange(((covariance / slot.NoiseVariance) - CreateMatrix.DenseIdentity<Complex>(8)).L2Norm(), 0, 0.06);
    }

    [Fact]
    public void The_estimates_in_the_modes_are_those_of_the_plain_formula()
    {
        const string Keys = "antennas: 8, users: 2, layers: 2, snr_db: 0, carrier: {prbs: 1}, "
            + "channel: {model: cdl, delay_spread: 0s, array: {rows: 4, polarizations: 2, pattern: 38.901}}";
        var (known, estimated) = (new SeenSlot($"{{{Keys}}}"), new SeenSlot($"{{{Keys}, csi: pilots}}"));

        // H is constant, so a stream's 6 pilots leave noise of 1/6. The error has the covariance (R⁻¹ + 6·I)⁻¹.
        var (r, identity) = (known.Channel.Column!.Correlation, CreateMatrix.DenseIdentity<Complex>(8));
        var error = r * (identity + (6 * r)).Inverse();
        var noise = ((4 * identity) + (4 * error)).Evd(Symmetricity.Hermitian);
        var colouring = noise.EigenVectors * noise.D.PointwiseSqrt() * noise.EigenVectors.ConjugateTranspose()
            / Math.Sqrt(estimated.NoiseVariance);
        var measured = Enumerable.Range(0, 300).Average(
            frame => Math.Pow((known.Frame(frame)[0].H - (colouring * estimated.Frame(frame)[0].H)).FrobeniusNorm(), 2) / 4);

        Assert.Equal(1, measured / error.Trace().Real, 0.06);
    }

    private static SelectiveChannel Model(string profile, int slants, int layers, int sector) => new SeenSlot($$"""
        {antennas: {{12 * slants}}, users: 2, layers: {{layers}}, carrier: {prbs: 1},
         channel: {model: cdl, profile: {{profile}}, sector: {{sector}},
                   array: {rows: 4, columns: 3, polarizations: {{slants}}, pattern: 38.901, spacing: [{{Across}}, {{Up}}]} } }
        """).Channel;

    /// <summary>E[h(a)·h(b)*] by equations (7.5-22) and (7.5-29), where each user's mean power is scaled to 1.</summary>
    private static Complex ClosedForm(string profile, int slants, int layers, int sector, Port a, Port b)
    {
        var all = Enumerable.Range(0, slants * layers).Select(at => new Port(0, 0, at % slants, at / slants)).ToList();
        var turns = Enumerable.Range(0, sector == 0 ? 1 : 16).Select(step => sector * ((((2.0 * step) + 1) / 16) - 1)).ToList();
        double MeanPower(double turn) =>
            MeanPowers.GetOrAdd((profile, slants, layers, turn), _ => all.Average(port => Sum(turn, port, port).Real));
        return turns.Select(turn => Sum(turn, a, b) / MeanPower(turn))
            .Aggregate(Complex.Add) / turns.Count;

        Complex Sum(double turn, Port a, Port b) => Clusters.Where(row => row.Text("model") == profile).Select(row =>
        {
            var spreads = Spreads.Single(one => one.Text("model") == profile);
            double[] offsets = row.Text("kind") == "los" ? [0] : Offsets;
            double[] Angles(string plane, string end) =>
                Array.ConvertAll(
                    offsets, offset => row.Number($"{plane}o{end}_deg") + (offset * spreads.Number($"c_{plane}s{end}_deg")));
            Complex Mean(double[] zeniths, double[] azimuths, Func<double, double, Complex> ofRay) =>
                zeniths.SelectMany(_ => azimuths, ofRay).Aggregate(Complex.Add) / (offsets.Length * offsets.Length);

            var atPanel = Mean(Angles("z", "d"), Angles("a", "d"), (zenith, azimuth) => Gain(zenith, azimuth + turn) * Phase(
                (Across * (a.Column - b.Column) * Sin(zenith) * Sin(azimuth + turn))
                    + (Up * (a.Row - b.Row) * Sin(90 - zenith))));
            var atUser = Mean(
                Angles("z", "a"), Angles("a", "a"),
                (zenith, azimuth) => Phase(0.5 * ((a.Layer / 2) - (b.Layer / 2)) * Sin(zenith) * Sin(azimuth)));
            var (ofA, ofB, leak) = (Couplings(a), Couplings(b), Math.Pow(10, -spreads.Number("xpr_db") / 10));
            var polarization = row.Text("kind") == "los"
                ? (ofA[0] - ofA[3]) * (ofB[0] - ofB[3])
                : (ofA[0] * ofB[0]) + (leak * ((ofA[1] * ofB[1]) + (ofA[2] * ofB[2]))) + (ofA[3] * ofB[3]);
            return Math.Pow(10, row.Number("power_db") / 10) * polarization * atPanel * atUser;
        }).Aggregate(Complex.Add);

        // The products of the two ends' fields: θθ, θφ, φθ and φφ.
        double[] Couplings(Port port) =>
            [.. Field(slants, port.Slant).SelectMany(_ => Field(layers, port.Layer), (f, g) => f * g)];
        static double[] Field(int count, int at) => count == 1 ? [1, 0] : [Sin(45), Sin(at % 2 == 0 ? -45 : 45)];
    }

    private static double Gain(double zenith, double azimuth) => Math.Pow(10, -Math.Min(
        Math.Min(12 * Math.Pow((zenith - 90) / 65, 2), 30)
            + Math.Min(12 * Math.Pow(Math.IEEERemainder(azimuth, 360) / 65, 2), 30),
        30) / 10);

    private static double Sin(double degrees) => double.SinPi(degrees / 180);

    private static Complex Phase(double turns) => Complex.FromPolarCoordinates(1, 2 * Math.PI * turns);

    /// <summary>An antenna of the panel, with one of the user's.</summary>
    private sealed record Port(int Column = 0, int Row = 0, int Slant = 0, int Layer = 0);
}
