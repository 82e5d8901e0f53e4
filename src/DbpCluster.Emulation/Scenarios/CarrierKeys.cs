using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The subcarriers and the data symbols for which the receiver holds one H.</summary>
internal sealed record CsiBlock(int Subcarriers, int Symbols)
{
    public override string ToString() => $"{Subcarriers}x{Symbols}";
}

/// <summary>
/// The keys under <c>carrier</c>. Any of them makes the frame a slot, and only then do the others have defaults.
/// </summary>
internal static class CarrierKeys
{
    public const string Section = "carrier";
    public const double UsualBandwidth = 100e6;

    public static readonly KeyTable Table = new();

    public static readonly Key<double> Bandwidth = Table.Add(new Key<double>(
        "carrier.bandwidth", Rules.Quantity("Hz", 3e6, 100e6, "100MHz"),
        "With the spacing, it sets the carrier's PRBs by TS 38.104 table 5.3.2-1.")
    { Default = OnCarrier(_ => UsualBandwidth), Effect = Effect.Figures });

    public static readonly Key<double> Spacing = Table.Add(new Key<double>(
        "carrier.spacing", Rules.Quantity("Hz", NrCarrier.Spacings), "The distance between subcarriers.")
    { Default = OnCarrier(_ => 30e3) });

    public static readonly Key<double> Frequency = Table.Add(new Key<double>(
        "carrier.frequency", Rules.Quantity("Hz", 100e6, 100e9, "3.5GHz"), "It turns the users' speed into a Doppler shift.")
    { Default = OnCarrier(_ => 3.5e9) });

    public static readonly Key<int> Prbs = Table.Add(new Key<int>(
        "carrier.prbs", Rules.Count(1, NrCarrier.MostPrbs), "The PRBs of 12 subcarriers that are emulated. Default: all.")
    { Default = OnCarrier(scenario => NrCarrier.PrbsOf(scenario.Get(Bandwidth), scenario.Get(Spacing))) });

    public static readonly Key<CsiBlock> Block = Table.Add(new Key<CsiBlock>(
        "carrier.csi_block", BlockRule(), "The subcarriers and the data symbols for which the receiver holds one H.")
    {
        Default = OnCarrier(_ => new CsiBlock(1, NrCarrier.DataSymbols.Length)),
        InEffect = OnCarrier(scenario => new CsiBlock(scenario.Grid.AreaOf(0).Subcarriers, scenario.Grid.AreaOf(0).Symbols)),
    });

    private static Func<Scenario, object?> OnCarrier(Func<Scenario, object> usual) =>
        scenario => scenario.HasCarrier ? usual(scenario) : null;

    private static Rule<CsiBlock> BlockRule()
    {
        var (subcarriers, slot) =
            (Rules.Count(1, NrCarrier.MostPrbs * NrCarrier.SubcarriersPerPrb), NrCarrier.DataSymbols.Length);
        var symbols = Rules.Count(1, slot);
        return new(
            Read,
            block => YamlSyntax.List([$"{block.Subcarriers}", $"{block.Symbols}"]),
            () => SchemaParts.AnyOf(
                subcarriers.Schema(), SchemaParts.List(subcarriers.Schema(), 2),
                new() { ["type"] = "string", ["pattern"] = "^[0-9]+x[0-9]+$" }));

        CsiBlock Read(YamlValue value, string name)
        {
            if (ListRules.Items(value, ',', 'x', '\u00d7') is not ([_] or [_, _]) || value is YamlMap)
            {
                throw value.Mismatch(name, "subcarriers and data symbols, as in [12, 12] or 12x12");
            }

            var sides = ListRules.Items(value, ',', 'x', '\u00d7');
            var block = new CsiBlock(
                subcarriers.Read(sides[0], $"the count of subcarriers in {name}"),
                sides is [_, var second] ? symbols.Read(second, $"the count of symbols in {name}") : slot);
            return slot % block.Symbols == 0 ? block : throw value.Place.Refusal(
                $"{name} has {block.Symbols} symbols, which do not divide a slot's {slot}. Give 1, 2, 3, 4, 6 or 12.");
        }
    }
}
