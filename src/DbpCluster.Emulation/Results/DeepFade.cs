using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Emulation.Results;

/// <summary>How many bit errors one bad channel brings, which a run that has drawn few channels may not have met yet.</summary>
/// <remarks>
/// At a high SNR most errors come from rare coherence blocks in a deep fade. Without diversity such a block loses up to half
/// of a user's bits, at any SNR. With diversity d the fades that matter are shallower, and the share is taken as 1/(2d).
/// For a linear detector it falls faster than that, but a decoder or an iterative detector that fails takes many bits with it.
/// </remarks>
internal static class DeepFade
{
    public static double BitErrors(Scenario scenario, Receiver receiver)
    {
        if (scenario is { Channel.Fades: false, Csi: Csi.Perfect })
        {
            return 0;
        }

        var bits = (double)scenario.CreateFrameFormat().BlockBits * VectorsOfADraw(scenario) / scenario.FrameSymbols;
        return bits / (2 * Diversity(scenario, receiver));
    }

    /// <summary>The blocks that one bad channel costs: every user's if it lasts the frame, and fewer in proportion.</summary>
    public static double BlockErrors(Scenario scenario) =>
        (double)scenario.Users * VectorsOfADraw(scenario) / scenario.FrameSymbols;

    private static int VectorsOfADraw(Scenario scenario) =>
        scenario.IsSelective || scenario.IsNetwork ? scenario.FrameSymbols : scenario.Coherence;

    /// <summary>
    /// The diversity order of zero forcing, N - K - J + 1, summed over the arrays that detect. It is 1 if unknown.
    /// </summary>
    private static double Diversity(Scenario scenario, Receiver receiver)
    {
        if (scenario.StreamCount > 1 && !receiver.Detector.Kind.SeparatesUsers)
        {
            return 1;
        }

        // Correlated antennas count as fewer independent ones.
        var independence = scenario.Channel.Independence?.Invoke(scenario.ChannelOptions, scenario.StreamCount) ?? 1;
        var clusters = scenario.ClustersOf(receiver);
        IEnumerable<int> arrays =
            receiver.HasBeams ? [clusters.Views(scenario.StreamCount).Sum(scenario.SplitOf(receiver).BeamsAt)]
            : receiver.Detector.RunsAtFusion ? [scenario.Antennas]
            : clusters.Sizes;
        return Math.Max(
            arrays.Sum(antennas => Math.Max((antennas * independence) - scenario.StreamCount - scenario.Interferers + 1, 0)), 1);
    }
}
