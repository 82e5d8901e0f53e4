using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Studies.Planning;

namespace DbpCluster.Studies.Tests;

public class PlannerTests
{
    private const int Frames = 12;

    private static readonly Scenario Small = ScenarioReader.Parse(
        "{antennas: 16, users: 4, clusters: 2, code: none, target_ber: 1e-2}", "test");
    private static readonly StudyRunner StudyRunner = new(threads: 1, journal: null, CancellationToken.None);

    [Fact]
    public void With_ldpc_each_detector_that_takes_a_prior_is_tried_with_up_to_three_passes_and_pays_for_all()
    {
        var coded = ScenarioReader.Parse("{antennas: 16, users: 4, clusters: 2, code: ldpc}", "test");
        var candidates = Candidate.AllFor(coded, Stars(coded.Clusters));
        double Busiest(string name) => candidates.Single(one => one.Receiver.Name == name).Formula.Busiest;

        Assert.Equal(
            ["gmp", "mmse", "ep"], candidates.Where(one => one.Receiver.Passes > 1).Select(one => one.Detector.Name).Distinct());
        Assert.Equal(48, Busiest("mmse per-user f32"));
        Assert.Equal(2 * 48, Busiest("mmse per-user passes=2 f32"));
        Assert.Equal(4 * 48, Busiest("ep per-user rounds=2 passes=3 f32"));
        Assert.Equal(Busiest("mmse gram f32"), Busiest("mmse gram passes=3 f32"));
        Assert.All(Candidate.AllFor(Small, Stars(Small.Clusters)), one => Assert.Equal(1, one.Receiver.Passes));
    }

    [Fact]
    public async Task No_pruned_receiver_beats_the_front_when_it_is_run_after_all()
    {
        var planner = new Planner(Experiment.Load(Small), Frames);
        var shares = new List<double>();
        var plan = await planner.RunAsync(Stars(Small.Clusters), StudyRunner, (_, share) => shares.Add(share));

        // The front gives away one resolution, and on given frames rounding may happen to help by as much.
        var pruned = plan.Candidates.Except(plan.Trials.Keys).ToList();
        double SnrToBeat(Candidate candidate) =>
            plan.Front.LastOrDefault(trial => trial.Candidate.Formula.Busiest <= candidate.Formula.Busiest)?.Snr!.SnrDb
            - (2 * Planner.Resolution) ?? 40;
        foreach (var rivals in pruned.GroupBy(SnrToBeat))
        {
            Receiver[] receivers = [.. rivals.Select(rival => rival.Receiver)];
            var scenario = Small with { Receivers = receivers, SnrDb = [rivals.Key], Stop = StopRule.Exactly(Frames) };
            var points = await StudyRunner.RunAsync(Experiment.Load(scenario));
            Assert.Equal(receivers.Length, points.Count);
            Assert.All(points, point => Assert.True(point.Counts.Ber > 1e-2, point.Receiver));
        }

        Assert.InRange(pruned.Count, 0.8 * plan.Candidates.Count, plan.Candidates.Count);
        Assert.InRange(plan.Front.Count, 2, 20);
        Assert.Same(plan.Front[^1], plan.Best);
        Assert.NotEmpty(shares);
        Assert.Equal(shares.Order(), shares);
    }

    // Four clusters send K = 2 users' beliefs. In bfp4, the shortest format, even two reals a user are 0.6 Gbit/s a link.
    [Theory]
    [InlineData("fusion_link: 1Gbit", "chain", 4)]
    [InlineData("fusion_link: 2Gbit, hop_delay: 1us, latency: 2us", "tree", 2)]
    public async Task The_best_receiver_is_on_the_shape_and_the_partition_that_the_budget_leaves(
        string budget, string shape, int hops)
    {
        var scenario = ScenarioReader.Parse(
            "{antennas: 8, users: 2, clusters: 1, modulation: qpsk, code: none, target_ber: 5e-2, frame_symbols: 128, "
            + $"budget: {{antennas_per_cluster: 2, {budget}}} }}", "test");

        var plan = await new Planner(Experiment.Load(scenario), frames: 4)
            .RunAsync(SearchSpace.Of(scenario, [], []), StudyRunner, (_, _) => { });

        var best = PlanReport.Of(plan).Best!;
        Assert.Equal((shape, hops, "2+2+2+2", ""), (best.Topology, best.Hops, best.Clusters, best.Breaks));
        Assert.Equal(hops, plan.ScenarioOf(plan.Best!).TopologyOf(plan.Best!.Candidate.Receiver).Hops);
        Assert.Contains(plan.Trials.Keys, tried => tried.Detector is { Name: "ep", Exchange: ExchangeChoice.Sequential });
    }

    [Fact]
    public void Zero_forcing_is_a_candidate_in_small_clusters_only_where_fusion_detects()
    {
        var zf = Candidate.AllFor(Small, Stars(Partition.Even(16, 4), Partition.Even(16, 8)))
            .Where(candidate => candidate.Detector.Name == "zf");

        Assert.Equal(
            ["4 beams", "4 equalized", "4 gram", "4 per-user", "4 samples", "8 beams", "8 gram", "8 samples"],
            zf.Select(candidate => $"{candidate.Clusters.Count} {candidate.Detector.Exchange}").Distinct().Order());
    }

