using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Phy.Scoring;

/// <summary>One drop of a network, with a value for each user in each list. Run folders store it.</summary>
/// <param name="X">Where the users stood, in metres.</param>
/// <param name="Y">The same along y.</param>
/// <param name="Pilot">Each one's pilot.</param>
/// <param name="ServingClusters">How many clusters served it.</param>
/// <param name="Se">Its spectral efficiency in bit/s/Hz. Null unless the receiver is linear.</param>
/// <param name="BitsPerSymbol">The rate that its LLRs support.</param>
/// <param name="BitErrors">Its wrong information bits.</param>
internal sealed record DropScore(
    double[] X, double[] Y, int[] Pilot, int[] ServingClusters, double[]? Se, double[] BitsPerSymbol, int[] BitErrors)
{
    /// <param name="serving">The drop, and who served whom.</param>
    /// <param name="score">The frame's counts.</param>
    /// <param name="vectors">The frame's length.</param>
    /// <param name="efficiencies">Those of a linear receiver.</param>
    public static DropScore Of(ServingSets serving, FrameScore score, int vectors, IEnumerable<double>? efficiencies) => new(
        [.. serving.Drop.Users.Select(place => Math.Round(place.Real, 3))],
        [.. serving.Drop.Users.Select(place => Math.Round(place.Imaginary, 3))],
        [.. serving.Drop.Streams.Select(stream => stream.Pilot)],
        [.. serving.Drop.Streams.Select((_, stream) => serving.ClustersOf(stream).Count())],
        efficiencies?.Select(efficiency => Math.Round(efficiency, 5)).ToArray(),
        Array.ConvertAll(score.UserInformationBits, bits => Math.Round(bits / vectors, 5)),
        score.BitErrors);

    /// <summary>Whether each list has so many values.</summary>
    public bool Has(int users) =>
        Array.TrueForAll<Array>([X, Y, Pilot, ServingClusters, Se ?? X, BitsPerSymbol, BitErrors], list => list.Length == users);
}
