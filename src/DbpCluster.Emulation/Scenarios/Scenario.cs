using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Scenarios;

internal enum Csi
{
    Perfect,
    Pilots,
}

internal enum Direction
{
    Uplink,
    Downlink,
}

/// <summary>What fusion does while a cluster has no node.</summary>
internal enum OnLoss
{
    Wait,
    Degrade,
}

/// <summary>What to emulate: a value for each key. <see cref="Get"/> reads any, and the properties are short for that.</summary>
internal sealed record Scenario
{
    private static readonly Receiver[] UsualReceivers = [new("gmp", DetectorChoice.Resolve("gmp"))];

    public Catalogue Catalogue { get; init; } = Catalogue.BuiltIn;

    /// <summary>The values that are not left to their defaults, by their keys' paths.</summary>
    public Settings Given { get; init; } = Settings.None;

    /// <summary>In a downlink, the precoders.</summary>
    public IReadOnlyList<Receiver> Receivers { get; init; } = UsualReceivers;

    public string Name { get => Get(ScenarioKeys.Name); init => Given = Giving(ScenarioKeys.Name, value); }

    public Direction Direction => Get(ScenarioKeys.Direction);

    public bool IsDownlink => Direction == Direction.Downlink;

    /// <summary>The key that holds <see cref="Receivers"/>.</summary>
    public SectionKey List => Catalogue.ListOf(Direction);

    public int Antennas => Get(ScenarioKeys.Antennas);

    public int Users { get => Get(ScenarioKeys.Users); init => Given = Giving(ScenarioKeys.Users, value); }

    public int Layers => Get(ScenarioKeys.Layers);

    /// <summary>K.</summary>
    public int StreamCount => Users * Layers;

    /// <summary>The columns of H. In a network, each drop assigns their pilots anew.</summary>
    public DataStream[] Streams =>
        IsNetwork || Pilots >= StreamCount ? DataStream.Of(Users, Layers) : DataStream.Sharing(Pilots, [UserPowers]);

    public int Pilots => (int?)Find(ScenarioKeys.Pilots) ?? StreamCount;

    public Partition Clusters
    {
        get => Get(ScenarioKeys.Clusters).On(Antennas);
        init => Given = Giving(ScenarioKeys.Antennas, value.Antennas).With(ScenarioKeys.Clusters.Path, ClusterLayout.Of(value));
    }

    public Shape Shape
    {
        get => ShapeOf(Settings.None);
        init => Given = Giving(TopologyKeys.Topology, value.Kind).With(TopologyKeys.FanIn.Path, value.FanIn);
    }

    public Constellation Constellation => Get(ScenarioKeys.Modulation);

    public Modulation Modulation
    {
        get => Constellation.Modulation;
        init => Given = Giving(ScenarioKeys.Modulation, Constellation.Of(value));
    }

    public CodeKind Code { get => Get(ScenarioKeys.Code); init => Given = Giving(ScenarioKeys.Code, value); }

    public Settings CodeOptions => OptionsOf(Code, "");

    public bool HasCarrier => Given.All.Any(one => one.Name.StartsWith(CarrierKeys.Section + ".", StringComparison.Ordinal));

    /// <summary>Null where the frames are flat.</summary>
    public NrCarrier? Carrier => HasCarrier
        ? new(Get(CarrierKeys.Bandwidth), Get(CarrierKeys.Spacing), Get(CarrierKeys.Frequency), Get(CarrierKeys.Prbs))
        : null;

    public int FrameSymbols => Get(ScenarioKeys.FrameSymbols);

    public CurveAxis Axis => IsNetwork ? CurveAxis.Power : CurveAxis.Snr;

    /// <summary>The points on that axis. Empty where they are found as the run goes: <c>auto</c>.</summary>
    public IReadOnlyList<double> SnrDb { get => Get(Axis.Key); init => Given = Giving(Axis.Key, value); }

    public bool FindsItsSnrs => SnrDb.Count == 0;

    public ChannelKind Channel => Get(ChannelKeys.Model);

    public Settings ChannelOptions => OptionsOf(Channel, ChannelKeys.Prefix);

    /// <summary>Whether it is a cell-free network, in which each cluster has a site of its own.</summary>
    public bool IsNetwork => Channel == CellFreeKeys.Kind;

    /// <summary>Whether the channel differs from subcarrier to subcarrier, and has one draw a slot.</summary>
    public bool IsSelective => Channel.IsSelective(ChannelOptions);

