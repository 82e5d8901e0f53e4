using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.RootFinding;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Estimates the covariance D + G·Gᴴ of interference from a cluster's residuals.</summary>
/// <remarks>
/// G comes from the <see cref="ResidualDirections"/>. What those leave beyond the noise is taken as white. Each direction is
/// found with an error, through which about 1/S of the white noise's power leaks.
/// </remarks>
/// <param name="split">The residuals and the most directions.</param>
/// <param name="noise">The variance of the residuals' noise before they were scaled.</param>
/// <param name="powers">The mean power of any sender at each antenna, or along each mode of a panel.</param>
internal sealed class InterferenceEstimator(SplitSetup split, float noise, float[] powers)
{
    private readonly int _samples = split.Residuals!.Samples;
    private readonly LaneBuffer<ComplexLanes> _directions = new(split.Directions * split.Residuals.Samples);
    private readonly LaneBuffer<ComplexLanes> _rest = new(split.Residuals.Samples);
    private ResidualDirections? _finder;
    private float[]? _outside;
    private RealLanes _power;

    /// <summary>The mean power of the last group's G at an antenna or mode, over all places of the interferers.</summary>
    public RealLanes PowerAt(int antenna) => _power * powers[antenna];

    /// <summary>Writes the reception's G, by antenna, and adds to its D, in the order of the powers.</summary>
    [MethodImpl(Kernel)]
    public void Apply(Reception reception)
    {
        var dimensions = reception.Beams ?? powers.Length;
        if (reception.JointDirections is { } joint)
        {
            joint.Complexes(reception.Group).CopyTo(_directions.Span);
            StrongDirections.Orthonormalize(_directions.Span, _samples);
        }
        else
        {
            (_finder ??= new(dimensions, _samples, split.Directions)).FromResiduals(reception.Residuals, _directions.Span);
        }

        var found = Vector.Round(LaneMatrix.Energy(_directions.Span));
        var (left, freeSamples) = (TakeInterferers(reception), Max(Of(_samples) - found, RealLanes.One));

        _power = LaneMatrix.Energy(reception.Interferers) / powers.Sum();
        var (outsideNoise, outsidePower) = Outside(dimensions, found);
        var level = Max((left / freeSamples) - outsideNoise, default) / outsidePower;
        var leak = found / freeSamples;
        for (var n = 0; n < powers.Length; n++)
        {
            // A weak interferer leaks partly along its own channel, and so into a panel's strong modes. That is taken as half.
            var (own, leaked) = (level * powers[n], Of(Math.Max((1 + powers[n]) / 2, 1)));
            reception.WhiteNoise[n] += (own + (leak * (leaked + own))) * noise;
        }
    }

    /// <summary>What the directions found leave of the noise, and of a sender whose power at an antenna is 1.</summary>
    /// <remarks>
    /// They take the strong modes first. Random ones leave p/(1 + p·δ) of a mode's power p, where Σ p·δ/(1 + p·δ)
    /// is their number. Joint ones are shared among the clusters. Beams are taken to be the strongest modes.
    /// </remarks>
    private (RealLanes Noise, RealLanes Power) Outside(int dimensions, RealLanes found)
    {
        var share = split.IsJoint ? (float)dimensions / split.ArrayAntennas : 1;
        _outside ??= [.. Enumerable.Range(0, split.Directions + 1)
            .Select(count => PowerOutside(Math.Min(count * share, dimensions - 0.5)))];
        Span<float> lanes = stackalloc float[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            lanes[lane] = _outside[(int)found[lane]];
        }

        return (Max(Of(dimensions) - (found * share), default), new(lanes));

        float PowerOutside(double taken)
        {
            var heard = powers.OrderDescending().Take(dimensions).ToList();
            var logDelta = Bisection.FindRoot(
                log => heard.Sum(power => 1 / (1 + (Math.Exp(-log) / power))) - Math.Max(taken, 1e-6), -50, 50, 1e-9);
            return (float)heard.Sum(power => power / (1 + (power * Math.Exp(logDelta))));
        }
    }

    /// <summary>G = R·V/√S. Returns the energy of R outside the directions V.</summary>
    [MethodImpl(Kernel)]
    private RealLanes TakeInterferers(Reception reception)
    {
        RealLanes left = default;
        for (var n = 0; n < powers.Length; n++)
        {
            var row = reception.Interferers.Slice(n * split.Directions, split.Directions);
            LaneMatrix.Conjugate(reception.Residuals.Slice(n * _samples, _samples), _rest.Span);
            for (var j = 0; j < row.Length; j++)
            {
                var direction = _directions.Span.Slice(j * _samples, _samples);
                var along = LaneMatrix.InnerProduct(direction, _rest.Span);
                LaneMatrix.SubtractTimes(direction, along, _rest.Span);
                row[j] = along.Conjugate * Of(MathF.Sqrt(noise / _samples));
            }

            left += LaneMatrix.Energy(_rest.Span);
        }

        return left;
    }
}
