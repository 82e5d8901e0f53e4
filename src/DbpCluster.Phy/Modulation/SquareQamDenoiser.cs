using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>The posterior moments of any square QAM, axis by axis, with three exponentials per symbol.</summary>
/// <remarks>
/// Under the belief CN(z, γ) a level a has the likelihood exp((2az − a²)/γ). Take z ≥ 0, by symmetry, and divide by the
/// likelihood of the nearest level, so that nothing overflows and the variance does not cancel. Let r be that of a neighbour,
/// and B = exp(−2d²/γ) for the spacing d. The two neighbours' r multiply to B. The level j steps away on a side has
/// r^j·B^(j(j−1)/2), so that side's sums are polynomials in its r. B is called the bend, since it is the exponent's
/// second difference from level to level.
/// </remarks>
internal sealed class SquareQamDenoiser(Constellation constellation) : Denoiser
{
    // The powers of B lose this much at each step, and so end in exact zeros. Leaving those out changes no lane's result.
    private const float Negligible = 1f / (1 << 22);
    private const float ExponentOfNothing = -22.5f;

    // A likelihood under 2^−30 counts for nothing. Bounds at its square keep clear of the slow subnormal numbers.
    private const float Bound = 30;

    private readonly int _half = constellation.Levels.Length / 2;
    private readonly float _spacing = (float)(2 * constellation.Unit);
    private readonly LaneBuffer<Symbol> _symbols = new(Batch);
    private readonly LaneBuffer<RealLanes> _powers = new(Batch * constellation.Levels.Length);

    [MethodImpl(Kernel)]
    public override void ExtrinsicMoments(Span<VariableNode> nodes, in Information own)
    {
        var symbols = _symbols.Span[..nodes.Length];
        var widest = ExtrinsicExponents(nodes, own, ref First(symbols));

        // The steps beyond which every lane of every user has only zeros.
        var reach = 1;
        while (reach < (2 * _half) - 1 && Vector.GreaterThanAny(widest * (reach * (reach + 1) / 2), Of(ExponentOfNothing)))
        {
            reach++;
        }

        ref var powers = ref First(_powers.Span, symbols.Length * reach);
        Exponentiate(symbols);
        RaiseBends(symbols, ref powers, reach);
        SumOutward(symbols, ref powers, reach);
        SumInward(symbols, ref powers, reach);
        PosteriorMoments(nodes, ref First(symbols));
    }

    /// <summary>Turns the exponents into B and both sides' r.</summary>
    [MethodImpl(Loop)]
    private static void Exponentiate(Span<Symbol> symbols)
    {
        ref var symbol = ref First(symbols);
        for (var k = 0; k < symbols.Length; k++, symbol = ref Next(ref symbol))
        {
            var bend = symbol.Bend = Exp2(symbol.Bend);
            symbol.I.Outward.Ratio = bend / (symbol.I.Inward.Ratio = Exp2(symbol.I.Inward.Ratio));
            symbol.Q.Outward.Ratio = bend / (symbol.Q.Inward.Ratio = Exp2(symbol.Q.Inward.Ratio));
        }
    }

    /// <summary>B^(j(j−1)/2) for j from 1 to the reach, as [user][step].</summary>
    [MethodImpl(Loop)]
    private static void RaiseBends(Span<Symbol> symbols, ref RealLanes next, int reach)
    {
        RealLanes one = RealLanes.One, loss = Of(-Negligible), tiny = Of(Tiny), zero = default;
        foreach (ref var symbol in symbols)
        {
            RealLanes bend = symbol.Bend, factor = bend, power = next = one;
            for (var step = 0; step < reach - 1; step++)
            {
                next = ref Next(ref next);
                next = power = AtLeast(MultiplyAdd(power, factor, loss), zero);
                factor = MultiplyAdd(factor, bend, tiny);
            }

            next = ref Next(ref next);
        }
    }

