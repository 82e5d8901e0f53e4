using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Studies.Planning;

internal enum Outcome
{
    /// <summary>On the Pareto front: no receiver that sends as little is as good.</summary>
    Front,

    /// <summary>It reaches the target, but so does a receiver that sends no more, at no more SNR.</summary>
    Beaten,
    NeverReaches,

    /// <summary>Not run, since even in <c>f32</c> it is beaten or never reaches the target.</summary>
    Pruned,

    /// <summary>A plug-in that works in <c>f32</c> failed in this format.</summary>
    Failed,
}

/// <summary>A candidate as it is reported. A pruned one's rates are by formula, and all others' are measured.</summary>
internal sealed record PlanRow(
    string Receiver,
    string Detector,
    string Exchange,
    string Format,
    int? Iterations,
    int? Rounds,
    string Clusters,
    Outcome Outcome,
    bool Fits,
    bool InScenario,
    double? SnrDb,
    double? SnrDbLow,
    double? SnrDbHigh,
    double BusiestLinkGbitPerS,
    double FusionIntakeGbitPerS,
    int RoundTrips,
    double? ComputeUsPerVector,
    double? LowestBer,
    string Topology,
    int Hops,
    double? ModelledLatencyUs,
    string Breaks,
    double? LowestBler,
    int? Beams,
    string? Covariance,
    int? Passes,
    double? MeanPasses);

/// <summary>All that <c>dbp plan</c> says. Its properties are the keys of <c>--json</c>.</summary>
internal sealed record PlanReport(
    string Scenario,
    double? TargetBer,
    double? LinkGbitPerS,
    double? FusionLinkGbitPerS,
    double SymbolRate,
    long Frames,
    PlanRow? Best,
    IReadOnlyList<PlanRow> Front,
    IReadOnlyList<PlanRow> Candidates,
    double? LatencyUs,
    int? AntennasPerCluster,
    double? Overhead,
    double? TargetBler,
    string Direction)
{
    /// <summary>What the rows' SNRs stand for. Their columns are named after it.</summary>
    [JsonIgnore]
    public CurveAxis Axis { get; private init; } = CurveAxis.Snr;

    [JsonIgnore]
    public Target Target => new((TargetBler ?? TargetBer)!.Value, IsOfBlocks: TargetBler is not null);

    public static PlanReport Of(Plan plan) => new(
        plan.Scenario.Name,
        (double?)plan.Scenario.Find(ScenarioKeys.TargetBer),
        plan.Scenario.Budget.Link / 1e9,
        plan.Scenario.Budget.FusionLink / 1e9,
        plan.Scenario.SymbolRate,
        plan.Frames,
        plan.Best is { } best ? RowOf(plan, best.Candidate) : null,
        [.. plan.Front.Select(trial => RowOf(plan, trial.Candidate))],
        [.. plan.Candidates.Select(candidate => RowOf(plan, candidate)).OrderBy(row => row.Outcome)
            .ThenBy(row => row.BusiestLinkGbitPerS)],
        plan.Scenario.Budget.ModelsLatency ? plan.Scenario.Budget.Latency?.TotalMicroseconds : null,
        plan.Scenario.Budget.AntennasPerCluster,
        plan.Scenario.Budget.FixedOverhead,
        (double?)plan.Scenario.Find(ScenarioKeys.TargetBler),
        FolderJson.NameOf(plan.Scenario.Direction))
    { Axis = plan.Scenario.Axis };

    /// <summary>A row for each candidate, the best trade-offs first. The columns are the keys of <c>--json</c>.</summary>
    public string ToJson() => Regex.Replace(StudyJson.Of(this), $"(?m)(?<=^ *\"){CurveAxis.Snr.Key.Name}", Axis.Key.Name);

    public string ToCsv()
    {
        var columns = typeof(PlanRow).GetProperties();
        static object? Cell(object? value) => value is Outcome outcome ? FolderJson.NameOf(outcome) : value;
        return CsvTable.Text(
            columns.Select(column => JsonNamingPolicy.SnakeCaseLower.ConvertName(column.Name)
                .Replace(CurveAxis.Snr.Key.Name, Axis.Key.Name, StringComparison.Ordinal)),
            Candidates.Select(row => columns.Select(column => Cell(column.GetValue(row)))));
    }

    private static PlanRow RowOf(Plan plan, Candidate candidate)
    {
        var (trial, detector) = (plan.Trials.GetValueOrDefault(candidate), candidate.Detector);
        var traffic = trial?.Traffic ?? candidate.Formula;
        var breaches = plan.Scenario.Budget.BreachesBy(traffic);
        double Gbit(double bytes) => Math.Round(plan.Scenario.GbitPerSecond(bytes), 12);
        static double? Rounded(double? value) => value is { } number ? Math.Round(number, 4) : null;
        return new PlanRow(
            candidate.Receiver.Name,
            detector.Name,
            detector.Exchange,
            candidate.Receiver.Format.Name,
            detector.Options.Find(IterationOptions.Iterations),
            detector.Options.Find(IterationOptions.Rounds),
            candidate.Clusters.ToString(),
            trial switch
            {
                null => plan.Failures.ContainsKey(candidate) ? Outcome.Failed : Outcome.Pruned,
                { Snr: null } => Outcome.NeverReaches,
                _ => plan.Front.Contains(trial) ? Outcome.Front : Outcome.Beaten,
            },
            breaches.Count == 0,
            candidate.IsListed,
            Rounded(trial?.Snr?.SnrDb),
            Rounded(trial?.Snr?.Low),
            Rounded(trial?.Snr?.High),
            Gbit(traffic.Busiest),
            Gbit(traffic.Intake),
            traffic.RoundTrips,
            Rounded(trial?.Microseconds),
            trial is { Snr: null } ? trial.Best.Counts.Ber : null,
            candidate.Shape.Name,
            traffic.Topology.Hops,
            Rounded(plan.Scenario.Budget.LatencyMicroseconds(traffic)),
            string.Join(' ', breaches.Select(breach => breach.Limit)),
            trial is { Snr: null } ? trial.Best.Counts.Bler : null,
            candidate.Receiver.HasBeams
                ? candidate.Receiver.Beams ?? Math.Min(candidate.Clusters.Sizes.Max(), plan.Scenario.StreamCount)
                : null,
            (string?)FrontEndKeys.Covariance.Cell(plan.Scenario.CovarianceOf(candidate.Receiver)),
            (int?)candidate.Receiver.Find(ReceiverKeys.Passes, plan.Scenario),
            Rounded(trial?.MeanPasses));
    }
}
