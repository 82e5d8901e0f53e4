using System.Numerics;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Numerics;
using DbpCluster.Testing;
using MathNet.Numerics;

namespace DbpCluster.Emulation.Tests.Slots;

/// <summary>The draws of TDL and CDL against the closed forms of their tables.</summary>
public class ChannelStatisticsTests
{
    private const int Antennas = 9, Users = 16, Slots = 256;

    private static readonly ILookup<string, ReferenceRow> Reference =
        ReferenceRow.Read("nr", "channel-statistics.csv").ToLookup(row => row.Text("channel"));

    public static TheoryData<string> Channels => [.. Reference.Select(rows => rows.Key)];

    [Theory]
    [MemberData(nameof(Channels))]
    public void Subcarriers_and_antennas_are_correlated_as_in_the_reference(string name)
    {
        var (rows, isSpatial) = (Reference[name].ToList(), name.StartsWith('C'));
        var model = Model(
            $"model: {name[..3]}, profile: {name[^1]}, delay_spread: {rows[0]["delay_spread_ns"]}ns{(isSpatial ? ", sector: 0" : "")}");
        var drawn =
            Correlations(model, [.. rows.Select(row => isSpatial ? new Lag(Antennas: row.Whole("lag")) : new(row.Whole("lag")))]);

        Assert.All(rows, (row, at) =>
        {
            AssertNear(new(row["re"], row["im"]), drawn[at]);
            Assert.True(
                isSpatial || (model.Correlation(row.Whole("lag"), 0) - new Complex(row["re"], row["im"])).Magnitude < 2e-5);
        });
    }

    // At 500 km/h and 3.5 GHz, J₀ passes its first zero within a slot.
    [Fact]
    public void A_delay_line_without_a_line_of_sight_has_jakess_correlation_in_time()
    {
        const double Doppler = 500 / 3.6 / 299_792_458 * 3.5e9, Symbol = 0.5e-3 / 14;
        Lag[] lags = [new(Symbols: 1), new(Symbols: 4), new(Symbols: 7), new(Symbols: 13)];
        var drawn = Correlations(Model("model: tdl, profile: B, speed_kmh: 500"), lags);
        Assert.All(
            lags, (lag, at) => AssertNear(SpecialFunctions.BesselJ(0, 2 * Math.PI * Doppler * Symbol * lag.Symbols), drawn[at]));
    }

    [Theory]
    [InlineData("model: tdl, profile: E")]
    [InlineData("model: cdl, profile: A")]
    [InlineData("model: cdl, profile: D")]
    public void The_correlation_that_a_cluster_filters_by_is_that_of_the_draws(string keys)
    {
        var model = Model($"{keys}, speed_kmh: 500");
        Lag[] lags = [new(), new(20), new(Symbols: 9), new(7, 3)];
        var drawn = Correlations(model, lags);
        Assert.All(lags, (lag, at) => AssertNear(model.Correlation(lag.Subcarriers, lag.Symbols), drawn[at]));
    }

    [Theory]
    [InlineData("A", 0)]
    [InlineData("A", 0.8)]
    [InlineData("D", 0)]
    [InlineData("D", 0.8)]
    public void In_a_tapped_delay_line_antennas_are_correlated_by_rho_and_users_are_not(string profile, double rho)
    {
        var drawn = Correlations(
            Model($"model: tdl, profile: {profile}, rho: {rho}"), [new(Antennas: 1), new(Antennas: 3), new(Users: 1)]);
        Assert.All([rho, Math.Pow(rho, 3), 0], (expected, at) => AssertNear(expected, drawn[at]));
    }

    private static SelectiveChannel Model(string keys) => new SeenSlot($"carrier: {{prbs: 12}}\nchannel: {{{keys}}}").Channel;

    // Four standard errors of a mean of products of unit variance.
    private static void AssertNear(Complex expected, Complex actual) =>
        Assert.InRange((expected - actual).Magnitude, 0, 4 / Math.Sqrt(Users * Slots));

    private static Complex[] Correlations(SelectiveChannel model, Lag[] lags)
    {
        var lanes = new AntennaLanes(0, Antennas);
        var (slot, column, sums) = (model.CreateSlot(lanes, Users), new ComplexLanes[lanes.Registers], new Complex[lags.Length]);
        for (var frame = 0; frame < Slots; frame++)
        {
            slot.Draw(seed: 1, frame);
            for (var at = 0; at < Users * lags.Length; at++)
            {
                var (user, lag) = Math.DivRem(at, lags.Length);
                sums[lag] += Entry(user, lags[lag]) * Entry(user, new()).Conjugate() / (Users * Slots);
            }
        }

        return sums;

        Complex Entry(int user, Lag lag)
        {
            slot.Column(lag.Subcarriers, lag.Symbols, (user + lag.Users) % Users, column);
            var entry = column[lag.Antennas / Lanes.Count][lag.Antennas % Lanes.Count];
            return new(entry.X, entry.Y);
        }
    }

    private sealed record Lag(int Subcarriers = 0, int Symbols = 0, int Antennas = 0, int Users = 0);
}
