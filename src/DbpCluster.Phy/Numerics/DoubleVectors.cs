using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>For the many short products that prepare a point. Each call to MathNet would cost several times as much.</summary>
internal static class DoubleVectors
{
    /// <summary>aᴴb.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static Complex Dot(Complex[] a, Complex[] b)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < a.Length; i++)
        {
            sum += Complex.Conjugate(a[i]) * b[i];
        }

        return sum;
    }
}
