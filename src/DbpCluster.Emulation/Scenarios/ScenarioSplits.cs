using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Turns a receiver's keys into what its clusters receive beside the data.</summary>
internal static class ScenarioSplits
{
    // An empty DMRS group has 6 resource elements of a PRB in each of the two pilot symbols.
    private const int ResidualsPerPrb = 12;

    extension(Scenario scenario)
    {
        public SplitSetup SplitOf(Receiver receiver)
        {
            var (grid, isSelective, hasPilots) = (scenario.Grid, scenario.IsSelective, scenario.Csi == Csi.Pilots);
            var (covariance, samples, streams) =
                (scenario.CovarianceOf(receiver), scenario.ResidualSamples, scenario.StreamCount);
            var split = new SplitSetup
            {
                Slot = scenario.HasCarrier ? grid : null,
                IsAtFusion = receiver.Detector.SendsReception && !scenario.IsDownlink,
                Pilots = hasPilots && !isSelective ? scenario.Pilots : null,
                HasPilotSymbols = hasPilots && isSelective,
                IsJoint = covariance == Covariance.Joint,
                ArrayAntennas = scenario.Antennas,
                Beams = receiver.Beams,
            };
            if (scenario.DirectionsOf(receiver) is { } directions)
            {
                split = split with
                {
                    Residuals = isSelective
                        ? SampleWindows.OfPrbs(grid, ((samples - 1) / ResidualsPerPrb) + 1, samples)
                        : SampleWindows.OfBlocks(grid, samples),
                    Directions = directions,
                };
            }

            if (receiver.BeamPrbs is not { } prbs || !isSelective)
            {
                return split with { Sounding = receiver.HasBeams ? SampleWindows.OfBlocks(grid, streams) : null };
            }

            // A sounding takes one symbol, in which each stream has every K-th subcarrier.
            var windows = SampleWindows.OfPrbs(grid, prbs, samples: 0);
            return split with
            {
                Sounding =
                    windows with { Samples = (((Math.Min(windows.Subcarriers, grid.Subcarriers) - 1) / streams) + 1) * streams },
                SoundingPeriod = Math.Max(2 * scenario.CsiAge.TotalSeconds * scenario.Carrier!.SlotsPerSecond, 1),
            };
        }
    }
}
