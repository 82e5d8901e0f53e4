using DbpCluster.Arrays.Axes;
using DbpCluster.Phy;
using DbpCluster.Phy.Scoring;
using static DbpCluster.Emulation.Offline.NamedArray;
using Complex = System.Numerics.Complex;

namespace DbpCluster.Emulation.Offline;

/// <summary>Where a detector's results are, as the user gave it. Null is the documented name or order.</summary>
internal sealed record BeliefSources(string Path, string? Mean, string? Variance, string? Axes, string? Llr = null);

/// <summary>Reads what a detector written elsewhere says of exported frames: beliefs, or LLRs.</summary>
internal sealed class OutsideResults(BeliefSources sources, long vectors, int users, int bits)
{
    private const string Bit = "bit";

    /// <summary>Fills a frame from that vector on. Any thread may call it.</summary>
    public delegate void FrameFiller(int firstVector, FrameBeliefs frame);

    /// <summary>Takes the beliefs where there are any, since only they can be calibrated.</summary>
    /// <exception cref="BadInputException">There are neither, or they are not of so many vectors, users and bits.</exception>
    public FrameFiller Read()
    {
        var namesBeliefs = (sources.Mean ?? sources.Variance) is not null;
        if (namesBeliefs && sources.Llr is not null)
        {
            throw new BadInputException("--llr stands in place of --mean and --variance. Give LLRs or beliefs, not both.");
        }

        using var arrays = new InputArrays(sources.Path);
        var takesLlrs = sources.Llr is not null || (!namesBeliefs && arrays.Has(FileDetection.Llr) && !HasBeliefs(arrays));
        return takesLlrs ? ReadLlrs(arrays) : ReadBeliefs(arrays);
    }

    // For a plug-in that returns LLRs, dbp detect writes beliefs that are all erasures.
    private static bool HasBeliefs(InputArrays arrays) => arrays.Has(FileDetection.Mean)
        && !(arrays.Has(FileDetection.Variance) && arrays.Read(FileDetection.Variance, "--variance", null).Array is var variance
            && Enumerable.Range(0, variance.Count).All(offset => variance.At(offset).Real >= float.MaxValue));

    private FrameFiller ReadBeliefs(InputArrays arrays)
    {
        var mean = arrays.Read(
            FileDetection.Mean, "--mean", sources.Mean, isMain: true, " For LLRs, give that to --llr instead.");
        var variance = arrays.Read(FileDetection.Variance, "--variance", sources.Variance);
        var rule = Rule("--axes", [Vector, User], view => (view.Length(Vector), view.Length(User)) == (vectors, users)
            ? null
            : $"it has {view}, but the frames have {vectors} vectors of {users} users");
        var order = Order(sources.Axes) is { } typed ? AxisOrder.Checked(typed, rule) : null;
        var meanAt = Values(mean, order, rule);
        var varianceAt = variance.Array.Count == 1
            ? (_, _) => variance.Array.At(0)
            : Values(variance, order?.Where(axis => axis != AxisView.Part).ToList(), rule);
        mean.Array.RequireFinite(mean.File.Path);
        variance.RequireReal(
            value => value > 0, "a real number above 0. Infinity is an erasure, and any one value serves hard decisions");
        return (firstVector, frame) =>
        {
            for (var i = 0; i < frame.Precision.Length; i++)
            {
                frame.Put(i, meanAt(firstVector, i), varianceAt(firstVector, i).Real);
            }
        };
    }

    private FrameFiller ReadLlrs(InputArrays arrays)
    {
        var llrs = arrays.Read(FileDetection.Llr, "--llr", sources.Llr, isMain: true);
        var llrAt = Values(llrs, Order(sources.Axes), Rule("--axes", [Vector, User, Bit], view =>
            view.Has(AxisView.Part) ? "LLRs are real, so no axis holds their parts"
            : (view.Length(Vector), view.Length(User), view.Length(Bit)) == (vectors, users, bits) ? null
            : $"it has {view}, but the frames have {vectors} vectors of {users} users with {bits} bits a symbol"));
        llrs.RequireReal(value => !double.IsNaN(value), "a real number: ln P(0) / P(1)");
        return (firstVector, frame) =>
        {
            var room = frame.RoomForLlrs(bits);
            for (var i = 0; i < room.Length; i++)
            {
                room[i] = FrameBeliefs.Bounded(llrAt(firstVector, i).Real);
            }
        };
    }

    /// <summary>Gives a value by a first vector, and its place from there on in the order [vector][user][bit].</summary>
    private Func<int, int, Complex> Values(NamedArray array, IReadOnlyList<string>? order, AxisRule rule)
    {
        var axes = array.Axes(order, rule);
        var (values, width) = (axes.ValuesOf(array.Array), axes.Length(Bit));
        var (perVector, perUser, perBit) = (axes.Stride(Vector), axes.Stride(User), axes.Stride(Bit));
        return (first, i) =>
            values.At(((first + (i / width / users)) * perVector) + (i / width % users * perUser) + (i % width * perBit));
    }
}
