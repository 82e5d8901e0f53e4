using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.FrontEnd;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys of the uplink's front end.</summary>
internal static class FrontEndKeys
{
    public const string Section = "interference";
    public const string Ideal = "ideal";
    public const int UsualSamples = 48;
    public const int MostSamples = 256;

    /// <summary>The keys under <c>interference</c>.</summary>
    public static readonly KeyTable Table = new();

    public static readonly Key<int> Count = Table.Add(new Key<int>(
        "interference.count", Rules.Count(0, SystemLimits.Users), "J, the Gaussian interferers in other cells. Default: 1.")
    { InEffect = scenario => scenario.Interferers > 0 ? scenario.Interferers : null });

    public static readonly Key<double> InrDb = Table.Add(new Key<double>(
        "interference.inr_db", Rules.Number(-100, 100), "Their total power at an antenna over N0. Default: 0.")
    { InEffect = scenario => scenario.Interferers > 0 ? scenario.FrontEnd.InrDb : null });

    public static readonly Key<int> Samples = Table.Add(new Key<int>(
        "interference.samples", Rules.Count(2, MostSamples),
        $"S, the samples of interference and noise alone from which their covariance is estimated. Default: {UsualSamples}.")
    {
        Default = scenario => scenario.EstimatesCovariance ? UsualSamples : null,
        InEffect = scenario => scenario.EstimatesCovariance ? scenario.ResidualSamples : null,
    });

    public static readonly Key<Covariance> Covariance = new(
        "covariance", Rules.Choice<Covariance>(),
        "Whether the covariance of interference is given, or estimated by each cluster or by all together. "
        + "Default: local with pilots, and otherwise known.")
    {
        Default = scenario =>
            scenario is { Csi: Csi.Pilots, Interferers: > 0 } ? Phy.FrontEnd.Covariance.Local : Phy.FrontEnd.Covariance.Known,
    };

    public static readonly Key<int> Directions = new(
        "directions", Rules.Count(1, MostSamples - 1),
        "The most directions of interference that are estimated. Default: one per interferer, or four on a selective channel.");

    /// <summary>A count, or the word for none. The scenario has it, and a receiver may have its own.</summary>
    public static readonly Key<object> AdcBits =
        new("adc_bits", BitsOrIdeal(), Ideal, "The bits of each converter. Default: ideal.");

    public static readonly Key<bool> Whiten = new(
        "whiten", Rules.Flag, true, "Whether a cluster uses the covariance of its noise, or assumes white noise. Default: true.");

    private static Rule<object> BitsOrIdeal()
    {
        var count = Rules.Count(1, UniformQuantizer.MostBits);
        return new(
            Read, bits => bits is int number ? count.Write(number) : Ideal,
            () => SchemaParts.AnyOf(count.Schema(), new() { ["const"] = Ideal }));

        static object Read(YamlValue value, string name)
        {
            var text = (value as YamlScalar)?.Text.Trim() ?? "";
            return text.Equals(Ideal, StringComparison.OrdinalIgnoreCase) ? Ideal
                : Quantities.Whole(text) is >= 1 and <= UniformQuantizer.MostBits and var bits ? (int)bits
                : throw value.Mismatch(name, $"a whole number from 1 to {UniformQuantizer.MostBits}, or {Ideal}");
        }
    }
}
