using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>What an exchange may ask of a cluster's radio and front end, beyond its <see cref="Observation"/>.</summary>
internal interface IClusterInput
{
    /// <summary>Where fusion has the front end: the arrays of <see cref="SplitSetup.Received"/>.</summary>
    MessageArray[] Received { get; }

    /// <summary>With a joint covariance: the samples of interference and noise alone, scaled to noise of variance 1.</summary>
    LaneArray Residuals { get; }

    /// <summary>
    /// Draws one H for each lane from the drop's statistics, as the cluster would know it, and apart from the frame's true ones.
    /// </summary>
    /// <param name="draw">The number of the first of those draws.</param>
    Observation DrawOwn(int draw);

    /// <summary>Writes what the antennas heard of the users' sounding.</summary>
    void Sound(LaneArray sounding);

    /// <summary>With a joint covariance, completes H and y. Returns the interferers' channel G, at their scale.</summary>
    /// <param name="directions">Those of <see cref="ResidualDirections"/> that all clusters have found together.</param>
    LaneArray Whiten(LaneArray directions);
}

/// <summary>The front end at fusion, for the antennas of all clusters.</summary>
internal interface ICentralFrontEnd
{
    /// <summary>Takes one cluster's arrays of <see cref="SplitSetup.Received"/>.</summary>
    void Take(int cluster, MessageArray[] received);

    /// <summary>Writes a cluster's sounding, of which fusion would have had most in earlier slots.</summary>
    void Sound(int cluster, LaneArray sounding);

    /// <summary>Estimates H and whitens, once all clusters' arrays have come.</summary>
    /// <param name="beams">Each cluster's, if those arrays hold only what passed through them.</param>
    void Run(IReadOnlyList<Beamformer>? beams);
}
