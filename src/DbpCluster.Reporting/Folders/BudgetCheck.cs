using System.Text.Json.Serialization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>A receiver's measured traffic, held against its scenario's budget.</summary>
/// <param name="Topology">The shape's name.</param>
/// <param name="Hops">The longest path.</param>
/// <param name="BusiestLinkGbitPerS">Of payload.</param>
/// <param name="FusionGbitPerS">The payload that fusion takes in, or in a downlink sends out if that is more.</param>
/// <param name="ModelledLatencyUs">Null where the budget gives links no rate and no delay.</param>
/// <param name="Breaks">Null where it has no limit.</param>
internal sealed record BudgetCheck(
    string Topology, int Hops, [property: JsonIgnore] double BusiestLinkGbitPerS, double FusionGbitPerS,
    double? ModelledLatencyUs, IReadOnlyList<Breach>? Breaks)
{
    /// <summary>The framing that the breaches include.</summary>
    [JsonIgnore]
    public double Overhead { get; private init; }

    /// <summary>The share of <c>budget.link</c> that the busiest link fills, with the framing. Null without that limit.</summary>
    [JsonIgnore]
    public double? Load { get; private init; }

    /// <summary>Whether its rates and its latency are those of a frame that takes several passes.</summary>
    [JsonIgnore]
    public bool SendsFeedback { get; private init; }

    /// <summary>Whether the traffic changes with the drop. Then the load and the breaches are those of the busiest.</summary>
    [JsonIgnore]
    public bool DependsOnDrop { get; private init; }

    [JsonIgnore]
    public bool IsDownlink { get; private init; }

    [JsonIgnore]
    public bool? Fits => Breaks is null ? null : Breaks.Count == 0;

    /// <summary><see cref="Fits"/> as the tables have it.</summary>
    [JsonIgnore]
    public string? Verdict => Fits switch { true => "yes", false => "no", null => null };

    public static BudgetCheck Of(Scenario scenario, Receiver receiver, TrafficFormula traffic) => new(
        scenario.ShapeOf(receiver).Name, traffic.Topology.Hops, scenario.GbitPerSecond(traffic.Busiest),
        scenario.GbitPerSecond(traffic.Intake), scenario.Budget.LatencyMicroseconds(traffic),
        scenario.Budget.HasLimits ? scenario.Budget.BreachesBy(traffic) : null)
    {
        Overhead = scenario.Budget.OverheadOf(traffic),
        Load = scenario.Budget.Link is { } link
            ? scenario.Budget.BitsPerSecond(traffic.InDrops.Max(drop => drop.Busiest), traffic) / link
            : null,
        DependsOnDrop = scenario.Budget.HasLimits && traffic.InDrops.Count > 1,
        IsDownlink = scenario.IsDownlink,
        SendsFeedback = receiver.SendsFeedback,
    };

    /// <summary>Null where no payload crossed, and where degraded frames make it less than the whole array's.</summary>
    public static BudgetCheck? Of(Scenario scenario, PointResult point, long degradedFrames) =>
        degradedFrames == 0 && point.TrafficIn(scenario) is { } traffic
            ? Of(scenario, scenario.ReceiverNamed(point.Receiver), traffic) : null;
}
