namespace DbpCluster.Phy.Scoring;

/// <summary>How one frame went.</summary>
/// <param name="BitErrors">Each user's wrong information bits.</param>
/// <param name="UncodedErrors">LLRs of the wrong sign, before decoding.</param>
/// <param name="NormalizedSquaredError">The sum of |z − x|²/γ over the beliefs whose precision is above 0.</param>
/// <param name="BeliefCount">The number of those beliefs.</param>
/// <param name="InformationBits">What the LLRs tell of the bits sent: the sum of 1 − log₂(1 + e^∓LLR).</param>
/// <param name="ErasedBeliefs">The symbols of which the detector said nothing: no precision, and no LLR of its own.</param>
internal sealed record FrameScore(
    int[] BitErrors, long UncodedErrors, double NormalizedSquaredError, long BeliefCount, double InformationBits = 0,
    long ErasedBeliefs = 0)
{
    /// <summary>Each user's share of <see cref="InformationBits"/>. It stays where the frame was scored.</summary>
    public double[] UserInformationBits { get; init; } = [];

    /// <summary>The times that the frame was detected and decoded. Only the bit errors are of the last.</summary>
    public int Passes { get; init; } = 1;

    /// <summary>What each user of a network got. Null for other channels.</summary>
    public DropScore? Drop { get; init; }
}