    /// <summary>The files that it reads when it runs, as full paths.</summary>
    public IEnumerable<string> Files => Catalogue.SystemKeys.Where(key => key.IsFile).Select(Find).OfType<string>();

    /// <summary>Each user's mean power, before any that is the channel's own.</summary>
    public double[] UserPowers => DropSource.SpreadPowers(Users, Get(ChannelKeys.PowerSpreadDb));

    public Csi Csi => Get(ScenarioKeys.Csi);

    /// <summary>Null where the model has no speed.</summary>
    public UserSpeeds? Speeds => ChannelOptions.Get(DelayLineChannel.SpeedKmh);

    /// <summary>Null for the default row of antennas, and for models without a geometry.</summary>
    public AntennaPanel? Panel => ChannelOptions.Get(CdlChannel.PanelOption);

    /// <summary>
    /// Whether it precodes for moving users, or has beams on a selective channel. Then its sounding's age matters.
    /// </summary>
    public bool UsesSounding =>
        IsDownlink ? Speeds is { AreAllZero: false } : Receivers.Any(receiver => receiver.HasBeams) && IsSelective;

    /// <summary>Zero where it has no effect.</summary>
    public TimeSpan CsiAge => UsesSounding ? Get(ScenarioKeys.CsiAge) : TimeSpan.Zero;

    public int Interferers => (int?)Find(FrontEndKeys.Count) ?? (Find(FrontEndKeys.InrDb) is null ? 0 : 1);

    public bool EstimatesCovariance => Receivers.Any(receiver => DirectionsOf(receiver) is not null);

    /// <summary>S.</summary>
    public int ResidualSamples => (int?)Given.Find(FrontEndKeys.Samples.Path) ?? FrontEndKeys.UsualSamples;

    /// <summary>The front end of a receiver that does not set its own.</summary>
    public FrontEndSettings FrontEnd =>
        new(Interferers, (double?)Find(FrontEndKeys.InrDb) ?? 0, Find(FrontEndKeys.AdcBits) as int?);

    public StopRule Stop
    {
        get => new(Get(StopKeys.BlockErrors), Get(StopKeys.MinFrames), Get(StopKeys.MaxFrames));
        init => Given = Giving(StopKeys.BlockErrors, value.BlockErrors)
            .With(StopKeys.MinFrames.Path, value.MinFrames).With(StopKeys.MaxFrames.Path, value.MaxFrames);
    }

    public Target Target
    {
        get => Find(ScenarioKeys.TargetBler) is double rate ? Target.Bler(rate) : Target.Ber(Get(ScenarioKeys.TargetBer));
        init => Given = Giving(ScenarioKeys.TargetBer, value.IsOfBlocks ? null : value.Rate)
            .With(ScenarioKeys.TargetBler.Path, value.IsOfBlocks ? value.Rate : null);
    }

    public LinkSettings Link
    {
        get => new((double?)Find(LinkKeys.Rate), Get(LinkKeys.Delay));
        init => Given = Giving(LinkKeys.Rate, value.BitsPerSecond).With(LinkKeys.Delay.Path, value.Delay);
    }

    public OnLoss OnLoss => Get(ScenarioKeys.OnLoss);

    public double WaitSeconds => Get(ScenarioKeys.WaitSeconds);

    public double SymbolRate => Get(ScenarioKeys.SymbolRate);

    public long Seed => Get(ScenarioKeys.Seed);

    /// <summary>L: H never stays fixed beyond a frame.</summary>
    public int Coherence => Grid.Coherence;

    public FrameGrid Grid => Carrier is { Subcarriers: var subcarriers } && Get(CarrierKeys.Block) is var block
        ? new(subcarriers, Math.Min(block.Subcarriers, subcarriers), NrCarrier.DataSymbols.Length, block.Symbols)
        : new(FrameSymbols, Math.Min(Get(ChannelKeys.Coherence), FrameSymbols));

    /// <summary>The key's value or its default. Null where it has neither.</summary>
    public object? Find(ValueKey key) => Given.Find(key.Path) ?? key.Default(this);

    /// <summary>The value to write for a key. Null for one that is left to follow others.</summary>
    public object? Written(ValueKey key) => key.Follows(this) ? Given.Find(key.Path) : Find(key);

    public T Get<T>(Key<T> key)
        where T : notnull => (T)Find(key)!;