    [MethodImpl(Inline)]
    private static RealLanes IfLess(RealLanes a, RealLanes b, RealLanes value) =>
        Vector.AsVectorSingle(Vector.LessThan(a, b)) & value;

    /// <summary>(7) and (8), as each axis's nearest level and the exponents of B and the inward r, to base 2.</summary>
    /// <returns>The largest exponent of B.</returns>
    [MethodImpl(Loop)]
    private RealLanes ExtrinsicExponents(Span<VariableNode> nodes, in Information own, ref Symbol symbol)
    {
        ref var node = ref First(nodes);
        ref var precision = ref First(own.Precision, nodes.Length);
        ref var weightedMean = ref First(own.WeightedMean, nodes.Length);
        RealLanes slope = Of(-2 * _spacing * Log2E), curvature = Of(-2 * _spacing * _spacing * Log2E), top = Of(_half - 1);
        RealLanes least = Of(-2 * Bound), faint = Of(-Bound), widest = least;
        for (var k = 0; k < nodes.Length; k++, node = ref Next(ref node), symbol = ref Next(ref symbol))
        {
            var bend = MultiplyAdd(PrecisionWithout(node, precision), curvature, Of(-Tiny));
            var belief = WeightedMeanWithout(node, weightedMean);
            var bounded = symbol.Bend = Max(bend, least);
            RealLanes perLevel = RealLanes.One / bend, cut = bounded - bend;
            widest = Max(widest, bounded);
            Locate(belief.Re, ref symbol.I);
            Locate(belief.Im, ref symbol.Q);
            precision = ref Next(ref precision);
            weightedMean = ref Next(ref weightedMean);

            [MethodImpl(Inline)]
            void Locate(RealLanes weighted, ref Axis axis)
            {
                var size = Vector.Abs(axis.Sign = weighted) * slope;
                var inward = MultiplySubtract(axis.Level = Vector.Floor(Min(size * perLevel, top)), bend, size);

                // Where the bound cut B's exponent, one neighbour at most counts. If that is the outward one, the inward r takes
                // the same cut, so that B/r stays right. It remains too faint to count.
                axis.Inward.Ratio = Min(Max(Max(inward, Min(inward + cut, faint)), least), default);
            }
        }

        return widest;
    }

    /// <summary>The sums of (9) and (10) over the levels beyond the nearest.</summary>
    [MethodImpl(Loop)]
    private void SumOutward(Span<Symbol> symbols, ref RealLanes powers, int reach)
    {
        ref var symbol = ref First(symbols);
        var steps = Math.Min(reach, _half - 1);
        RealLanes one = RealLanes.One, firstEdge = Of(_half - steps);
        for (var k = 0; k < symbols.Length; k++, symbol = ref Next(ref symbol), powers = ref Unsafe.Add(ref powers, reach))
        {
            ref var power = ref Unsafe.Add(ref powers, steps - 1);
            RealLanes edge = firstEdge, levelI = symbol.I.Level, levelQ = symbol.Q.Level;
            var i = new Side(symbol.I.Outward.Ratio, IfLess(levelI, edge, power));
            var q = new Side(symbol.Q.Outward.Ratio, IfLess(levelQ, edge, power));
            for (var step = 0; step < steps - 1; step++)
            {
                power = ref Unsafe.Subtract(ref power, 1);
                edge += one;
                i.Step(IfLess(levelI, edge, power));
                q.Step(IfLess(levelQ, edge, power));
            }

            i.Store(ref symbol.I.Outward);
            q.Store(ref symbol.Q.Outward);
        }
    }

