using System.Numerics;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Launching;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Tests;

/// <summary>What follows from one declaration, with no other change.</summary>
public class CatalogueTests
{
    private static readonly RealOption Shrink = new("shrink", 0.1, 1, "What the beliefs are multiplied by.");

    private static readonly Catalogue Own =
        Catalogue.BuiltIn.With(new("shy", ExchangeChoice.OnGram(setup => new ShyDetector(setup)), Shrink.Is(1)));

    [Fact]
    public async Task A_detectors_own_option_is_read_swept_run_written_and_given_a_column()
    {
        var sweep = Read(
            "{antennas: 24, users: 4, snr_db: 0, stop: {max_frames: 4}, receivers: [mmse, shy], "
            + "sweep: {receivers.*.shrink: [1, 0.25]}}");
        var outcome = await LocalRun.RunAsync(PreparedSweep.Load(sweep), new RunSinks([]), new RunSettings(1), default);
        var column = new RunTables(sweep).Results.Single(column => column.Name == "shrink");

        Assert.Equal([null, 1.0, 0.25], Row.PointsOf(new SweepResults(sweep, outcome.Points)).Select(column.Cell));

        // A quarter of the precision is a quarter of |z − x|²/γ.
        var calibrations = outcome.Points.Select(point => point.Counts.Calibration!.Value).ToList();
        Assert.Equal([calibrations[0], calibrations[0], calibrations[0] / 4], calibrations, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Contains("    shrink: 0.5\n", Read("receivers: [{detector: shy, shrink: 0.5}]").Text);
        Assert.Contains(Shrink.Description, ScenarioSchema.Text(Own));
    }

    [Theory]
    [InlineData("{detector: shy, shrink: 2}", "shrink is '2', but must be a number from 0.1 to 1")]
    [InlineData("{detector: mmse, shrink: 1}", "mmse has no option shrink")]
    public void Its_values_are_checked(string receiver, string words) =>
        Assert.Contains(words, Refusals.Of(() => Read($"receivers: [{receiver}]")).Message);

    [Fact]
    public void The_built_in_catalogue_is_left_as_it_was() =>
        Assert.Contains("'shy'", Refusals.Of(() => Sweep.Parse("receivers: [shy]", "s.yaml")).Message);

    [Fact]
    public void Every_key_that_changes_a_row_has_a_column_in_both_tables()
    {
        var tables = new RunTables(Catalogue.BuiltIn, [], CurveAxis.Snr);
        var keys = Catalogue.BuiltIn.SystemKeys.Concat(Catalogue.BuiltIn.Receivers.ValueKeys)
            .Where(key => tables.Results.Intersect(tables.Summary).All(column => column.Name != key.Column));

        // These say only which frames are counted, or have columns of their own kind.
        Assert.Equal(
            ["name", "snr_db", "power_dbm", "stop.block_errors", "stop.min_frames", "stop.max_frames", "target_ber",
                "target_bler", "wait_seconds", "name"],
            keys.Select(key => key.Path));
    }

    private static Sweep Read(string text) => SweepReader.Read(ScenarioDocument.Parse(text, "s.yaml", Own));

    private sealed class ShyDetector(DetectorSetup setup) : GramDetector(setup.Streams)
    {
        private readonly LinearDetector _mmse =
            new(setup.Streams, setup.Streams, new LinearFilter(setup.Streams, zeroForcing: false));

        public override void Prepare(in ChannelFacts facts)
        {
            Gram.CopyTo(_mmse.Gram);
            _mmse.Prepare(facts);
        }

        public override void Detect(
            ReadOnlySpan<ComplexLanes> matched, Span<Vector<float>> precision, Span<ComplexLanes> weightedMean)
        {
            _mmse.Detect(matched, precision, weightedMean);
            for (var k = 0; k < Streams; k++)
            {
                precision[k] *= Lanes.Of((float)setup.Options.Get(Shrink));
                weightedMean[k] *= Lanes.Of((float)setup.Options.Get(Shrink));
            }
        }
    }
}
