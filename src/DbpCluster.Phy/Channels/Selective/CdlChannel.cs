using System.Numerics;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The clustered delay lines of TR 38.901 7.7.1, on a half-wavelength line of isotropic, vertical elements.</summary>
/// <remarks>
/// A tap is the standard's cluster of 20 rays. The tables are for a downlink, so departure is the base station's end. Each user
/// is turned within the sector, and walks in a direction of its own.
/// </remarks>
internal sealed class CdlChannel(ChannelSetup setup) : DelayLineChannel(setup, Table)
{
    public static readonly RealOption Sector =
        new("sector", 0, 180, "Of the model cdl: each user's azimuths are turned by up to so many degrees either way.");

    private static readonly List<StandardTable.Row> Table = StandardTable.Read("cdl");
    private static readonly List<StandardTable.Row> Spreads = StandardTable.Read("cdl-spreads");
    private static readonly double[] Offsets = [.. StandardTable.Read("cdl-ray-offsets").Select(ray => ray.Number("offset"))];

    public static ChannelKind Kind { get; } = new(
        "cdl", setup => new CdlChannel(setup), ProfileOption.Is(Profile.C), DelaySpread.Is(300e-9), SpeedKmh.Is(0), Sector.Is(60))
    {
        IsSelective = _ => true,

        // Two users may lie in one direction.
        Independence = (_, _) => 0,
    };

    /// <summary>The most that a user's azimuths are turned either way, in turns.</summary>
    public float LargestTurn { get; } = (float)(setup.Options.Get(Sector) / 360);

    /// <summary>Each tap's rays.</summary>
    public Rays[] Clusters => field ??= [.. Taps.Select((_, tap) => new Rays(
        TurnsOf(tap, "aod", "asd"), Sines(TurnsOf(tap, "zod", "zsd")), TurnsOf(tap, "aoa", "asa"),
        Sines(TurnsOf(tap, "zoa", "zsa"))))];

    public override SlotChannel CreateSlot(AntennaLanes antennas, int users) => new CdlSlot(this, antennas, users);

    // Averaged over the direction of travel, each ray has Jakes's correlation.
    protected override Complex TapCorrelation(int tap, int symbols) =>
        Clusters[tap].ArrivalSines.Average(sine => SpecialFunctions.BesselJ(0, 2 * Math.PI * Doppler * sine * symbols));

    private static float[] Sines(float[] turns) => Array.ConvertAll(turns, angle => (float)double.SinPi(2.0 * angle));

    private float[] TurnsOf(int tap, string angle, string spread)
    {
        var width = Spreads.First(row => row.Text("model") == Taps[tap].Text("model")).Number($"c_{spread}_deg");
        var centre = Taps[tap].Number($"{angle}_deg");
        return Array.ConvertAll(IsLineOfSight(tap) ? [0] : Offsets, offset => (float)((centre + (width * offset)) / 360));
    }

    /// <summary>A cluster's azimuths in turns, and the sines of its zenith angles, at each end.</summary>
    internal sealed record Rays(float[] Departures, float[] DepartureSines, float[] Arrivals, float[] ArrivalSines);
}
