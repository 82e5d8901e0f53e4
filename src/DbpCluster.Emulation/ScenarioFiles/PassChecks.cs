using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>Checks a receiver's passes against its code, its detector and its exchange.</summary>
internal static class PassChecks
{
    /// <summary>Why a receiver with several passes cannot run, each time with the keys that decide it.</summary>
    public static IEnumerable<(string, ValueKey[])> Faults(Scenario scenario, Receiver receiver)
    {
        var (subject, detector) = ($"passes is {receiver.Passes}, but", receiver.Detector);
        if (!scenario.Code.HasSoftOutput)
        {
            yield return (
                $"{subject} code is {scenario.Code}, and only the decoder of ldpc feeds back. "
                + "Set code to ldpc, or leave passes out.",
                [ReceiverKeys.Passes, ScenarioKeys.Code]);
        }

        if (!detector.Kind.TakesPrior)
        {
            var able = DetectorCatalogue.BuiltIn.Entries.Where(kind => kind.TakesPrior).Select(kind => kind.Name);
            yield return (
                $"{subject} {detector.Name} takes no prior, so it cannot use the decoder's feedback. "
                + (detector.Kind.IsBuiltIn
                    ? $"Choose from {string.Join(", ", able)}"
                    : "Have its code read local.prior or site.prior")
                + ", or leave passes out.",
                [ReceiverKeys.Passes, ReceiverKeys.Detector]);
        }

        if (detector.Exchange is ExchangeChoice.Equalized or ExchangeChoice.Lsfd)
        {
            yield return (
                $"{subject} the exchange {detector.Exchange} has no precision for each vector, which a further pass needs. "
                + "Give exchange: per-user, or leave passes out.",
                [ReceiverKeys.Passes, ReceiverKeys.Exchange]);
        }
    }
}
