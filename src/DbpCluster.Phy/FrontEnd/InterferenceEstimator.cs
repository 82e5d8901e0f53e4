using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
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

    /// <summary>How many directions it found in the last group.</summary>
    public RealLanes Found { get; private set; }

    /// <summary>Writes the reception's G, by antenna, and adds to its D, in the order of the powers.</summary>
    [MethodImpl(Kernel)]
    public void Apply(Reception reception)
    {
        var (dimensions, directions) = (reception.Beams ?? powers.Length, _directions);
        if (reception.JointDirections is { } joint)
        {
            joint.Complexes(reception.Group).CopyTo(directions.Span);
            StrongDirections.Orthonormalize(directions.Span, _samples);
        }
        else
        {
            (_finder ??= new(dimensions, _samples, split.Directions)).FromResiduals(reception.Residuals, directions.Span);
        }

        Found = Vector.Round(LaneMatrix.Energy(directions.Span));
        var (left, freeSamples) = (TakeInterferers(reception), Max(Of(_samples) - Found, RealLanes.One));

        // A cluster's own directions have taken its strongest noise with them. Joint ones take little of any one cluster's.
        var freeDimensions = Of(dimensions) - (split.IsJoint ? default : Found);
        var excess = Max((left / freeSamples) - freeDimensions, default) * dimensions / Max(freeDimensions, RealLanes.One);
        var (leak, spread) = (Found / freeSamples, Math.Min(powers.Sum(), dimensions * powers.Max()));
        for (var n = 0; n < powers.Length; n++)
        {
            var own = excess * (powers[n] / spread);
            reception.WhiteNoise[n] += (own + (leak * (RealLanes.One + own))) * noise;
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
