using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Results;

/// <summary>The parts of a scenario that judge results.</summary>
internal static class ScenarioExtensions
{
    extension(Scenario scenario)
    {
        public Budget Budget => new(scenario);
    }

    extension(Target target)
    {
        public double RateOf(PointResult point) => target.IsOfBlocks ? point.Counts.Bler : point.Counts.Ber;

        public RateInterval IntervalOf(PointResult point) => target.IsOfBlocks ? point.BlockInterval : point.Interval;
    }
}
