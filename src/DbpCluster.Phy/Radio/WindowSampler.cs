using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>
/// What antennas hear beside the data and the pilots: residuals, and a sounding. It is for one thread at a time.
/// </summary>
/// <remarks>All blocks of a window get the same samples, and all clusters hear the same senders.</remarks>
internal sealed class WindowSampler(SimulatedRadio radio)
{
    private LaneBuffer<ComplexLanes>? _interference, _soundingSymbols;

    /// <summary>
    /// Interference, noise and the converters' mean distortion, scaled so that the last two have the variance 1.
    /// </summary>
    public void Residuals(in BlockGroup group, Span<ComplexLanes> heard)
    {
        var (windows, distortion) = (radio.Split.Residuals!, radio.Settings.DistortionAt(radio.Levels));
        var symbols = (_interference ??= new(windows.Samples * radio.Settings.Interferers)).Span;
        radio.Random(group, Purpose.ResidualInterference).Normals(0, WindowsOf(group, windows), symbols);
        radio.Interferers!.Channel.Sample(group, windows, symbols, heard);
        AddNoise(group, windows, Purpose.ResidualNoise, radio.Levels.Noise + distortion, heard);
        LaneMatrix.Scale(heard, Lanes.Of((float)(1 / Math.Sqrt(radio.Levels.BelievedNoise + distortion))));
    }

    /// <summary>The streams take the samples in turn. Each shows its H, with a pilot's noise unless the CSI is perfect.</summary>
    public void Sounding(in BlockGroup group, Span<ComplexLanes> heard)
    {
        var (windows, streams) = (radio.Split.Sounding!, group.Cluster.Streams);
        var symbols = (_soundingSymbols ??= new(windows.Samples * streams)).Span;
        for (var sample = 0; sample < windows.Samples; sample++)
        {
            symbols[(sample * streams) + (sample % streams)].Re = RealLanes.One;
        }

        radio.SoundedChannel!.Sample(group, windows, symbols, heard);
        AddNoise(group, windows, Purpose.SoundingNoise, radio.HasPilots ? radio.Levels.Noise / group.Drop.Pilots : 0, heard);
    }

    private static Vector<uint> WindowsOf(in BlockGroup group, SampleWindows windows) => group.Blocks / (uint)windows.Blocks;

    [MethodImpl(Lanes.Kernel)]
    private void AddNoise(in BlockGroup group, SampleWindows windows, Purpose purpose, double variance, Span<ComplexLanes> heard)
    {
        Span<ComplexLanes> normals = stackalloc ComplexLanes[64];
        var (random, first, places) =
            (radio.Random(group, purpose), group.Cluster.FirstAntenna * windows.Samples, WindowsOf(group, windows));
        for (var at = 0; variance > 0 && at < heard.Length; at += normals.Length)
        {
            var part = heard.Slice(at, Math.Min(normals.Length, heard.Length - at));
            random.Normals(first + at, places, normals[..part.Length]);
            LaneMatrix.AddScaled(normals, Lanes.Of((float)Math.Sqrt(variance)), part);
        }
    }
}
