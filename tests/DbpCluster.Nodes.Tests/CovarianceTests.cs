using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs in which the covariance of interference is estimated.</summary>
public class CovarianceTests
{
    private const string Both =
        "receivers: [{detector: mmse, exchange: gram, covariance: local}, {detector: mmse, exchange: gram, covariance: joint}]\n";

    public static TheoryData<int> Rows => [.. Enumerable.Range(0, ReferenceRow.Read("interference-curves.csv").Count)];

    [Theory]
    [MemberData(nameof(Rows))]
    public async Task Error_rates_match_the_reference_within_four_standard_errors(int number)
    {
        var row = ReferenceRow.Read("interference-curves.csv")[number];

        var counts = (await Runs.Local($$"""
            {antennas: {{row["antennas"]}}, users: {{row["users"]}}, clusters: {{row["clusters"]}},
             snr_db: {{row["snr_db"]}}, code: none,
             interference: {count: {{row["interferers"]}}, inr_db: {{row["inr_db"]}}, samples: {{row["samples"]}} },
             receivers: [{detector: mmse, exchange: gram, covariance: {{row.Text("covariance")}} }],
             channel: {coherence: 1}, stop: {min_frames: 12, max_frames: 12} }
            """)).Single().Counts;

        Assert.Equal(row["ber"], counts.Ber, 4 * double.Hypot(row["standard_error"], counts.StandardError));
        Assert.InRange(counts.Calibration!.Value, 0.95, row["calibration"] + 0.03);
    }

    // The frames are the same, so the receiver that is given the covariance loses exactly that much.
    [Fact]
    public async Task Without_interference_estimating_costs_less_than_a_tenth_of_a_decibel()
    {
        const string System = "antennas: 64\nusers: 8\nclusters: 8\ncode: none\ninterference: {count: 4, inr_db: -100}\n"
            + "stop: {min_frames: 20, max_frames: 20}\n";

        var estimated = await Runs.Local(System + Both + "snr_db: 4");
        var known = (await Runs.Local(System + "snr_db: 3.9\nreceivers: [{detector: mmse, exchange: gram}]")).Single();

        Assert.All(estimated, point => Assert.InRange(point.Counts.BitErrors, 1000, known.Counts.BitErrors));
    }

    [Theory]
    [InlineData("users: 8\nlayers: 2", ", array: {rows: 4, polarizations: 2, pattern: 38.901}")]
    [InlineData("users: 16", "")]
    public async Task On_CDL_with_pilots_beliefs_are_calibrated_and_joint_has_fewer_errors(string streams, string array)
    {
        var points = await Runs.Local($$"""
            {{streams}}
            antennas: 64
            clusters: 4
            carrier: {prbs: 12, csi_block: [4, 12]}
            channel: {model: cdl, speed_kmh: [3, 30]{{array}} }
            csi: pilots
            code: none
            snr_db: 10
            interference: {count: 4}
            stop: {min_frames: 6, max_frames: 6}
            sweep: {interference.inr_db: [0, 10, 20]}
            {{Both}}
            """);

        Assert.All(points, point => Assert.InRange(point.Counts.Calibration!.Value, 0.85, 1.25));
        Assert.All(points.GroupBy(point => point.Sweep), pair => Assert.True(pair.Last().Counts.Ber < pair.First().Counts.Ber));
    }

    [Fact]
    public void The_front_end_that_estimates_is_not_told_the_interferers_power_or_channel()
    {
        var scenario = ScenarioReader.Parse(
            "{antennas: 8, users: 2, clusters: 1, csi: pilots, carrier: {prbs: 1}, channel: cdl, interference: {inr_db: 30}}",
            "test");
        var (point, quiet) = (PointOf(scenario), PointOf(scenario.With(FrontEndKeys.InrDb, -30)));
        var (layout, view) = (point.LayoutOf(point.Grid.Vectors), point.Topology.Edges[0].View);
        var (reception, _) = point.Chain.RadioChain.CreateFrontEnd(new(layout, view.Antennas, view.Streams), view);

        new ClusterRadio(point.Chain.RadioChain.Radio, reception, layout, transmits: false)
            .Receive(point.Chain.RadioChain.GroupOf(default, view, layout, 0), new(layout, Field.Complex(2)))!.Dispose();

        Assert.Equal(quiet.Chain.RadioChain.NoiseVariance, point.Chain.RadioChain.NoiseVariance);
        Assert.Equal(default, LaneMatrix.Energy(reception.Interferers) + LaneMatrix.Energy(reception.OnPilotOf(0)));
        Assert.Equal(new float[view.Antennas], reception.WhiteNoise.ToArray().Select(lanes => lanes[0]));

        static Point PointOf(Scenario one) => new(Experiment.Load(one), one.Receivers[0], snrDb: 10);
    }

    [Theory]
    [InlineData("interference: {count: 2, inr_db: 100}")]
    [InlineData("interference: {count: 30, inr_db: 100, samples: 31}\nadc_bits: 1\ncsi: pilots")]
    [InlineData("interference: {count: 3, inr_db: 100}\ncsi: pilots\ncarrier: {prbs: 2, csi_block: 3}\nchannel: tdl")]
    public async Task No_extreme_gives_a_NaN(string keys)
    {
        var points = await Runs.Local($$"""
            {{keys}}
            antennas: 12
            users: 2
            code: none
            snr_db: [-100, 20, 300]
            stop: {max_frames: 1}
            receivers: [{detector: ep, exchange: gram, covariance: joint},
              {detector: mmse, exchange: gram, covariance: joint, format: bfp4},
              {detector: mmse, exchange: beams, covariance: local, beams: 1}, {exchange: samples, covariance: local}]
            """);

        Assert.All(points, point => Assert.True(double.IsFinite(point.Counts.InformationBits), point.Receiver));
        Assert.All(points.Where(point => point.SnrDb == 20), point => Assert.NotEqual(0, point.Counts.BeliefCount));
    }
}
