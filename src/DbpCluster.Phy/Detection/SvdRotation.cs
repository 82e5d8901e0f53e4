using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Rotates a cluster's H and y by H's left singular vectors, which leaves min(Nc, K) orthogonal rows.</summary>
/// <remarks>H = QR by Gram–Schmidt, then Jacobi rotations J make R's rows orthogonal: H becomes JR, and y becomes JQᴴy.</remarks>
internal sealed class SvdRotation
{
    private const int MostSweeps = 30;
    private const float Negligible = 1e-12f;

    private readonly Observation _source;
    private readonly int _users;
    private readonly int _rank;
    private readonly LaneBuffer<ComplexLanes> _basis;
    private readonly LaneBuffer<ComplexLanes> _turns;
    private readonly LaneBuffer<ComplexLanes> _column;
    private readonly LaneBuffer<ComplexLanes> _overlap;

    public SvdRotation(Observation source)
    {
        (_source, _users, _rank) = (source, source.Streams, Math.Min(source.Antennas, source.Streams));
        Rotated = new Observation(source.Layout, _rank, _users);
        _basis = new(source.Antennas * _rank);
        _turns = new(_rank * _rank);
        _column = new(source.Antennas);
        _overlap = new(_rank);
    }

    public Observation Rotated { get; }

    private bool IsTall => _source.Antennas > _users;

    public void Apply()
    {
        _source.Noise.All.CopyTo(Rotated.Noise.All);
        for (var tile = 0; tile < _source.Layout.Tiles; tile++)
        {
            if (_source.Layout.StartsGroup(tile))
            {
                var group = _source.Layout.GroupOf(tile);
                Reduce(_source.Channel.Complexes(group), Rotated.Channel.Complexes(group));
                Orthogonalize(Rotated.Channel.Complexes(group));
            }

            var received = _source.Received.Complexes(tile);
            if (IsTall)
            {
                LaneMatrix.AdjointTimes(_basis.Span, received, _overlap.Span);
            }

            LaneMatrix.Times(_turns.Span, IsTall ? _overlap.Span : received, Rotated.Received.Complexes(tile));
        }
    }

    [MethodImpl(Kernel)]
    private void Reduce(ReadOnlySpan<ComplexLanes> channel, Span<ComplexLanes> rows)
    {
        if (!IsTall)
        {
            channel.CopyTo(rows);
            return;
        }

        Span<ComplexLanes> basis = _basis.Span, column = _column.Span, overlap = _overlap.Span;
        basis.Clear();
        rows.Clear();
        for (var k = 0; k < _users; k++)
        {
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = channel[(n * _users) + k];
            }

            var before = LaneMatrix.Energy(column);

            // The second pass removes what rounding left of the earlier columns.
            for (var pass = 0; pass < 2; pass++)
            {
                LaneMatrix.AdjointTimes(basis, column, overlap);
                for (var n = 0; n < column.Length; n++)
                {
                    column[n] -= LaneMatrix.Dot(overlap[..k], basis[(n * _users)..]);
                }

                for (var j = 0; j < k; j++)
                {
                    rows[(j * _users) + k] += overlap[j];
                }
            }

            var after = LaneMatrix.Energy(column);
            var independent = Vector.GreaterThan(after, Max(before * Of(Negligible), Of(Tiny)));
            var scale = (RealLanes.One / Vector.SquareRoot(after)) & Vector.AsVectorSingle(independent);
            rows[(k * _users) + k] = new ComplexLanes(after * scale, default);
            for (var n = 0; n < column.Length; n++)
            {
                basis[(n * _users) + k] = column[n] * scale;
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Orthogonalize(Span<ComplexLanes> rows)
    {
        var turns = _turns.Span;
        turns.Clear();
        for (var i = 0; i < _rank; i++)
        {
            turns[(i * _rank) + i].Re = RealLanes.One;
        }

        var floor = Max(LaneMatrix.Energy(rows) * Of(Negligible), Of(1e-18f));
        var turned = true;
        for (var sweep = 0; turned && sweep < MostSweeps; sweep++)
        {
            turned = false;
            for (var p = 0; p < _rank; p++)
            {
                for (var q = p + 1; q < _rank; q++)
                {
                    if (FindTurn(rows.Slice(p * _users, _users), rows.Slice(q * _users, _users), floor, out var cos, out var sin))
                    {
                        Turn(rows.Slice(p * _users, _users), rows.Slice(q * _users, _users), cos, sin);
                        Turn(turns.Slice(p * _rank, _rank), turns.Slice(q * _rank, _rank), cos, sin);
                        turned = true;
                    }
                }
            }
        }
    }

    // A lane that has converged gets the exact identity, so its result does not depend on its neighbours.
    [MethodImpl(Kernel)]
    private static bool FindTurn(Span<ComplexLanes> p, Span<ComplexLanes> q, RealLanes floor, out RealLanes cos, out ComplexLanes sin)
    {
        RealLanes first = default, second = default;
        ComplexLanes overlap = default;
        for (var k = 0; k < p.Length; k++)
        {
            first += p[k].Energy;
            second += q[k].Energy;
            overlap = overlap.PlusConjugate(q[k], p[k]);
        }

        var needed = Vector.GreaterThan(overlap.Energy, first * second * Of(Negligible)) & Vector.GreaterThan(Min(first, second), floor);
        var gap = (second - first) * Of(0.5f);
        var slope = WithSignOf(RealLanes.One / (Vector.Abs(gap) + Vector.SquareRoot(MultiplyAdd(gap, gap, overlap.Energy))), gap);
        var tangent = overlap * (slope & Vector.AsVectorSingle(needed));
        cos = RealLanes.One / Vector.SquareRoot(RealLanes.One + tangent.Energy);
        sin = tangent * cos;
        return needed != Vector<int>.Zero;
    }

    [MethodImpl(Kernel)]
    private static void Turn(Span<ComplexLanes> p, Span<ComplexLanes> q, RealLanes cos, ComplexLanes sin)
    {
        for (var k = 0; k < p.Length; k++)
        {
            ComplexLanes first = p[k], second = q[k];
            p[k] = (first * cos).Minus(sin, second);
            q[k] = (second * cos).PlusConjugate(sin, first);
        }
    }
}
