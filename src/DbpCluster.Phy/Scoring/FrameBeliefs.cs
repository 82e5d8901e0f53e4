using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Scoring;

/// <summary>The fused beliefs of a whole frame in information form, gathered batch by batch.</summary>
/// <remarks>Its vectors are in the order of the codeword: they are the elements of <see cref="FrameGrid"/>.</remarks>
internal sealed class FrameBeliefs(int vectors, int streams)
{
    // The bound on our own detectors' beliefs, within which the demapper and the decoder stay finite.
    private const double Huge = 1e30;

    // An LLR that leaves no doubt, but beside which a decoder's sums still hold the others.
    private const float Certain = 1e4f;

    private float[]? _llrs;

    /// <summary>1/γ, as [vector][stream]. Zero is an erasure.</summary>
    public float[] Precision { get; } = new float[vectors * streams];

    /// <summary>z/γ, as [vector][stream][re, im].</summary>
    public float[] WeightedMean { get; } = new float[2 * vectors * streams];

    /// <summary>LLRs that add to those of the beliefs, as [vector][stream][bit]. Null until a detector gives any.</summary>
    public float[]? Llrs => _llrs;

    /// <summary>An LLR that was made elsewhere, within what the decoder can take. Infinity is a hard decision.</summary>
    public static float Bounded(double llr) =>
        double.IsInfinity(llr) ? Certain * Math.Sign(llr) : (float)Math.Clamp(llr, -Huge, Huge);

    /// <summary>The LLRs, which are all 0 at first.</summary>
    public float[] RoomForLlrs(int bitsPerSymbol) =>
        LazyInitializer.EnsureInitialized(ref _llrs, () => new float[vectors * streams * bitsPerSymbol]);

    /// <summary>Takes a belief that was made elsewhere. A variance that is infinite or negative is an erasure.</summary>
    public void Put(int index, Complex mean, double variance)
    {
        var size = double.MaxNative(1, double.MaxNative(Math.Abs(mean.Real), Math.Abs(mean.Imaginary)));
        var precision = variance is >= float.MaxValue or < 0 ? 0 : variance * Huge > size ? 1 / variance : Huge / size;
        Precision[index] = (float)precision;
        WeightedMean[2 * index] = (float)(mean.Real * precision);
        WeightedMean[(2 * index) + 1] = (float)(mean.Imaginary * precision);
    }

    /// <summary>Adds to every belief's variance, by its stream.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Widen(float[] variances)
    {
        if (!variances.AsSpan().ContainsAnyExcept(0))
        {
            return;
        }

        var precisions = Precision;
        var weightedMeans = MemoryMarshal.Cast<float, Vector2>(WeightedMean.AsSpan());
        for (int i = 0, stream = 0; i < precisions.Length; i++, stream = stream + 1 < variances.Length ? stream + 1 : 0)
        {
            var factor = 1 / (1 + (variances[stream] * precisions[i]));
            precisions[i] *= factor;
            weightedMeans[i] *= factor;
        }
    }

    /// <summary>Puts each of a batch's vectors at its element. Several threads may store their batches at once.</summary>
    public void Store(ReadOnlySpan<int> elements, Beliefs batch)
    {
        batch.Precision.Read(Precision, elements);
        batch.WeightedMean.Read(WeightedMean, elements);
        if ((batch.Llrs is null ? _llrs : RoomForLlrs(batch.Llrs.Length / (elements.Length * streams))) is { } all)
        {
            var length = all.Length / vectors;
            for (var vector = 0; vector < elements.Length; vector++)
            {
                var place = all.AsSpan(elements[vector] * length, length);
                place.Clear();
                batch.Llrs?.AsSpan(vector * length, length).CopyTo(place);
            }
        }
    }
}
