using System.Numerics;
using DbpCluster.Phy.Catalogues;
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

    public static readonly RealOption SpeedKmh = new("speed_kmh", 0, 1000, "Of the models tdl and cdl: every user's speed.");

    // More of the power than this beyond a comb's period is aliased enough to matter.
    private const double MostAliasedPower = 0.01;

    private readonly int _subcarriers;

    // Each tap's delay, in turns from one subcarrier to the next.
    private readonly double[] _delays;

    protected DelayLineChannel(ChannelSetup setup, IEnumerable<StandardTable.Row> table)
    {
        var (carrier, profile) = (setup.Carrier!, setup.Options.Get(ProfileOption).ToString());
        Taps = [.. table.Where(row => row.Text("model") == profile)];
        Powers = Array.ConvertAll(Taps, tap => Math.Pow(10, tap.Number("power_db") / 10));
        var total = Powers.Sum();
        Powers = Array.ConvertAll(Powers, power => power / total);
        _delays =
            Array.ConvertAll(Taps, tap => tap.Number("normalized_delay") * setup.Options.Get(DelaySpread) * carrier.Spacing);
        (_subcarriers, Doppler) = (carrier.Subcarriers, carrier.DopplerTurns(setup.Options.Get(SpeedKmh)));
    }

    public override bool Moves => Doppler > 0;

    public override double PowerBeyondPrefix => Powers.Where((_, tap) => _delays[tap] > NrCarrier.CyclicPrefix).Sum();

    /// <summary>Each tap's share of the power.</summary>
    public double[] Powers { get; }

    /// <summary>exp(−j2πfτ), as [subcarrier][tap].</summary>
    public Vector2[] Phases => field ??=
    [
        .. from subcarrier in Enumerable.Range(0, _subcarriers)
           from delay in _delays
           select Single(Turn(-subcarrier * delay)),
    ];

    /// <summary>The largest Doppler shift, in turns from one symbol to the next.</summary>
    public double Doppler { get; }

    /// <summary>The profile's rows.</summary>
    protected StandardTable.Row[] Taps { get; }

    // As [symbols apart][tap].
    private Complex[][] InTime => field ??=
    [
        .. Enumerable.Range(0, NrCarrier.SlotSymbols).Select(
            lag => Powers.Select((power, tap) => power * (Moves ? TapCorrelation(tap, lag) : 1)).ToArray()),
    ];

    public override Complex Correlation(int subcarriers, int symbols) => symbols < 0
        ? Complex.Conjugate(Correlation(-subcarriers, -symbols))
        : InTime[symbols].Select((tap, at) => tap * Turn(-subcarriers * _delays[at])).Aggregate(Complex.Add);

    // A comb cannot tell a delay from one that is longer by a turn from pilot to pilot.
    public override bool IsResolvedBy(int comb) => Powers.Where((_, tap) => _delays[tap] * comb >= 1).Sum() <= MostAliasedPower;

    protected static Complex Turn(double turns) => new(double.CosPi(2 * turns), double.SinPi(2 * turns));

    protected static Vector2 Single(Complex value) => new((float)value.Real, (float)value.Imaginary);

    protected bool IsLineOfSight(int tap) => Taps[tap].Text("kind") == "los";

    /// <summary>E[a(l + symbols)·a(l)*] of a tap at a power of 1.</summary>
    protected abstract Complex TapCorrelation(int tap, int symbols);
}
