using System.Numerics;

namespace DbpCluster.Phy.Plugins;

/// <summary>How fusion ends a round.</summary>
public sealed class Reply
{
    internal Reply(Message arrays, bool isResult) => (Arrays, IsResult) = (arrays, isResult);

    internal Message Arrays { get; }

    /// <summary>Whether the arrays are beliefs, LLRs or samples, each still with one axis.</summary>
    internal bool IsResult { get; }

    /// <summary>Begins a further round.</summary>
    /// <param name="down">What every cluster gets.</param>
    public static Reply Broadcast(Message down) => new(down ?? throw new ArgumentNullException(nameof(down)), isResult: false);

    /// <summary>Ends the batch with a Gaussian belief about each symbol.</summary>
    /// <param name="mean">Unbiased estimates, as [block, user, vector].</param>
    /// <param name="variance">That of their complex errors: one for each, one for each [block, user], or one for all.</param>
    public static Reply Beliefs(ReadOnlySpan<Complex> mean, ReadOnlySpan<double> variance) =>
        new(new Message().Add("mean", mean, mean.Length).Add("variance", variance, variance.Length), isResult: true);

    /// <summary>Ends the batch with log-likelihood ratios.</summary>
    /// <param name="llrs">ln P(0) / P(1), as [block, user, vector, bit].</param>
    public static Reply Llrs(ReadOnlySpan<double> llrs) => new(new Message().Add("llr", llrs, llrs.Length), isResult: true);
}
