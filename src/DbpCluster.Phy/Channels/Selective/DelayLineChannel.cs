using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The letter of a table of TR 38.901 7.7. D and E have a line of sight.</summary>
internal enum Profile
{
    A,
    B,
    C,
    D,
    E,
}

/// <summary>Taps with fixed delays and fading gains: H(f) = Σ a·exp(−j2πfτ). TR 38.901 7.7.</summary>
internal abstract class DelayLineChannel : SelectiveChannel
{
    public static readonly ChoiceOption<Profile> ProfileOption =
        new("profile", "Of the models tdl and cdl: the table of TR 38.901. D and E have a line of sight.");

    public static readonly QuantityOption DelaySpread =
        new("delay_spread", "s", 0, 100e-6, "300ns", "Of the models tdl and cdl: the RMS delay spread.");

    public static readonly SpeedsOption SpeedKmh =
        new("speed_kmh", 1000, "Of the models tdl and cdl: every user's speed, or a list that the users take in turn.");

    // More of the power than this beyond a comb's period is aliased enough to matter.
    private const double MostAliasedPower = 0.01;

    private readonly ChannelSetup _setup;
    private readonly UserSpeeds _speeds;
    private readonly ConcurrentDictionary<double, DelayLineChannel> _bySpeed = [];

    // Each tap's delay, in turns from one subcarrier to the next.
    private readonly double[] _delays;

    // Each tap's correlation, by the subcarriers apart.
    private readonly ConcurrentDictionary<int, Complex[]> _inFrequency = [];

    protected DelayLineChannel(ChannelSetup setup, IEnumerable<StandardTable.Row> table)
    {
        var (carrier, profile) = (setup.Carrier!, setup.Options.Get(ProfileOption).ToString());
        Taps = [.. table.Where(row => row.Text("model") == profile)];
        var powers = Array.ConvertAll(Taps, tap => Math.Pow(10, tap.Number("power_db") / 10));
        TablePowers = SharesOf(powers);
        _delays =
            Array.ConvertAll(Taps, tap => tap.Number("normalized_delay") * setup.Options.Get(DelaySpread) * carrier.Spacing);
        (_setup, _speeds) = (setup, setup.Options.Get(SpeedKmh));
        LargestDoppler = carrier.DopplerTurns(_speeds.Kmh.Max());
    }

    public override double LargestDoppler { get; }

    public override bool IsAged => Moves && Age > 0;

    public override double PowerBeyondPrefix => Powers.Where((_, tap) => _delays[tap] > NrCarrier.CyclicPrefix).Sum();

    public int Layers => _setup.Layers;

    /// <summary>The symbols by which the sounding lies before the slot.</summary>
    public double Age => _setup.CsiAge * _setup.Carrier!.SlotsPerSecond * NrCarrier.SlotSymbols;

    /// <summary>Each tap's share of the power in the standard's table.</summary>
    public double[] TablePowers { get; }

    /// <summary>exp(−j2πfτ), as [subcarrier][tap].</summary>
    public Vector2[] Phases => field ??=
    [
        .. from subcarrier in Enumerable.Range(0, _setup.Carrier!.Subcarriers)
           from delay in _delays
           select Single(Turn(-subcarrier * delay)),
    ];

    /// <summary>Each tap's mean share of the power at the antennas.</summary>
    protected virtual double[] Powers => TablePowers;

    /// <summary>The profile's rows.</summary>
    protected StandardTable.Row[] Taps { get; }

    // Each tap's correlation at the lowest speed, as [symbols apart][tap].
    private Complex[][] InTime => field ??=
    [
        .. Enumerable.Range(0, NrCarrier.SlotSymbols).Select(
            lag => Taps.Select((_, tap) => Moves ? TapCorrelation(tap, SmallestDoppler * lag) : 1).ToArray()),
    ];

    private double SmallestDoppler => _setup.Carrier!.DopplerTurns(_speeds.Kmh.Min());

    // It is used where all users have one speed.
    private Lazy<double> Ageing => field ??= new(() => Math.Max(1 - SquaredCorrelation(LargestDoppler * Age), 0));

    /// <summary>The powers, scaled to a sum of 1.</summary>
    public static double[] SharesOf(double[] powers)
    {
        var sum = powers.Sum();
        return Array.ConvertAll(powers, power => power / sum);
    }

    /// <summary>A stream's largest Doppler shift, in turns from one symbol to the next.</summary>
    public double DopplerOf(int stream) => _setup.Carrier!.DopplerTurns(_speeds.Of(stream / Layers));

    public override DelayLineChannel OfStream(int stream) => _speeds.Kmh.Count == 1 ? this : _bySpeed.GetOrAdd(
        _speeds.Of(stream / Layers),
        speed => With(_setup with { Options = _setup.Options.With(SpeedKmh.Name, new UserSpeeds(speed)) }));

    public override double AgeingOf(int stream) => IsAged ? OfStream(stream).Ageing.Value : 0;

    public override (ChannelModel Model, long Seed) OfInterferers(int streams, long seed) =>
        (With(_setup with { Layers = 1 }), base.OfInterferers(streams, seed).Seed);

    public override Complex Correlation(int subcarriers, int symbols) => Correlation(Powers, subcarriers, symbols);

    /// <summary>The correlation that the taps would have at these powers.</summary>
    [MethodImpl(Lanes.Kernel)]
    public Complex Correlation(double[] powers, int subcarriers, int symbols)
    {
        if (symbols < 0)
        {
            return Complex.Conjugate(Correlation(powers, -subcarriers, -symbols));
        }

        var inFrequency = _inFrequency.GetOrAdd(
            subcarriers, static (lag, delays) => [.. delays.Select(delay => Turn(-lag * delay))], _delays);
        var (inTime, sum) = (InTime[symbols], Complex.Zero);
        for (var tap = 0; tap < powers.Length; tap++)
        {
            sum += powers[tap] * inTime[tap] * inFrequency[tap];
        }

        return sum;
    }

    // A comb cannot tell a delay from one that is longer by a turn from pilot to pilot.
    public override bool IsResolvedBy(int comb) => Powers.Where((_, tap) => _delays[tap] * comb >= 1).Sum() <= MostAliasedPower;

    protected static Complex Turn(double turns) => new(double.CosPi(2 * turns), double.SinPi(2 * turns));

    protected static Vector2 Single(Complex value) => new((float)value.Real, (float)value.Imaginary);

    protected bool IsLineOfSight(int tap) => Taps[tap].Text("kind") == "los";

    /// <summary>The same model with another set-up.</summary>
    protected abstract DelayLineChannel With(ChannelSetup setup);

    /// <summary>E[a(t + τ)·a(t)*] of a tap at a power of 1, where the user moves so many wavelengths in the time τ.</summary>
    protected abstract Complex TapCorrelation(int tap, double wavelengths);

    /// <summary>
    /// |ρ|² of a user's H over that distance, as a mean over users. A common turn of all its paths does not lower it.
    /// </summary>
    protected abstract double SquaredCorrelation(double wavelengths);
}