    /// <summary>The same towards zero and past it. Only the far steps can leave the axis, so only they are masked.</summary>
    [MethodImpl(Loop)]
    private void SumInward(Span<Symbol> symbols, ref RealLanes powers, int reach)
    {
        ref var symbol = ref First(symbols);
        var (far, near) = (reach - 1 - _half, Math.Min(reach - 1, _half));
        RealLanes one = RealLanes.One, firstEdge = Of(far);
        for (var k = 0; k < symbols.Length; k++, symbol = ref Next(ref symbol), powers = ref Unsafe.Add(ref powers, reach))
        {
            ref var power = ref Unsafe.Add(ref powers, reach - 1);
            RealLanes edge = firstEdge, levelI = symbol.I.Level, levelQ = symbol.Q.Level;
            var i = new Side(symbol.I.Inward.Ratio, IfLess(edge, levelI, power));
            var q = new Side(symbol.Q.Inward.Ratio, IfLess(edge, levelQ, power));
            for (var step = 0; step < far; step++)
            {
                power = ref Unsafe.Subtract(ref power, 1);
                edge -= one;
                i.Step(IfLess(edge, levelI, power));
                q.Step(IfLess(edge, levelQ, power));
            }

            for (var step = 0; step < near; step++)
            {
                power = ref Unsafe.Subtract(ref power, 1);
                i.Step(power);
                q.Step(power);
            }

            i.Store(ref symbol.I.Inward);
            q.Store(ref symbol.Q.Inward);
        }
    }

    /// <summary>(9) and (10).</summary>
    [MethodImpl(Loop)]
    private void PosteriorMoments(Span<VariableNode> nodes, ref Symbol symbol)
    {
        ref var node = ref First(nodes);
        RealLanes spacing = Of(_spacing), unit = Of(_spacing / 2), square = spacing * spacing, one = RealLanes.One;
        for (var k = 0; k < nodes.Length; k++, node = ref Next(ref node), symbol = ref Next(ref symbol))
        {
            node.Mean.Re = Mean(symbol.I, out var inPhase);
            node.Mean.Im = Mean(symbol.Q, out var quadrature);
            node.Variance = (inPhase + quadrature) * square;
        }

        // In steps outwards from the nearest level. Their square is j² = 2·j(j+1)/2 − j.
        [MethodImpl(Inline)]
        RealLanes Mean(in Axis axis, out RealLanes variance)
        {
            RealLanes outward = axis.Outward.Ratio, inward = axis.Inward.Ratio;
            var share = one / MultiplyAdd(outward, axis.Outward.Total, MultiplyAdd(inward, axis.Inward.Total, one));
            RealLanes up = outward * axis.Outward.First, down = inward * axis.Inward.First;
            var triangles = MultiplyAdd(outward, axis.Outward.Second, inward * axis.Inward.Second);
            var steps = (up - down) * share;
            variance = MultiplySubtract(steps, steps, (triangles + triangles - (up + down)) * share);
            return WithSignOf(MultiplyAdd(steps + axis.Level, spacing, unit), axis.Sign);
        }
    }

    /// <summary>One user: B, the in-phase axis and the quadrature one.</summary>
    private struct Symbol
    {
        public RealLanes Bend;
        public Axis I;
        public Axis Q;
    }

    /// <summary>The sign of z, the level nearest to |z|, counted from 0 at the least positive, and that level's sides.</summary>
    private struct Axis
    {
        public RealLanes Sign;
        public RealLanes Level;
        public Side Outward;
        public Side Inward;
    }

    /// <summary>The levels on one side: r, and the sums of their likelihoods times 1, j and j(j+1)/2, each over r.</summary>
    [method: MethodImpl(Inline)]
    private struct Side(RealLanes ratio, RealLanes farthest)
    {
        public RealLanes Ratio = ratio;
        public RealLanes Total = farthest;
        public RealLanes First = farthest;
        public RealLanes Second = farthest;

        /// <summary>Horner's rule: takes in the next level's power of B, from the farthest level to the nearest.</summary>
        [MethodImpl(Inline)]
        public void Step(RealLanes power)
        {
            Total = MultiplyAdd(Total, Ratio, power);
            First = MultiplyAdd(First, Ratio, Total);
            Second = MultiplyAdd(Second, Ratio, First);
        }

        [MethodImpl(Inline)]
        public readonly void Store(ref Side side)
        {
            side.Total = Total;
            side.First = First;
            side.Second = Second;
        }
    }
}
