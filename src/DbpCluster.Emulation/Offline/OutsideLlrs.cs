using DbpCluster.Arrays;
using DbpCluster.Arrays.Axes;
using DbpCluster.Phy.Scoring;
using static DbpCluster.Emulation.Offline.NamedArray;

namespace DbpCluster.Emulation.Offline;

/// <summary>The LLRs of a detector written elsewhere. Any thread may read them.</summary>
internal sealed class OutsideLlrs : IOutsideResults
{
    private const string Bit = "bit";

    private readonly NumericArray _llrs;
    private readonly (int Vector, int User, int Bit) _strides;
    private readonly int _users;
    private readonly int _bits;

    /// <exception cref="Phy.BadInputException">They are not LLRs of so many vectors, users and bits a symbol.</exception>
    public OutsideLlrs(InputArrays arrays, BeliefSources sources, long vectors, int users, int bits)
    {
        var llrs = arrays.Read(FileDetection.Llr, "--llr", sources.Llr, isMain: true);
        var rule = Rule("--axes", [Vector, User, Bit], view =>
            view.Has(AxisView.Part) ? "LLRs are real, so no axis holds their parts"
            : (view.Length(Vector), view.Length(User), view.Length(Bit)) == (vectors, users, bits) ? null
            : $"it has {view}, but the frames have {vectors} vectors of {users} users with {bits} bits a symbol");
        var axes = llrs.Axes(Order(sources.Axes), rule);
        llrs.RequireReal(value => !double.IsNaN(value), "a real number: ln P(0) / P(1)");
        (_llrs, _users, _bits) = (llrs.Array, users, bits);
        _strides = (axes.Stride(Vector), axes.Stride(User), axes.Stride(Bit));
    }

    public void CopyTo(int firstVector, FrameBeliefs frame)
    {
        var llrs = frame.RoomForLlrs(_bits);
        for (var i = 0; i < llrs.Length; i++)
        {
            var (vector, user, bit) = (firstVector + (i / _bits / _users), i / _bits % _users, i % _bits);
            llrs[i] = FrameBeliefs.Bounded(
                _llrs.At((vector * _strides.Vector) + (user * _strides.User) + (bit * _strides.Bit)).Real);
        }
    }
}
