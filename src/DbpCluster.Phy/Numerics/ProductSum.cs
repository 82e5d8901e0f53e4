using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>A sum of complex products, kept as four real sums so that no multiply-add waits for another.</summary>
internal struct ProductSum
{
    private RealLanes _reRe;
    private RealLanes _imIm;
    private RealLanes _reIm;
    private RealLanes _imRe;

    public readonly ComplexLanes Total
    {
        [MethodImpl(Inline)]
        get => new(_reRe - _imIm, _reIm + _imRe);
    }

    [MethodImpl(Inline)]
    public void Add(ComplexLanes a, ComplexLanes b)
    {
        _reRe = MultiplyAdd(a.Re, b.Re, _reRe);
        _imIm = MultiplyAdd(a.Im, b.Im, _imIm);
        _reIm = MultiplyAdd(a.Re, b.Im, _reIm);
        _imRe = MultiplyAdd(a.Im, b.Re, _imRe);
    }
}
