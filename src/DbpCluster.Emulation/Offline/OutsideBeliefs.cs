using DbpCluster.Arrays;
using DbpCluster.Arrays.Axes;
using DbpCluster.Phy.Scoring;
using static DbpCluster.Emulation.Offline.NamedArray;

namespace DbpCluster.Emulation.Offline;

/// <summary>The means and variances of a detector written elsewhere. Any thread may read them.</summary>
internal sealed class OutsideBeliefs : IOutsideResults
{
    private readonly NumericArray _mean;
    private readonly NumericArray _variance;
    private readonly (int Vector, int User) _meanStrides;
    private readonly (int Vector, int User) _varianceStrides;
    private readonly int _users;

    /// <exception cref="Phy.BadInputException">They are not beliefs about so many vectors and users.</exception>
    public OutsideBeliefs(InputArrays arrays, BeliefSources sources, long vectors, int users)
    {
        var mean = arrays.Read(FileDetection.Mean, "--mean", sources.Mean, isMain: true);
        var variance = arrays.Read(FileDetection.Variance, "--variance", sources.Variance);
        var rule = Rule("--axes", [Vector, User], view => view.Length(Vector) == vectors && view.Length(User) == users
            ? null
            : $"it has {view}, but the frames have {vectors} vectors of {users} users");
        var order = Order(sources.Axes) is { } typed ? AxisOrder.Checked(typed, rule) : null;
        var meanAxes = mean.Axes(order, rule);
        (_mean, _variance, _users) = (meanAxes.ValuesOf(mean.Array), variance.Array, users);
        _meanStrides = Strides(meanAxes);
        _varianceStrides = _variance.Count == 1
            ? (0, 0)
            : Strides(variance.Axes(order?.Where(axis => axis != AxisView.Part).ToList(), rule));
        mean.Array.RequireFinite(mean.File.Path);
        variance.RequireReal(
            value => value > 0, "a real number above 0. Infinity is an erasure, and any one value serves hard decisions");

        static (int, int) Strides(AxisView view) => (view.Stride(Vector), view.Stride(User));
    }

    public static bool AreAllErased(InputArrays arrays) =>
        arrays.Has(FileDetection.Variance) && arrays.Read(FileDetection.Variance, "--variance", null).Array is var variance
        && Enumerable.Range(0, variance.Count).All(offset => variance.At(offset).Real >= float.MaxValue);

    public void CopyTo(int firstVector, FrameBeliefs frame)
    {
        for (var i = 0; i < frame.Precision.Length; i++)
        {
            var (vector, user) = (firstVector + (i / _users), i % _users);
            var mean = _mean.At((vector * _meanStrides.Vector) + (user * _meanStrides.User));
            var variance = _variance.At((vector * _varianceStrides.Vector) + (user * _varianceStrides.User)).Real;
            frame.Put(i, mean, variance);
        }
    }
}
