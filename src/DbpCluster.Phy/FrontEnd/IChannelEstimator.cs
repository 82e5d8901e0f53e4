using DbpCluster.Phy.Drops;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Estimates H from pilots and from the drop's statistics. All threads share one.</summary>
internal interface IChannelEstimator
{
    /// <summary>The N0 to detect with: the noise, plus the power that the errors of the estimates add.</summary>
    float NoiseAt(PowerLevels levels);

    /// <summary>Leaves a group's estimates in <see cref="Reception.Channel"/>.</summary>
    void Estimate(in BlockGroup group, Reception reception);

    /// <summary>For a stream's column in a block: the share of a pilot's noise that its estimate keeps, and its power.</summary>
    (float NoiseGain, float Power) EstimateOf(int block, int stream, PowerLevels levels);
}
