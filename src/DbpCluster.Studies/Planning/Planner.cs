using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Nodes.Launching;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Studies.Planning;

/// <summary>Searches the receivers for those that trade SNR against the busiest link's rate best, by branch and bound.</summary>
/// <remarks>
/// A shorter format only adds noise, so each detector is measured in <c>f32</c> first, for a bound. The
/// candidates are then taken from the cheapest up, and one is run only if its bound beats the front of those that cost no more.
/// </remarks>
/// <param name="experiment">The system, its budget and the target.</param>
/// <param name="frames">Frames per point, or null for as many as the target needs.</param>
internal sealed class Planner(Experiment experiment, long? frames = null)
{
    /// <summary>The least gain in dB for which a receiver counts as better than a cheaper one.</summary>
    public const double Resolution = 0.05;

    // Two million bits find the SNR at BER 1e-3 to about ±0.1 dB. A lower target gets more, to keep some errors.
    private const double FewestBits = 2e6;
    private const double FewestErrors = 300;
    private const double FewestBlockErrors = 50;
    private const long FewestFrames = 24;

    // The share of the time that the bounds usually take, for the progress bar.
    private const double BoundsShare = 0.55;

    private readonly Budget _budget = experiment.Scenario.Budget;
    private readonly Dictionary<Candidate, Trial> _trials = [];
    private readonly Dictionary<(Candidate, bool IsMeasured), bool> _fits = [];
    private readonly Dictionary<(object Beliefs, string Exchange, Partition), double> _times = [];

    public long Frames { get; } = experiment.Scenario.Target is var target && RangeOf(target.IsOfBlocks) is var (lowest, highest)
        && target.Rate >= lowest && target.Rate <= highest
        ? frames ?? FramesFor(experiment.Scenario)
        : throw new BadInputException(
            $"target_{target.Name.ToLowerInvariant()} is {target.Rate}, but a plan needs one "
            + $"from {RangeOf(target.IsOfBlocks).Lowest} "
            + $"to {RangeOf(target.IsOfBlocks).Highest}. Give it as --{target.Name.ToLowerInvariant()}.");

