using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The clustered delay lines of TR 38.901 7.7.1, between a panel and each user's antennas.</summary>
/// <remarks>
/// A tap is the standard's cluster of 20 rays. The tables are for a downlink, so departure is the base station's end. Each user
/// is turned within the sector, and walks in a direction of its own. Its mean power is 1 wherever it stands, as if power control
/// made up for the elements' pattern.
/// </remarks>
internal sealed class CdlChannel(ChannelSetup setup) : DelayLineChannel(setup, Table)
{
    public static readonly RealOption Sector =
        new("sector", 0, 180, "Of the model cdl: each user's azimuths are turned by up to so many degrees either way.");

    public static readonly PanelOption PanelOption =
        new("array", "Of the model cdl: the base station's panel. Default: one row of isotropic, vertical elements.");

    // A mean over a user's place or over its heading takes so many, evenly spaced.
    private const int Directions = 24;

    private static readonly List<StandardTable.Row> Table = StandardTable.Read("cdl");
    private static readonly List<StandardTable.Row> Spreads = StandardTable.Read("cdl-spreads");
    private static readonly double[] Offsets = [.. StandardTable.Read("cdl-ray-offsets").Select(ray => ray.Number("offset"))];

    public static ChannelKind Kind { get; } = new(
        "cdl", setup => new CdlChannel(setup), ProfileOption.Is(Profile.C), DelaySpread.Is(300e-9), SpeedKmh.Is(new(0)),
        Sector.Is(60), PanelOption.Is(null))
    {
        IsSelective = _ => true,

        // Two users may lie in one direction.
        Independence = (_, _) => 0,
    };

    public AntennaPanel Panel { get; } = setup.Options.Get(PanelOption) ?? new();

    /// <summary>The most that a user's azimuths are turned either way, in turns.</summary>
    public float LargestTurn { get; } = (float)(setup.Options.Get(Sector) / 360);

    /// <summary>Each tap's rays.</summary>
    public Rays[] Clusters => field ??= [.. Taps.Select((_, tap) => RaysOf(tap))];

    /// <remarks>The default row with single-antenna users needs none: its beliefs are calibrated without.</remarks>
    public override IColumnStatistics? Column =>
        field ??= Layers > 1 || Panel with { Columns = null } != new AntennaPanel() ? new PanelColumn(this, Shares) : null;

    protected override double[] Powers => field ??= Array.ConvertAll(Shares, Enumerable.Sum);

    // The mean share of the power over all users' places, as [tap][zenith angle of departure].
    private double[][] Shares => field ??= MeanShares();

    public override SlotChannel CreateSlot(AntennaLanes antennas, int streams, bool isSounding = false) =>
        new CdlSlot(this, antennas, streams, isSounding ? Age : 0);

    /// <summary>The pattern's horizontal gains of a user who is turned so far, as [tap][ray].</summary>
    public double[][] HorizontalGains(double turn) =>
        Array.ConvertAll(Clusters, rays => Array.ConvertAll(rays.Departures, azimuth => Panel.Pattern.Cut(azimuth + turn)));

    /// <summary>The mean power at these gains over the antennas of both ends, as [tap][zenith angle of departure].</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[][] PowersAt(double[][] horizontalGains)
    {
        var powers = Array.ConvertAll(Clusters, rays => new double[rays.VerticalGains.Length]);
        for (var tap = 0; tap < powers.Length; tap++)
        {
            // Where either end is slanted, it gets half of each polarization. Any zenith angle is paired with any azimuth.
            var (rays, ofTap) = (Clusters[tap], powers[tap]);
            var coupling = Panel.Polarizations > 1 || Layers > 1 ? (1 + Math.Pow(rays.Leakage, 2)) / 2 : 1;
            var ofPair = TablePowers[tap] * coupling / (ofTap.Length * ofTap.Length);
            for (var zenith = 0; zenith < ofTap.Length; zenith++)
            {
                var (vertical, sum) = (rays.VerticalGains[zenith], 0.0);
                foreach (var horizontal in horizontalGains[tap])
                {
                    sum += ElementPattern.Gain(vertical, horizontal);
                }

                ofTap[zenith] = ofPair * sum;
            }
        }

        return powers;
    }

    protected override CdlChannel With(ChannelSetup setup) => new(setup);

    // Averaged over the direction of travel, each ray has Jakes's correlation.
    protected override Complex TapCorrelation(int tap, double wavelengths) =>
        Clusters[tap].ArrivalSines.Average(sine => SpecialFunctions.BesselJ(0, 2 * Math.PI * wavelengths * sine));

    protected override double SquaredCorrelation(double wavelengths) =>
        Enumerable.Range(0, Directions).Average(heading => (
            from tap in Enumerable.Range(0, Clusters.Length)
            from ray in Clusters[tap].Arrivals.Zip(Clusters[tap].ArrivalSines, (azimuth, sine) => (Azimuth: azimuth, Sine: sine))
            let towards = ray.Sine * double.CosPi(2 * (ray.Azimuth - ((double)heading / Directions)))
            select Powers[tap] / Clusters[tap].Arrivals.Length * Turn(wavelengths * towards))
            .Aggregate(Complex.Add).MagnitudeSquared());

    private static float[] Each(float[] turns, Func<double, double> ofHalfTurns) =>
        Array.ConvertAll(turns, angle => (float)ofHalfTurns(2.0 * angle));

    private double[][] MeanShares()
    {
        var places = (
            from place in Enumerable.Range(0, Directions)
            let powers = PowersAt(HorizontalGains(LargestTurn * ((((2.0 * place) + 1) / Directions) - 1)))
            select (Powers: powers, Total: powers.Sum(Enumerable.Sum))).ToList();
        return
        [
            .. Clusters.Select((rays, tap) =>
                rays.VerticalGains.Select((_, zenith) => places.Average(one => one.Powers[tap][zenith] / one.Total)).ToArray()),
        ];
    }

    private Rays RaysOf(int tap)
    {
        var spreads = Spreads.First(row => row.Text("model") == Taps[tap].Text("model"));
        float[] TurnsOf(string angle, string spread) => Array.ConvertAll(
            IsLineOfSight(tap) ? [0] : Offsets,
            offset => (float)((Taps[tap].Number($"{angle}_deg") + (spreads.Number($"c_{spread}_deg") * offset)) / 360));

        var zeniths = TurnsOf("zod", "zsd");
        return new(TurnsOf("aod", "asd"), TurnsOf("aoa", "asa"), Each(TurnsOf("zoa", "zsa"), double.SinPi))
        {
            DepartureSines = Each(zeniths, double.SinPi),
            DepartureCosines = Each(zeniths, double.CosPi),
            VerticalGains = Array.ConvertAll(zeniths, zenith => Panel.Pattern.Cut(zenith - 0.25)),
            Leakage = IsLineOfSight(tap) ? 0 : (float)Math.Pow(10, -spreads.Number("xpr_db") / 20),
        };
    }

    /// <summary>A cluster's azimuths at each end, in turns, and what follows from its zenith angles.</summary>
    internal sealed record Rays(float[] Departures, float[] Arrivals, float[] ArrivalSines)
    {
        public required float[] DepartureSines { get; init; }

        public required float[] DepartureCosines { get; init; }

        public required double[] VerticalGains { get; init; }

        /// <summary>1/√XPR: the amplitude that changes its polarization. It is 0 for the line of sight.</summary>
        public required float Leakage { get; init; }

        public bool IsLineOfSight => Departures.Length == 1;
    }
}