    public Scenario With<T>(Key<T> key, T value)
        where T : notnull => With(key.Path, value);

    /// <summary>With this value for the key of that path, such as an option of its code.</summary>
    public Scenario With(string path, object value) => this with { Given = Given.With(path, value) };

    /// <summary>The value of the key that counts, or null where it has no effect.</summary>
    public object? InEffect(ValueKey key) => key.InEffect is { } limited ? limited(this) : Find(key);

    public Partition ClustersOf(Receiver receiver) => receiver.Clusters?.On(Antennas) ?? Clusters;

    /// <summary>The network whose sites are these clusters. Null for other channels.</summary>
    public Network? NetworkOf(Partition clusters) =>
        IsNetwork ? new(CellFreeKeys.AreaOf(ChannelOptions), clusters, UserPowers, Pilots, Seed) : null;

    public Shape ShapeOf(Receiver receiver) => ShapeOf(receiver.Given);

    public Topology TopologyOf(Receiver receiver) => ShapeOf(receiver).On(ClustersOf(receiver).Views(StreamCount));

    public FrontEndSettings FrontEndOf(Receiver receiver) => FrontEnd with
    {
        AdcBits = (receiver.Given.Find(FrontEndKeys.AdcBits.Name) ?? Find(FrontEndKeys.AdcBits)) as int?,
        Whitens = (bool)receiver.Find(FrontEndKeys.Whiten, this)!,
    };

    /// <summary>Null where there is no interference, or the receiver takes it as white.</summary>
    public Covariance? CovarianceOf(Receiver receiver) =>
        Interferers > 0 && FrontEndOf(receiver).Whitens ? (Covariance)receiver.Find(FrontEndKeys.Covariance, this)! : null;

    /// <summary>The most directions of interference that it estimates. Null where it estimates none.</summary>
    /// <remarks>Over the PRBs of a window, a selective channel gives each interferer about four.</remarks>
    public int? DirectionsOf(Receiver receiver) => CovarianceOf(receiver) is Covariance.Local or Covariance.Joint
        ? (int?)receiver.Given.Find(FrontEndKeys.Directions.Name)
            ?? Math.Max(Interferers, IsSelective ? Math.Min(4 * Interferers, ResidualSamples / 2) : 0)
        : null;

    public Receiver ReceiverNamed(string name) => Receivers.First(receiver => receiver.Name == name);

    /// <summary>All of a receiver that its counts depend on: its clusters are spelled out, and its name is dropped.</summary>
    public Receiver Nameless(Receiver receiver) => receiver with { Name = "", Clusters = ClusterLayout.Of(ClustersOf(receiver)) };

    /// <summary>
    /// The scenario without the keys that change no frame's errors, and with a channel's values left to its hash.
    /// </summary>
    /// <remarks>The stop rule and the SNRs are among those: they say only which frames are counted.</remarks>
    public Scenario KeysThatChangeErrors() => this with
    {
        Given = Settings.Of(
            Catalogue.SystemKeys.Where(key => key.Effect == Effect.Errors).Select(key => (key.Path, InEffect(key)))),
    };

    public IChannelCode CreateCode() => Code.Create(CodeOptions, Layers);

    public FrameFormat CreateFrameFormat() => new(Constellation, Users, FrameSymbols, CreateCode(), Layers);

    /// <summary>Eb/N0 per user and receive antenna, at the true code rate.</summary>
    public double EbN0Db(double snrDb) => snrDb - (10 * Math.Log10((double)Users * CreateFrameFormat().BlockBits / FrameSymbols));

    /// <summary>The bandwidth that a real base station would need for this many bytes per vector.</summary>
    public double GbitPerSecond(double bytesPerVector) => bytesPerVector * 8 * SymbolRate / 1e9;

    private Shape ShapeOf(Settings own) => new(
        (TopologyKind?)own.Find(TopologyKeys.Topology.Name) ?? Get(TopologyKeys.Topology),
        (int?)(own.Find(TopologyKeys.FanIn.Name) ?? Find(TopologyKeys.FanIn)));

    private Settings Giving(ValueKey key, object? value) => Given.With(key.Path, value);

    private Settings OptionsOf(Entry entry, string prefix) => Settings.Of(
        entry.Options.Select(option => (option.Name, Given.Find(prefix + option.Name) ?? entry.Defaults.Find(option.Name))));
}
