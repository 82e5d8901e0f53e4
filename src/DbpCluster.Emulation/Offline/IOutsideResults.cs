using DbpCluster.Phy;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Offline;

/// <summary>Where a detector's results are, as the user gave it. Null is the documented name or order.</summary>
internal sealed record BeliefSources(string Path, string? Mean, string? Variance, string? Axes, string? Llr = null);

/// <summary>What a detector written elsewhere says of exported frames: beliefs, or LLRs.</summary>
internal interface IOutsideResults
{
    /// <summary>Takes the beliefs where there are any, since only they can be calibrated.</summary>
    /// <exception cref="BadInputException">There are neither, or they are not of so many vectors, users and bits.</exception>
    static IOutsideResults Open(BeliefSources sources, long vectors, int users, int bits)
    {
        using var arrays = new InputArrays(sources.Path);
        var namesBeliefs = (sources.Mean ?? sources.Variance) is not null;
        if (namesBeliefs && sources.Llr is not null)
        {
            throw new BadInputException("--llr stands in place of --mean and --variance. Give LLRs or beliefs, not both.");
        }

        if (!namesBeliefs && sources.Llr is null && !arrays.Has(FileDetection.Mean))
        {
            arrays.FurtherAdvice = " For LLRs, give that to --llr instead.";
        }

        // For a plug-in that returns LLRs, dbp detect writes beliefs that are all erasures.
        var takesLlrs = sources.Llr is not null || (!namesBeliefs && arrays.Has(FileDetection.Llr)
            && (!arrays.Has(FileDetection.Mean) || OutsideBeliefs.AreAllErased(arrays)));
        return takesLlrs
            ? new OutsideLlrs(arrays, sources, vectors, users, bits)
            : new OutsideBeliefs(arrays, sources, vectors, users);
    }

    /// <summary>Fills a frame from that vector on.</summary>
    void CopyTo(int firstVector, FrameBeliefs frame);
}