    /// <summary>
    /// The target, the budget and the receivers may change on resuming: they only choose among the same measurements.
    /// </summary>
    public StudyIdentity Identity => new(
        StoredFormat.JournalText((experiment.Scenario with { Receivers = [] }).KeysThatChangeErrors())
            + "the channel file's hash: "
            + $"{(experiment.Stored is { } rows ? StoredChannel.Hash(rows, experiment.Scenario.Antennas) : "none")}\n"
            + (experiment.Scenario.Catalogue.Plugins is [_, ..] plugins
                ? $"the plug-ins' hashes: {YamlSyntax.List(plugins.Select(one => PluginRecord.Short(one.Sha256)).Order())}\n"
                    + string.Concat(plugins.SelectMany(one => one.Imports!, (one, file) =>
                        $"{YamlSyntax.Text($"the hash of {one.File}'s {file.Key}")}: {YamlSyntax.Text(file.Value)}\n").Order())
                : ""),
        Frames, $"--frames {Frames} or more");

    /// <summary>The targets that it can aim at. Guessing gives a BER of 0.5 and a BLER of 1, at any SNR.</summary>
    public static (double Lowest, double Highest) RangeOf(bool ofBlocks) => ofBlocks ? (1e-6, 0.9) : (1e-9, 0.4);

    /// <exception cref="BadInputException">A detector would not fit this machine.</exception>
    public void RequireMemory(SearchSpace space, int threads)
    {
        foreach (var candidate in Candidate.AllFor(experiment.Scenario, space)
            .Where(one => one.Receiver.Format == NumberFormat.F32).Reverse().DistinctBy(one => (one.Detector, one.Clusters)))
        {
            var scenario = candidate.In(experiment.Scenario) with { Link = new(), Stop = StopRule.Exactly(Frames) };
            MemoryNeed.Require(PreparedSweep.Of(new Experiment(scenario, experiment.Stored)), Hosting.Local, threads);
        }
    }

    /// <summary>Considers every candidate on each of these partitions and shapes.</summary>
    public async Task<Plan> RunAsync(SearchSpace space, StudyRunner runner, StudyProgress progress)
    {
        var guess = experiment.Scenario.SnrDb.DefaultIfEmpty(AutoSnr.Start(experiment.Scenario)).Average();
        var candidates = Candidate.AllFor(experiment.Scenario, space, new ExpectedTraffic(experiment, guess).Of);
        var inF32 = candidates.Where(candidate => candidate.Receiver.Format == NumberFormat.F32)
            .OrderBy(candidate => candidate.Formula.Busiest).DistinctBy(candidate => candidate.BeliefKey).ToList();
        var references = inF32.FindAll(candidate => !candidate.Receiver.HasBeams);
        Dictionary<object, double?> bounds = [];
        foreach (var (index, reference) in references.Index())
        {
            var trial = await TryAsync(
                runner, reference, guess, () => progress(reference.Receiver.Name, BoundsShare * index / references.Count));
            bounds[reference.BeliefKey] = trial.Snr?.SnrDb;
            guess = _trials.Values.Min(other => other.Snr?.SnrDb) ?? guess;
        }

        // Beams do no better than the best of the others. Their own bound is measured only if that leaves them a chance.
        var unmeasured = inF32.Except(references).ToDictionary(candidate => candidate.BeliefKey);
        foreach (var key in unmeasured.Keys)
        {
            bounds[key] = bounds.Values.Min();
        }

        var rest = candidates.Except(references).OrderBy(candidate => candidate.Formula.Busiest)
            .ThenBy(candidate => bounds[candidate.BeliefKey]).ThenBy(candidate => candidate.Hops).ToList();
        var alike = candidates.ToLookup(candidate => candidate.MessageKey);
        bool IsOpen(Candidate candidate) => candidate.IsListed
            || (bounds[candidate.BeliefKey] is { } bound && HasUse(candidate, alike[candidate.MessageKey])
                && !IsBeaten(candidate, bound));
        var (share, failures) = (BoundsShare, new Dictionary<Candidate, string>());
        foreach (var (index, candidate) in rest.Index().Where(entry => IsOpen(entry.Item)))
        {
            try
            {
                void Report() => progress(candidate.Receiver.Name, share);
                if (unmeasured.Remove(candidate.BeliefKey, out var reference))
                {
                    bounds[candidate.BeliefKey] = (await TryAsync(runner, reference, guess, Report)).Snr?.SnrDb;
                }

                if (IsOpen(candidate) && !_trials.ContainsKey(candidate))
                {
                    await TryAsync(runner, candidate, bounds[candidate.BeliefKey] ?? guess, Report);
                }
            }
            catch (RunFailedException failure) when (candidate is { Detector.Kind.IsBuiltIn: false, IsListed: false })
            {
                // It has worked in f32. A format that no one asked for must not end the plan, as by a singular matrix.
                failures[candidate] = failure.Message;
            }

            share += (1 - share) / (1 + rest.Skip(index + 1).Where(IsOpen).DistinctBy(open => open.BeliefKey).Count());
        }

        return new Plan(experiment.Scenario, Frames, candidates, _trials) { Failures = failures };
    }

    private static long FramesFor(Scenario scenario)
    {
        var block = scenario.CreateFrameFormat().BlockBits;
        var bits =
            Math.Max(FewestBits, (scenario.Target.IsOfBlocks ? FewestBlockErrors * block : FewestErrors) / scenario.Target.Rate);
        return Math.Max((long)Math.Ceiling(bits / scenario.Users / block), FewestFrames);
    }

    /// <summary>A relay adds no information and rounds once more, so more hops pay only where fewer do not fit.</summary>
    private bool HasUse(Candidate candidate, IEnumerable<Candidate> withSameMessages)
    {
        var shorter = withSameMessages.Where(other => other.Hops < candidate.Hops).ToList();
        return shorter.Count == 0 || (Fits(candidate) && !shorter.Exists(Fits));
    }

    private bool Fits(Candidate candidate)
    {
        var trial = _trials.GetValueOrDefault(candidate);
        return _fits.TryGetValue((candidate, trial is not null), out var fits)
            ? fits
            : _fits[(candidate, trial is not null)] = _budget.Fits(trial?.Traffic ?? candidate.Formula);
    }

    // A rival that does not fit the budget must not hide a candidate that does.
    private bool IsBeaten(Candidate candidate, double bound)
    {
        var fits = Fits(candidate);
        var rivals = _trials.Values.Where(rival =>
            rival.Candidate.Formula.Busiest <= candidate.Formula.Busiest && (!fits || Fits(rival.Candidate)));
        return Plan.FrontOf(rivals).LastOrDefault()?.Snr!.SnrDb <= bound + Resolution;
    }

    private async Task<Trial> TryAsync(StudyRunner runner, Candidate candidate, double guess, Action report)
    {
        var scenario = candidate.In(experiment.Scenario) with { Link = new() };
        var search = new SnrSearch(
            async (snr, count) =>
            {
                var point = new Experiment(scenario with { SnrDb = [snr], Stop = StopRule.Exactly(count) }, experiment.Stored);
                return (await runner.RunAsync(point, progress: _ => report()))[0];
            },
            scenario.Target,
            Frames);
        var crossing = await search.FindAsync(guess);
        if (!_times.TryGetValue((candidate.BeliefKey, candidate.Detector.Exchange, candidate.Clusters), out var time))
        {
            var point = new Point(new Experiment(scenario, experiment.Stored), candidate.Receiver, crossing?.SnrDb ?? guess);
            double TimeOf(bool isFurtherPass) =>
                new StandaloneDetector(point, point.Plan.Slices[0].Vectors, isFurtherPass: isFurtherPass)
                    .MicrosecondsPerVector(TimeSpan.FromMilliseconds(20));
            time = TimeOf(isFurtherPass: false) + (point.Receiver.Passes > 1 ? (point.Receiver.Passes - 1) * TimeOf(true) : 0);
            _times[(candidate.BeliefKey, candidate.Detector.Exchange, candidate.Clusters)] = time;
        }

        return _trials[candidate] = new Trial(candidate, crossing, search.Best, search.Best.TrafficIn(scenario)!, time)
        {
            MeanPasses = crossing is null ? null : search.Nearest(crossing.SnrDb).MeanPasses,
        };
    }
}