    [Fact]
    public void Beam_counts_and_a_joint_covariance_are_candidates_and_each_listed_receiver_is_one()
    {
        var scenario = ScenarioReader.Load(
            "oran",
            ["receivers.*.detector=mmse", "receivers.beams.beams=6", "receivers.gram.covariance=known"]);
        var candidates = Candidate.AllFor(scenario, Stars(scenario.Clusters))
            .Where(one => one is { Detector.Name: "mmse", Receiver: { Format.Name: "bfp9", Passes: 1 } }).ToList();

        // Sixteen beams of sixteen antennas would send more than the samples.
        string[] withoutCovariance = ["beams beams=4", "beams beams=8", "equalized", "gram", "per-user", "samples"];
        Assert.Equal(
            withoutCovariance.SelectMany(name => new[] { name, $"{name} covariance=known" })
                .Concat(["beams beams=6", "gram covariance=joint"]).Select(name => $"mmse {name} bfp9").Order(),
            candidates.Select(one => one.Receiver.Name).Order());
        Assert.Equal(scenario.Receivers.Count, candidates.Count(one => one.IsListed));

        // Only per-user and equalized have the same beliefs.
        Assert.Equal(candidates.Count - 2, candidates.DistinctBy(one => one.BeliefKey).Count());
    }

    [Fact]
    public void Every_candidate_has_a_name_of_its_own_and_reads_back_as_a_scenario()
    {
        var scenario = ScenarioReader.Parse(
            "{channel: correlated, receivers: [gmp, {detector: lama, iterations: 9, format: bfp7}]}", "test");
        var candidates =
            Candidate.AllFor(scenario, SearchSpace.Of(scenario, [Partition.Even(120, 2), Partition.Of(120, [80, 20, 20])], []));

        Assert.Distinct(candidates.Select(candidate => candidate.Receiver.Name));
        Assert.Contains(
            candidates, candidate => candidate.Detector.Options.Find(GmpExchange.TransformOption) == Phy.Transform.Svd);
        Assert.Equal(4, candidates.Count(candidate => candidate.IsListed));
        Assert.All(candidates.Where(candidate => candidate.Receiver.Format.Name == "bfp7"), candidate =>
            Assert.Equal(
                [
                    candidate.Receiver.With(FrontEndKeys.Whiten, true).With(FrontEndKeys.Covariance, Covariance.Known)
                        .With(ReceiverKeys.Passes, 1),
                ],
                ScenarioReader.Parse(ScenarioWriter.Write(candidate.In(scenario)), "best").Receivers));
    }

    // At 125 million vectors a second, a byte a vector is a Gbit/s.
    [Theory]
    [InlineData(null, null, 40.0)]
    [InlineData(40e9, null, 40.0)]
    [InlineData(39e9, null, 20.0)]
    [InlineData(null, 70e9, 30.0)]
    [InlineData(25e9, 70e9, 10.0)]
    [InlineData(9e9, null, null)]
    public void The_best_fits_both_limits_even_where_that_takes_it_off_the_front(double? link, double? fusionLink, double? bytes)
    {
        (long Bytes, int Links, double? SnrDb)[] measured =
            [(5, 2, null), (10, 2, 9), (20, 8, 5), (30, 2, 6), (40, 2, 4), (50, 2, 3.99)];
        var trials = Candidate.AllFor(Small, Stars(Small.Clusters)).Zip(measured, (candidate, trial) => new Trial(
            candidate,
            trial.SnrDb is { } snr ? new TargetCrossing(snr, null, null) : null,
            new PointResult("", 0) { Vectors = 1, Links = [.. Enumerable.Repeat(new LinkTotals(trial.Bytes), trial.Links)] },
            new TrafficFormula(
                Topology.Star(new ClusterView[trial.Links]), [new(IsUp: true, [.. Enumerable.Repeat(trial.Bytes, trial.Links)])]),
            Microseconds: 1)).ToDictionary(trial => trial.Candidate);

        var limits = Settings.Of(("budget.link", link), ("budget.fusion_link", fusionLink), ("symbol_rate", 125e6));
        var plan = new Plan(Small with { Given = Small.Given.With(limits) }, Frames, [.. trials.Keys], trials);

        Assert.Equal([10, 20, 40], plan.Front.Select(trial => trial.BusiestBytes));
        Assert.Equal(bytes, plan.Best?.BusiestBytes);
    }

    [Fact]
    public void An_interval_without_ends_is_drawn_as_a_bar_across_the_plot()
    {
        var point = new PointResult("", 0) { Vectors = 1, Links = [new LinkTotals(10)] };
        var candidate = Candidate.AllFor(Small, Stars(Small.Clusters))[0];
        var trial = new Trial(candidate, new TargetCrossing(5, 4.5, null), point, candidate.Formula, Microseconds: 1);
        var trials = new Dictionary<Candidate, Trial> { [trial.Candidate] = trial };

        var chart = PlanFiles.ChartOf(
            PlanReport.Of(new Plan(Small, Frames, [trial.Candidate], trials)));

        Assert.True(chart.Panels[0].Series[^1].Points is [{ Low: 4.5, High: double.PositiveInfinity }]);
        Assert.Contains("A bar without a cap", chart.ToSvg());
    }

    private static SearchSpace Stars(params Partition[] partitions) => new(partitions, [default]);
}
