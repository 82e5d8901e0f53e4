using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Studies.Planning;

/// <summary>What the planner found.</summary>
/// <param name="Scenario">The system and its budget.</param>
/// <param name="Frames">Frames per point.</param>
/// <param name="Candidates">All that were considered.</param>
/// <param name="Trials">Those that were measured.</param>
internal sealed record Plan(
    Scenario Scenario, long Frames, IReadOnlyList<Candidate> Candidates, IReadOnlyDictionary<Candidate, Trial> Trials)
{
    /// <summary>The candidates on which a plug-in failed, with its message.</summary>
    public IReadOnlyDictionary<Candidate, string> Failures { get; init; } = new Dictionary<Candidate, string>();

    /// <summary>The Pareto front: from the cheapest up, each receiver that needs less SNR than all before it.</summary>
    public IReadOnlyList<Trial> Front { get; } = FrontOf(Trials.Values);

    /// <summary>The receiver that fits with the least SNR, or a cheaper one that is as good. Null if none fits.</summary>
    public Trial? Best { get; } = FrontOf(Trials.Values.Where(trial => Scenario.Budget.Fits(trial.Traffic))).LastOrDefault();

    /// <summary>A scenario that runs a receiver around its crossing of the target.</summary>
    public Scenario ScenarioOf(Trial trial)
    {
        var middle = Math.Round(trial.Snr!.SnrDb / SnrSearch.Grid) * SnrSearch.Grid;
        var points = Enumerable.Range(-2, 5).Select(step => Math.Clamp(middle + (step * SnrSearch.Grid), -100, 300) + 0.0)
            .Distinct();
        return trial.Candidate.In(Scenario) with { SnrDb = [.. points], Stop = StopRule.Exactly(Frames) };
    }

    public static List<Trial> FrontOf(IEnumerable<Trial> trials)
    {
        List<Trial> front = [];
        var reaching = trials.Where(trial => trial.Snr is not null).OrderBy(trial => trial.BusiestBytes);
        foreach (var equals in reaching.GroupBy(trial => trial.BusiestBytes))
        {
            var best = equals.MinBy(trial => trial.Snr!.SnrDb)!;
            if (front.Count == 0 || best.Snr!.SnrDb < front[^1].Snr!.SnrDb - Planner.Resolution)
            {
                front.Add(best);
            }
        }

        return front;
    }
}
