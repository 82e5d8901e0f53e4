using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Tables;

public sealed class TableTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-1+1", "'-1+1")]
    [InlineData("@A1", "'@A1")]
    [InlineData(" =1", "' =1")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"a,b\"\nnext", "\"say \"\"a,b\"\"\nnext\"")]
    [InlineData("40+40", "40+40")]
    [InlineData(-2.5, "-2.5")]
    [InlineData(-3, "-3")]
    [InlineData(double.NaN, "")]
    [InlineData(null, "")]
    public void A_csv_cell_keeps_text_as_text_and_numbers_as_numbers(object? cell, string expected) =>
        Assert.Equal($"a,b\n1,{expected}\n", CsvTable.Text(["a", "b"], [[1, cell]]));

    [Theory]
    [InlineData(23_040, "23,040")]
    [InlineData(99.96, "100")]
    [InlineData(54.706, "54.7")]
    [InlineData(9.999, "10.0")]
    [InlineData(0.012345, "0.0123")]
    [InlineData(2e-7, "2.00e-7")]
    public void An_amount_has_at_least_three_digits(double value, string expected) => Assert.Equal(expected, Display.Amount(value));

    [Fact]
    public void The_results_show_error_rates_and_each_link_beside_the_baselines()
    {
        var lines = Squeezed(ResultsTable.Text(Sweep.Of(Scenario()), [Point(-2, 32), Point(-1, 2), Point(0, 0)]));
        Assert.All(
            [
                "gmp -2 10 320 4.00e-3 ", "gmp -1.50 ", "gmp cluster-0 7,680 7,700 1.00 2,188", "all links 23,040 23,100 3.00 6,565",
                "By formula", "per-user f32 each of 3 192 - - 54.7", "centralized f32 each of 3 640 - - 182",
                "centralized 10 bit each of 3 200 - - 57.0", "The emulator's own speed", "gmp 2,560 ",
            ],
            start => Assert.Contains(lines, line => line.StartsWith(start, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(1.0, 2.5, "1.00 to 2.50")]
    [InlineData(1.0, null, "at least 1.00")]
    [InlineData(double.NegativeInfinity, 2.5, "at most 2.50")]
    [InlineData(null, null, "needs more frames")]
    public void An_interval_names_only_the_ends_that_are_known(double? low, double? high, string expected) =>
        Assert.Equal(expected, Display.Interval(low, high));

    [Fact]
    public void The_default_runs_results_fit_80_columns()
    {
        var text = ResultsTable.Text(
            Sweep.Of(Scenario()), [Point(-2, 320), Point(-1, 2), Point(0, 1, stop: StopReason.Interrupted)]);
        Assert.Contains("Interconnect", text);
        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, 80));
    }

    [Fact]
    public void An_exchange_that_sends_down_has_columns_for_it()
    {
        var point = Point(-2, 32) with { Links = [.. Enumerable.Repeat(new LinkTotals(384 * 2560, 192 * 2560, 400 * 2560, 200 * 2560), 3)] };
        Assert.Contains("gmp cluster-0 384 192 400 200 109 54.7", Squeezed(ResultsTable.Text(Sweep.Of(Scenario()), [point])));
    }

    [Fact]
    public void The_results_of_256_links_and_an_awkward_name_are_short_narrow_and_inert()
    {
        var name = AwkwardName + new string('x', 100);
        var point = Point(-2, 3000, 1_000_000, StopReason.Interrupted);
        point = point with { Receiver = name, Links = [.. Enumerable.Repeat(point.Links[0], 256)] };
        var text =
            ResultsTable.Text(Sweep.Of(Scenario("{antennas: 4096, clusters: 256}").Renamed(name) with { Name = name }), [point]);
        Assert.Contains("each of 256", text);
        Assert.Contains(@"""<script>""\n{link}", text);
        Assert.Contains(@"\u001b[31m", text);
        Assert.InRange(text.Count('\n'), 20, 50);
        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
    }

    [Fact]
    public void Clipping_and_degraded_frames_are_told_only_when_there_are_any()
    {
        var point = Point(-2, 8);
        Assert.Empty(ResultWarnings.Of(CurveSummary.Of(new SweepResults(Sweep.Of(Scenario()), [point])).Single()));
        var text = ResultsTable.Text(Sweep.Of(Scenario()), [point with { ClippedValues = 1234, Counts = point.Counts with { DegradedFrames = 1 } }]);
        Assert.All(["1,234 values clipped", "1 degraded frame,"], words => Assert.Contains(words, text));
    }

    [Theory]
    [InlineData("detector: gmp", 3, 4096, 8, "'detector: ep, exchange: per-user'.")]
    [InlineData("transform: svd", 3, 4096, 8, "'detector: ep, exchange: per-user'.")]
    [InlineData("detector: cg", 3, 4096, 0, "'detector: ep, exchange: gram'.")]
    [InlineData("detector: ep, exchange: gram, format: bfp4", 3, 4096, 8, "'format: f32'.")]
    [InlineData("detector: lama", 0.01, 4096, 8, "'detector: ep, exchange: per-user'.")]
    [InlineData("detector: lama", 0.01, 4096, 0, null)]
    [InlineData("detector: gmp", 1.1, 4096, 8, null)]
    [InlineData("detector: gmp", 3, 20, 8, null)]
    public void Miscalibrated_beliefs_are_named_with_the_cures_that_suit(string keys, double calibration, int beliefs, int errors, string? cures)
    {
        var point = Point(-2, errors);
        point = point with { Counts = point.Counts with { BeliefCount = beliefs, NormalizedSquaredError = calibration * beliefs } };
        var warning = ResultWarnings.Of(
            CurveSummary.Of(new SweepResults(Sweep.Of(Scenario($"receivers: [{{name: gmp, {keys}}}]")), [point])).Single())
            .SingleOrDefault();
        Assert.Equal(cures, warning?.Split(" Try ")[1]);
    }

    [Fact]
    public void Scored_beliefs_and_an_empty_run_show_no_traffic()
    {
        var scored = ResultsTable.Text(Sweep.Of(Scenario()), [Point(-2, 8) with { Links = [] }]);
        Assert.Contains("1.00e-3", scored);
        Assert.DoesNotContain("Interconnect", scored);
        Assert.EndsWith("No frame was counted.\n", ResultsTable.Text(Sweep.Of(Scenario()), [new PointResult("gmp", -2)]));
    }

    private static string[] Squeezed(string text) =>
        [.. text.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))];
}
